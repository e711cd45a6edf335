import { expect } from 'vitest';

/** The Schema must know every constraint, index and sequence by the name that PostgreSQL gave it. */
export async function expectNamesToMatch(database, schema) {
  const rows = await database.rows(`
    SELECT concat_ws('/', nspname, relname, conname) AS name FROM pg_constraint
      JOIN pg_class ON pg_class.oid = conrelid JOIN pg_namespace ON pg_namespace.oid = relnamespace
      WHERE conrelid >= 16384 AND conparentid = 0 AND contype <> 'n'
    UNION ALL
    SELECT concat_ws('/', nspname, relname) FROM pg_class JOIN pg_namespace ON pg_namespace.oid = relnamespace
      WHERE pg_class.oid >= 16384 AND relkind IN ('r', 'p', 'i', 'I', 'S') AND nspname <> 'pg_toast'`);
  const known = schema.tables.flatMap((table) => {
    const keys = [table.primaryKey ?? [], table.uniques].flat();
    const relations = [table, ...keys, ...table.indexes, ...table.columns.flatMap(({ sequence }) => sequence ?? [])];
    return [
      ...[...keys, ...table.foreignKeys, ...table.checks].map(({ name }) => `${table.schema}/${table.name}/${name}`),
      ...relations.map(({ name }) => `${table.schema}/${name}`),
    ];
  });
  expect(rows.map(({ name }) => name).sort()).toEqual(known.sort());
}
