import { expect, onTestFinished, test } from 'vitest';
import { createSchema } from '../../src/postgres/statements';
import { tableSql } from '../../src/postgres/table';
import { scalarTypes } from '../../src/schema/types/scalar-types';
import { createDatabase } from '../support/database';
import { compile } from '../support/templates';
import { readProjectFile } from '../support/workspace';
import { docExamples } from './doc-examples';

async function run(sql) {
  const database = await createDatabase();
  onTestFinished(database.close);
  await database.run(sql);
  return database;
}

test('every example is followed by its SQL', () => {
  expect(docExamples).toHaveLength(
    (readProjectFile('docs/language.md') + readProjectFile('README.md')).split('```elephant').length - 1,
  );
});

test.each(docExamples)('$name gives the SQL shown, which runs', async ({ template, sql: shown }) => {
  const { schema, sql, diagnostics } = compile(template);
  expect(diagnostics).toEqual([]);
  for (const statement of shown.trim().split(/(?<=;)\s+/)) expect(sql).toContain(statement);
  const byOtherTools = schema.tables
    .filter(({ unmanaged }) => unmanaged)
    .map((table) => createSchema(table.schema) + tableSql(table, { indent: ' ', ifNotExists: false }));
  await run(byOtherTools.join('') + sql);
});

test('the table of types is whole and true', async () => {
  const rows = [...readProjectFile('docs/language.md').matchAll(/^\| (`.*?) \| `(.*?)` \|.*\| `(.*)` \|$/gm)];
  expect(rows.map(([, names]) => names.split('`')[1]).sort()).toEqual(Object.keys(scalarTypes).sort());
  const columns = rows.flatMap(([, names, sql, literal]) =>
    names
      .replaceAll('`', '')
      .split(', ')
      .map((type) => ({ type, sql, literal })),
  );
  const { schema, sql } = compile(
    `sample { ${columns.map(({ type, literal }, index) => `c${index} ${type} df [${literal}]`).join(', ')} }`,
  );
  expect(schema.tables[0].columns.map(({ type }) => type.sql)).toEqual(columns.map((column) => column.sql));
  const [row] = await (await run(sql)).rows('INSERT INTO public.sample DEFAULT VALUES RETURNING *');
  expect(Object.values(row)).not.toContain(null);
});
