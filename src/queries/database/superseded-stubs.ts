// A stub may describe what has since become an object or an unmanaged enum. The stub then gives way.
import { keyOf, type QualifiedName, type Schema } from '../../schema/model';
import { codeTokens, isToken, nameOfToken, type Token } from '../sql/tokens';

/** An `overload` creates a routine with an object's name, perhaps for other arguments. */
export type StubFate = 'kept' | 'superseded' | 'overload';

const modifiers = 'or replace unique unlogged foreign materialized recursive constraint'.split(' ');
const beforeName = 'if not exists only concurrently'.split(' ');

/** The kinds that share a namespace. Relations are among the types, since most of them are one. */
function namespaceOf(kind: string): string {
  if (/^(function|procedure|aggregate|routine)$/.test(kind)) return 'routine';
  return /^(table|partition|(materialized )?view|sequence|index|type|domain|enum)$/.test(kind) ? 'type' : kind;
}

/** Where a statement names the kind of its object, as `VIEW` does. */
function kindAt(tokens: readonly Token[]): number {
  return tokens.findIndex((token, index) => index > 0 && !isToken(token, ...modifiers));
}

function nameAt(tokens: readonly Token[], from: number, schema = 'public'): QualifiedName {
  const at = tokens.findIndex((token, index) => index >= from && !isToken(token, ...beforeName));
  const [first = '', , second = ''] = tokens.slice(at, at + 3).map(nameOfToken);
  return isToken(tokens[at + 1], '.') ? { schema: first, name: second } : { schema, name: first };
}

export function stubFates({ objects, enums }: Schema): (sql: string) => StubFate {
  const entry = (kind: string, name: QualifiedName): string => `${namespaceOf(kind)}\0${keyOf(name)}`;
  const taken = new Set([
    ...enums.filter(({ unmanaged }) => unmanaged).map((name) => entry('type', name)),
    ...(objects?.list ?? []).map((object) =>
      entry(object.kind === 'other' ? (object.key.split(' ')[0] ?? '') : object.kind, object),
    ),
  ]);
  return (sql) => {
    const tokens = codeTokens(sql);
    if (!isToken(tokens[0], 'create', 'alter', 'drop')) return 'kept';
    const at = kindAt(tokens);
    const kind = tokens[at]?.text.toLowerCase() ?? '';
    // An index, a trigger or a rule is in the schema of its table.
    const on = /^(index|trigger|rule)$/.test(kind) ? tokens.findIndex((token) => isToken(token, 'on')) : -1;
    const name = nameAt(tokens, at + 1, on < 0 ? undefined : nameAt(tokens, on + 1).schema);
    if (kind === 'schema' || kind === 'extension' || kind === 'trigger' || !taken.has(entry(kind, name))) return 'kept';
    return namespaceOf(kind) === 'routine' && isToken(tokens[0], 'create') ? 'overload' : 'superseded';
  };
}

/** The `keyOf` the table that a statement creates, if it creates one. */
export function createdTable(sql: string): string | undefined {
  const tokens = codeTokens(sql);
  const at = kindAt(tokens);
  return isToken(tokens[0], 'create') && isToken(tokens[at], 'table', 'view')
    ? keyOf(nameAt(tokens, at + 1))
    : undefined;
}
