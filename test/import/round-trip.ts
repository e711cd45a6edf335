import { expect, onTestFinished } from 'vitest';
import { catalogOf } from '../support/catalog';
import { createDatabase } from '../support/database';
import { runCSharp } from '../support/dotnet';
import { workspace } from '../support/workspace';
import { compareDumps } from './dumps';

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
  return { original, copy, project, stdout, listed: listedIn(stdout), differences };
}

export function listedIn(stdout) {
  return stdout.match(/(?<=^ {2})\S.*/gm) ?? [];
}

/** What a new database needs first, when only some schemas are imported: the others. */
async function databaseBeside(sql, schemas) {
  if (schemas.length === 0) return databaseWith('');
  const drops = schemas.map((name) => `DROP SCHEMA ${name} CASCADE;`).join('');
  const remake = 'CREATE SCHEMA public AUTHORIZATION pg_database_owner; GRANT USAGE ON SCHEMA public TO PUBLIC;';
  const comment = "COMMENT ON SCHEMA public IS 'standard public schema'";
  return databaseWith(`${sql};\n${drops}${schemas.includes('public') ? remake + comment : ''}`);
}

/** The documented route on a database made by `sql`, and then `apply` on an empty one. Compares their dumps. */
export async function route(sql, { files = {}, args = [] } = {}) {
  const schemas = args.filter((_, index) => args[index - 1] === '--schema');
  const [original, copy] = [await databaseWith(sql), await databaseBeside(sql, schemas)];
  const project = workspace(files);
  const { stdout, stderr } = await succeed(project, 'import', '--connection', original.url, ...args);
  if (!files['lazy-elephant.json']) await succeed(project, 'init');
  await succeed(project, 'generate');
  await succeed(project, 'apply', '--connection', copy.url);
  const compared = await compareDumps(
    original,
    copy,
    schemas.map((name) => `--schema=${name}`),
  );
  await succeed(project, 'apply', '--baseline', '--connection', original.url);
  const verified = await project.cli(['verify', '--connection', original.url]);
  return { original, copy, project, stdout, stderr, listed: listedIn(stdout), verified, ...compared };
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
