// Gives one row a value that the step must refuse. A guard or a validation that row security blinds lets it pass.
import { byId, quoted, tableSql, valuesOf } from '../model';
import { plainTypes } from '../types';

/** Text that a number would not give back. */
function paddedNumber(old, column, value) {
  if (!['string', 'varchar'].includes(old.type) || !plainTypes[column.type]?.isInteger || column.using) return [];
  return { name: 'text that is no plain number', bad: `'0${value}'`, mentionedAs: /a number would not keep/ };
}

/** A value that the target of a new foreign key lacks. */
function orphan(old, column, { model, migrated }, tableId) {
  if (old.type !== column.type || !plainTypes[column.type]?.isInteger || old.auto || column.auto) return [];
  const linksFrom = ({ tables }) =>
    byId(tables, tableId).constraints.filter(({ kind, columns }) => kind === 'fk' && columns.includes(column.id));
  const isKey = ({ tables }) =>
    tables.some(({ constraints }) => constraints.some(({ keys }) => keys?.includes(column.id)));
  const isNewLink = linksFrom(migrated).length === 0 && linksFrom(model).some(({ columns }) => columns.length === 1);
  if (!isNewLink || isKey(model) || isKey(migrated)) return [];
  return { name: 'row that breaks a new foreign key', bad: '999', mentionedAs: /violates foreign key.*999/s };
}

/** Columns that nothing else reads, in tables where the test's own UPDATE meets no rule and no publication. */
function candidates(step, world) {
  return step.migrated.tables.flatMap((table) => {
    const now = byId(step.model.tables, table.id);
    const isWatched = world.objects.some(
      ({ tableId, kindName }) => tableId === table.id && /rule|child|^publication$|replica/.test(kindName),
    );
    if (!now || isWatched) return [];
    return table.columns.slice(1).flatMap((old) => {
      const column = byId(now.columns, old.id);
      const isSource = [...table.columns, ...now.columns].some(({ generated }) => generated?.source === old.id);
      const value = valuesOf(table, old)[3];
      if (!column || column.isBusy || old.generated || column.generated || isSource || value === null) return [];
      const ways = [paddedNumber(old, column, value), orphan(old, column, step, table.id)].flat();
      return ways.map((way) => ({ ...way, table, old, good: `'${value}'` }));
    });
  });
}

/** Gives nothing where the step has no use for one. `mend` also works after the step's renames. */
export async function plantBadRow(bench, step, world) {
  const [found] = candidates(step, world);
  if (!found) return undefined;
  const { name, mentionedAs, table, old, bad, good } = found;
  const update = (target, column, value, where) =>
    `SET LOCAL session_replication_role = replica; UPDATE ONLY ${target} SET ${column} = ${value} WHERE ${where}`;
  const sql = update(tableSql(table), quoted(old.name), bad, `${quoted(table.columns[0].name)} = 4`);
  const place = `SELECT attrelid, attnum FROM pg_attribute WHERE attrelid = '${tableSql(table)}'::regclass AND attname = '${old.name}'`;
  const [[oid, position]] = (await bench.all([sql, place])).at(-1);
  const mend = async () => {
    const [[[target, column]]] = await bench.all([
      `SELECT attrelid::regclass::text, quote_ident(attname) FROM pg_attribute WHERE attrelid = ${oid} AND attnum = ${position}`,
    ]);
    await bench.all([update(target, column, good, `${column} = ${bad}`)]);
  };
  return { name, sql, mentionedAs, mend };
}
