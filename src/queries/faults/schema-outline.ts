// Reads the tables and enums back out of a generated schema.sql, whose layout is ours and never changes.
import { keyOf, type QualifiedName } from '../../schema/model';
import { codeTokens, isToken, nameOfToken, type Token } from '../sql/tokens';

export interface OutlinedObject extends QualifiedName {
  /** By name: the type, and whether an INSERT may or must give a value. */
  readonly columns: Map<string, string>;
  /** Its primary and unique keys and unique indexes, as SQL. */
  readonly keys: string[];
  readonly labels: string[];
}

const afterType = ['collate', 'constraint', 'primary', 'not', 'references', 'default', 'generated', 'unique', 'check'];

function nameAfter(tokens: readonly Token[], ...keywords: readonly string[]): QualifiedName | undefined {
  const dot = tokens.findIndex((token) => isToken(token, '.'));
  const [schema, , name] = tokens.slice(Math.max(0, dot - 1), dot + 2).map(nameOfToken);
  const fits = keywords.every((keyword, at) => isToken(tokens[at], keyword));
  return fits && schema !== undefined && name !== undefined ? { schema, name } : undefined;
}

function readMember(line: string, tokens: readonly Token[], table: OutlinedObject): void {
  const outer = tokens.filter(({ depth }) => depth === 0);
  const has = (word: string): boolean => outer.some((token) => isToken(token, word));
  const [first, second] = tokens;
  const key = (has('primary') && 'PRIMARY KEY') || (has('unique') && 'UNIQUE');
  if (!first || !second) return;
  if (isToken(first, 'constraint', 'primary', 'unique', 'foreign', 'check')) {
    if (key) table.keys.push(line.trim().replace(/,$/, ''));
    return;
  }
  const name = nameOfToken(first) ?? '';
  const end = outer.find((token, at) => at > 1 && !isToken(outer[at - 1], '.') && isToken(token, ',', ...afterType));
  const notes = [
    (has('not') || has('primary')) && 'NOT NULL',
    has('default') && 'DEFAULT',
    has('generated') && 'GENERATED',
  ];
  table.columns.set(name, [line.slice(second.start, end?.start).trim(), ...notes].filter(Boolean).join(' '));
  const keyAt = outer.findIndex((token) => isToken(token, 'primary', 'unique'));
  const ownName = isToken(outer[keyAt - 2], 'constraint') ? `CONSTRAINT ${outer[keyAt - 1]?.text} ` : '';
  const timing = outer.slice(keyAt).find((token) => isToken(token, 'deferrable', 'references'));
  if (key) table.keys.push(`${ownName}${key} (${first.text})${isToken(timing, 'deferrable') ? ' DEFERRABLE' : ''}`);
}

export function outlineSchemaSql(text: string): Map<string, OutlinedObject> {
  const objects = new Map<string, OutlinedObject>();
  let open: OutlinedObject | undefined;
  for (const line of text.split('\n')) {
    const tokens = codeTokens(line.replace(/^CREATE UNLOGGED /, 'CREATE '));
    const [table, type] = [nameAfter(tokens, 'create', 'table'), nameAfter(tokens, 'create', 'type')];
    const indexed = nameAfter(tokens, 'create', 'unique', 'index');
    const created = table ?? type;
    if (created) {
      const labels = tokens.filter(({ kind }) => kind === 'string').map((label) => label.text.slice(1, -1));
      const object: OutlinedObject = { ...created, columns: new Map(), keys: [], labels };
      objects.set(keyOf(created), object);
      open = table && line.endsWith('(') ? object : undefined;
    } else if (indexed) objects.get(keyOf(indexed))?.keys.push(line.replace(/^CREATE | IF NOT EXISTS|;$/g, ''));
    else if (line.startsWith(')')) open = undefined;
    else if (open) readMember(line, tokens, open);
  }
  return objects;
}
