import { expect, onTestFinished } from 'vitest';
import { catalogOf } from '../support/catalog';
import { createDatabase } from '../support/database';
import { runCSharp } from '../support/dotnet';
import { workspace } from '../support/workspace';

/** It is closed after the running test. */
export async function databaseWith(sql) {
  const database = await createDatabase();
  onTestFinished(() => database.close());
  await database.run(sql);
  // A dump leaves the search path empty.
  await database.run('RESET ALL');
  return database;
}

export async function succeed(project, ...args) {
  const result = await project.cli(args);
  expect(result.code, result.output).toBe(0);
  return result;
}

/** Imports `sql`, generates, and loads schema.sql into an empty database. */
export async function roundTrip(sql, { files = {}, args = [] } = {}) {
  const original = await databaseWith(sql);
  const project = workspace(files);
  const { stdout } = await succeed(project, 'import', '--connection', original.url, ...args);
  await succeed(project, 'generate');
  const copy = await databaseWith(project.read('generated/sql/schema.sql'));
  const [before, after] = await Promise.all([catalogOf(original), catalogOf(copy)]);
  const differences = Object.keys({ ...before, ...after })
    .filter((key) => before[key] !== after[key])
    .map((key) => ({ key, before: before[key], after: after[key] }));
  const listed = stdout.match(/(?<=^ {2}).*/gm) ?? [];
  return { original, copy, project, stdout, listed, differences };
}

/** Without what only differs in spelling: a constant's cast, DEFAULT NULL, and a comment's white space. */
function meaning(facts) {
  return facts
    ?.replace(/ DEFAULT NULL::[a-z ]*[a-z]/, '')
    .replace(/ DEFAULT \(?'?(-?[\d.]+)'?\)?::(smallint|integer|bigint|numeric|real|double precision)/, ' DEFAULT $1')
    .replace(' ON ONLY ', ' ON ')
    .replace(/ ?COMMENT (.*)/s, (_, comment) => comment.replace(/\s+/g, ' ').trim().replace(/^./, ' COMMENT $&'));
}

/** The differences that are about nothing that `import` listed. */
export function unlisted({ listed, differences }) {
  const names = new Set();
  const tables = [];
  for (const line of listed.map((text) => text.replaceAll('"', '').replaceAll('\\n', '\n'))) {
    const [, kind, subject, reason] =
      /^((?:foreign|primary) key|\w+ constraint|collation of column|schema without tables|\w+) (.*?)(?:: (.*))?$/s.exec(
        line,
      );
    names.add(subject.replace(/(.*) on (.*)/, '$2.$1'));
    if (kind === 'partition' || (kind === 'table' && !reason.startsWith('without'))) tables.push(`${subject}.`);
  }
  return differences.filter(({ key, before, after }) => {
    const name = key.slice(key.indexOf(' ') + 1);
    return meaning(before) !== meaning(after) && !names.has(name) && !tables.some((table) => name.startsWith(table));
  });
}

const program = `
using System.Reflection;

var rows = new Dictionary<string, dynamic>();
var repositories = new Dictionary<string, Type>();
foreach (var type in Assembly.GetExecutingAssembly().GetExportedTypes())
{
    if (type.GetMethod("GetAll") is not { } getAll) continue;
    string name = getAll.ReturnType.GenericTypeArguments[0].GenericTypeArguments[0].Name;
    repositories[name] = type;
    rows[name] = await ((dynamic)Activator.CreateInstance(type, args[0])!).GetAll();
}
foreach (string name in args[2..])
    await ((dynamic)Activator.CreateInstance(repositories[name], args[1])!).BulkInsert(rows[name]);
Console.Write($"{rows.Count} {rows.Values.Sum(list => (int)list.Count)}");
`;

/** Compiles the generated C#, reads every table of the original, and copies those of `classes`, in that order. */
export async function readAndCopy({ project, original, copy }, classes = []) {
  const files = Object.fromEntries(project.files('generated/csharp').map((path) => [path, project.read(path)]));
  const printed = await runCSharp({ ...files, 'Program.cs': program }, [original.npgsql, copy.npgsql, ...classes]);
  const [tables, rows] = printed.split(' ').map(Number);
  return { tables, rows };
}

export async function expectSameRows({ original, copy }, table, columns = '*') {
  const query = `SELECT t::text FROM (SELECT ${columns} FROM ${table}) t ORDER BY 1`;
  expect(await copy.rows(query), table).toEqual(await original.rows(query));
}
