// The SQL of `using [..]` and `fill sql [..]`, which runs against existing rows after the renames.
import type { Column } from '../../schema/model';
import { quoteName } from '../../schema/quoting';
import { warning } from '../../syntax/diagnostic';
import { mentionedColumns } from '../definitions';
import { columnNamed } from '../state';
import { storeExpression } from '../wanted';
import { type ColumnPair, type Draft, present } from './draft';
import type { TablePair } from './table-pairs';

function withColumns(parts: readonly string[], nameFor: (column: string) => string): string {
  return parts.map((part, position) => (position % 2 === 1 ? quoteName(nameFor(part)) : part)).join('');
}

/** A column that this migration renames may be called by its old name, unless another column now has that name. */
export function withPresentNames(sql: string, { wanted, origins }: TablePair): string {
  const renamed = new Map(
    [...origins].filter(([, from]) => !columnNamed(wanted, from)).map(([to, from]) => [from, to]),
  );
  return withColumns(storeExpression({ sql, columns: [...renamed.keys()] }), (name) => renamed.get(name) ?? name);
}

export function columnsIn(sql: string, { table, wanted }: TablePair): string[] {
  const columns = [...table.columns, ...wanted.columns].map(({ name }) => name);
  return mentionedColumns(storeExpression({ sql, columns }));
}

function isSpent({ table }: TablePair, { name, using }: Column): boolean {
  return using !== undefined && table.notes?.get(name)?.using === using;
}

/** The column that this one has pointed at so far, if its type changes too. */
function convertedTarget(draft: Draft, { table, wanted }: ColumnPair): ColumnPair | undefined {
  for (const key of table.constraints) {
    if (key.kind !== 'foreign key' || !key.columns.includes(wanted.name)) continue;
    const target = draft.columnOf(key.target, key.targetColumns[key.columns.indexOf(wanted.name)] ?? '');
    if (target && present(target)?.type !== target.wanted.type) return target;
  }
  return undefined;
}

/** A foreign key must go through the same `using` as its key, or its rows would come to point at other rows. */
function inheritedUsing(draft: Draft, column: ColumnPair): string | undefined {
  const seen = new Set([column]);
  for (let key = convertedTarget(draft, column); key && !seen.has(key); key = convertedTarget(draft, key)) {
    seen.add(key);
    const { pair, declared } = key;
    if (declared.using === undefined || isSpent(pair, declared)) continue;
    const sql = withPresentNames(declared.using, pair);
    const mentioned = new Set(columnsIn(sql, pair));
    if (mentioned.size !== 1 || !mentioned.has(declared.name)) return undefined;
    const { name, nullable } = present(column) ?? column.wanted;
    const own = withColumns(storeExpression({ sql, columns: [declared.name] }), () => name);
    return nullable ? `CASE WHEN ${quoteName(name)} IS NOT NULL THEN ${own} END` : own;
  }
  return undefined;
}

/** `using [price * 100]`, left in the template, must not multiply again at the next change of type. */
export function usingFor(draft: Draft, column: ColumnPair): string | undefined {
  const { pair, declared, label } = column;
  if (declared.using === undefined) return inheritedUsing(draft, column);
  if (!isSpent(pair, declared)) return withPresentNames(declared.using, pair);
  const message = `This \`using\` served an earlier migration, so this change of ${label} ignores it.`;
  draft.diagnostics.push(
    warning(declared.span, message, 'Remove it, or write it with other spacing to use it once more.'),
  );
  return inheritedUsing(draft, column);
}

/** For a column that is not converted: `cents int was [price] using [price * 100]` looks as if it were. */
export function warnOfIdleUsing(draft: Draft, { pair, table, declared, label }: ColumnPair): void {
  const { name, using, span } = declared;
  if (using === undefined || !pair.origins.has(name) || table.notes?.get(name)?.using !== undefined) return;
  const message = `${label} keeps its type, so its \`using\` does not run and its values stay as they are.`;
  const hint =
    'To change them, add an UPDATE to the migration. Remove the `using`, or the next change of type runs it.';
  draft.diagnostics.push(warning(span, message, hint));
}
