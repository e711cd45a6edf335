import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, expect, test } from 'vitest';
import { createDatabase } from '../support/database';
import { runCSharp } from '../support/dotnet';
import { checkProject } from '../support/queries';
import { generateFiles } from '../support/templates';

export const fixture = (path) => readFileSync(join(import.meta.dirname, path), 'utf8');

async function withQueries(templates, settings, sql) {
  const { files, report } = await checkProject({ templates, settings, ...sql });
  if (files.size === 0 || /\berror: /.test(report)) throw new Error(report);
  return files;
}

/** One project's C# by path, in a folder named for its namespace, and its SQL. `sql` has `queries` and `stubs`. */
export async function generate(template, settings = { namespace: 'LazyElephant' }, sql = undefined) {
  const generated = await (sql ? withQueries(template, settings, sql) : generateFiles(template, settings));
  const files = [...generated]
    .filter(([path]) => path.endsWith('.cs'))
    .map(([path, text]) => [path.replace('generated/csharp', settings.namespace), text]);
  return { files: Object.fromEntries(files), sql: generated.get('generated/sql/schema.sql') };
}

/**
 * Compiles once, runs the named classes of checks/ on a new database, and declares a test for each of their methods.
 * `build` gives the other `files` and the `sql` of the schema.
 */
export function testChecks(classes, build, options) {
  const sources = Object.fromEntries(
    ['Runner', 'Shop', ...classes].map((name) => [`${name}.cs`, fixture(`checks/${name}.cs`)]),
  );
  let failures = {};
  beforeAll(async () => {
    const { files, sql } = await build();
    const database = await createDatabase();
    await database.run(`ALTER DATABASE ${database.name} SET timezone = 'Pacific/Auckland'`);
    await database.close();
    const output = await runCSharp({ ...files, ...sources, 'schema.sql': sql }, [database.npgsql], {
      ...options,
      env: { TZ: 'America/New_York' },
    });
    failures = JSON.parse(output);
  });
  for (const name of classes) {
    for (const [, method] of sources[`${name}.cs`].matchAll(/public static async Task (\w+)\(\)/g)) {
      test(`${name}: ${method}`, () => expect(failures[`${name}.${method}`]).toBeNull());
    }
  }
}
