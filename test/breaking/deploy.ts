// Plays a deploy: the base's generated C# runs on a database that has had the branch's migrations.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { pascalCase } from '../../src/schema/names/casing';
import { createDatabase } from '../support/database';
import { compileCSharp } from '../support/dotnet';
import { generateIn } from '../support/generated-workspace';
import { Workspace } from '../support/workspace';

const config = { namespace: 'Shop', migrations: 'migrations', queries: 'queries', objects: 'objects', builders: true };

function filesOf(cases, side) {
  const entries = Object.entries(cases).flatMap(([name, each]: [string, never]) => {
    const { queries = {}, objects = [], [side]: template } = each as Record<string, string>;
    const sql = Object.entries(side === 'before' ? queries : {}).map(
      ([head, text]) => `-- name: ${pascalCase(name)}${head}\n${text};\n`,
    );
    return [
      [`schema/${name}.elephant`, template.replaceAll('#', name)],
      [`objects/${name}.sql`, (objects[side === 'before' ? 0 : 1] ?? objects[0] ?? '').replaceAll('#', name)],
      [`queries/${name}.sql`, sql.join('').replaceAll('#', name)],
    ];
  });
  return Object.fromEntries(entries);
}

const samples = [
  [/^uuid/, "'00000000-0000-0000-0000-000000000001'"],
  [/^(date|timestamp)/, "'2030-01-01'"],
  [/^(time|interval)/, "'01:00'"],
  [/^(inet|cidr)/, "'10.0.0.1'"],
  [/^bytea/, "'\\x01'"],
  [/./, "'1'"],
] as const;

/** For each case, two sets of rows: one with plain values, and one with every NULL and last label that is allowed. */
async function rowsFor(database, cases) {
  const columns = await database.rows(`
    SELECT relname AS table, attname AS name, format_type(atttypid, atttypmod) AS type, attnotnull AS required,
      attgenerated <> '' AS generated, attidentity <> '' OR pg_get_serial_sequence(relname, attname) IS NOT NULL AS counted,
      ARRAY(SELECT enumlabel::text FROM pg_enum WHERE enumtypid = atttypid ORDER BY enumsortorder) AS labels
    FROM pg_attribute JOIN pg_class ON pg_class.oid = attrelid
    WHERE relnamespace = 'public'::regnamespace AND relkind = 'r' AND attnum > 0 AND NOT attisdropped`);
  const sampleOf = ({ type, required, labels }, isOdd) => {
    if (isOdd && !required) return 'NULL';
    if (labels.length > 0) return `'${labels.at(isOdd ? -1 : 0)}'`;
    const sample = samples.find(([pattern]) => pattern.test(type))[1];
    return type.endsWith('[]') ? `ARRAY[${sample}]::${type}` : sample;
  };
  const insert = (table, isOdd) => {
    const own = columns.filter((column) => column.table === table && !column.generated);
    if (own.length === 0) return 'SELECT;';
    const restart = own
      .filter(({ counted }) => counted)
      .map(({ name }) => `SELECT setval(pg_get_serial_sequence('${table}', '${name}'), 5);`);
    return `INSERT INTO ${table} (${own.map(({ name }) => name)}) OVERRIDING SYSTEM VALUE
      VALUES (${own.map((column) => sampleOf(column, isOdd))}); ${restart.join('')}`;
  };
  return Object.fromEntries(
    Object.entries(cases).map(([name, { texts = ['1', '2'] }]: [string, { texts?: string[] }]) => [
      pascalCase(name),
      { Rows: [...new Set([false, true].map((isOdd) => insert(name, isOdd)))], Texts: texts },
    ]),
  );
}

/** Gives what each method throws `before` and `after` the migrations, by `Class.Method`, and the `marks` of `check`. */
export async function deploy(cases) {
  const project = new Workspace();
  const database = await createDatabase();
  await generateIn(project.write({ 'lazy-elephant.json': config, ...filesOf(cases, 'before') }));
  const sources = project
    .commitAll()
    .files('generated/csharp')
    .map((path) => [path, project.read(path)]);
  const probe = readFileSync(join(import.meta.dirname, 'Probe.cs'), 'utf8');
  const program = await compileCSharp({ ...Object.fromEntries(sources), 'Probe.cs': probe });
  const succeed = ({ code, stdout = '', output }) => {
    if (code !== 0) throw new Error(output.slice(0, 8000));
    return stdout;
  };
  const migrateAndCall = async () => {
    succeed(await project.cli(['apply', '--connection', database.url]));
    program.folder.write({ 'cases.json': await rowsFor(database, cases) });
    return JSON.parse(succeed(await program.run([database.npgsql, 'cases.json'])));
  };
  try {
    succeed(program);
    const before = await migrateAndCall();
    await generateIn(project.write(filesOf(cases, 'after')), { allowDestructive: true });
    const { migrations } = JSON.parse(succeed(await project.cli(['check', '--base', 'main', '--format', 'json'])));
    const marks = migrations.flatMap(({ hazards }) => hazards).filter(({ kind }) => kind === 'breaking');
    return { before, after: await migrateAndCall(), marks };
  } finally {
    program.remove();
    project.remove();
    await database.close();
  }
}
