// The SQL of `using [..]` and `fill sql [..]`, which runs against existing rows after the renames.
import type { Column } from '../../../schema/model';
import { quoteName } from '../../../schema/names/quoting';
import { warning } from '../../../syntax/diagnostic';
import { mentionedColumns, sameName, sqlOfExpression } from '../../definitions';
import { storeExpression } from '../../desired-state';
import { columnNamed } from '../../state';
import { unlessNull } from '../guards/null-tests';
import { type ColumnPair, type MigrationBuilder, present } from '../migration-builder';
import type { TablePair } from '../renames/table-pairs';

/** A column that this migration renames may be called by its old name, unless another column now has that name. */
export function withPresentNames(sql: string, { desired, origins }: TablePair): string {
  const renamed = new Map(
    [...origins].filter(([, from]) => !columnNamed(desired, from)).map(([to, from]) => [from, to]),
  );
  return sqlOfExpression(storeExpression({ sql, columns: [...renamed.keys()] }), (name) => renamed.get(name) ?? name);
}

export function columnsIn(sql: string, { table, desired }: TablePair): string[] {
  const columns = [...table.columns, ...desired.columns].map(({ name }) => name);
  return mentionedColumns(storeExpression({ sql, columns }));
}

function isSpent({ table }: TablePair, { name, using }: Column): boolean {
  return using !== undefined && table.notes?.get(name)?.using === using;
}

/** The column that this one has pointed at so far, if its type or enum changes too. */
function convertedTarget(migration: MigrationBuilder, { table, desired }: ColumnPair): ColumnPair | undefined {
  for (const key of table.constraints) {
    if (key.kind !== 'foreign key' || !key.columns.includes(desired.name)) continue;
    const target = migration.columnOf(key.target, key.targetColumns[key.columns.indexOf(desired.name)] ?? '');
    const current = target && present(target);
    if (target && (current?.type !== target.desired.type || !sameName(current.enum, target.desired.enum)))
      return target;
  }
  return undefined;
}

/** A foreign key must go through the same `using` as its key, or its rows would come to point at other rows. */
function inheritedUsing(migration: MigrationBuilder, column: ColumnPair): string | undefined {
  const seen = new Set([column]);
  for (let key = convertedTarget(migration, column); key && !seen.has(key); key = convertedTarget(migration, key)) {
    seen.add(key);
    const { pair, declared } = key;
    if (declared.using === undefined || isSpent(pair, declared)) continue;
    const sql = withPresentNames(declared.using, pair);
    const mentioned = new Set(columnsIn(sql, pair));
    if (mentioned.size !== 1 || !mentioned.has(declared.name)) return undefined;
    const { name, nullable } = present(column) ?? column.desired;
    const own = sqlOfExpression(storeExpression({ sql, columns: [declared.name] }), () => name);
    return nullable ? unlessNull(quoteName(name), own) : own;
  }
  return undefined;
}

/** `using [price * 100]`, left in the template, must not multiply again at the next change of type. */
export function usingFor(migration: MigrationBuilder, column: ColumnPair): string | undefined {
  const { pair, declared, label } = column;
  if (declared.using === undefined) return inheritedUsing(migration, column);
  if (!isSpent(pair, declared)) return withPresentNames(declared.using, pair);
  const message = `This \`using\` served an earlier migration, so this change of ${label} ignores it.`;
  migration.diagnostics.push(
    warning(declared.span, message, 'Remove it, or write it with other spacing to use it once more.'),
  );
  return inheritedUsing(migration, column);
}

/** For a column that is not converted: `cents int was [price] using [price * 100]` looks as if it were. */
export function warnOfIdleUsing(migration: MigrationBuilder, { pair, table, declared, label }: ColumnPair): void {
  const { name, using, span } = declared;
  if (using === undefined || !pair.origins.has(name) || table.notes?.get(name)?.using !== undefined) return;
  const message = `${label} keeps its type, so its \`using\` does not run and its values stay as they are.`;
  const hint =
    'To change them, add an UPDATE to the migration. Remove the `using`, or the next change of type runs it.';
  migration.diagnostics.push(warning(span, message, hint));
}
