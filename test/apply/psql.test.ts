// psql and pg_dump are the judges: a script must leave the same database under `apply` as under psql.
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { docBlock } from '../support/doc-blocks';
import { isMissing } from '../support/tools';
import { readProjectFile, runProcess, workspace } from '../support/workspace';
import { marked, ownedDatabase } from './harness';

const script = readProjectFile('test/apply/psql-script.sql');
// The server's own, since pg_dump refuses a server that is newer than itself.
const client = (name) => join(process.env.POSTGRES_BIN ?? '', name);

async function psql(database, text) {
  const { root } = workspace({ 'script.sql': text });
  const options = ['-X', '-v', 'ON_ERROR_STOP=1', '-f', 'script.sql', database.url];
  expect(await runProcess(client('psql'), options, { cwd: root })).toMatchObject({ code: 0 });
}

async function dump(database, options = [], env = {}) {
  const all = ['--no-owner', '--exclude-schema=lazy_elephant', ...options, database.url];
  const { code, stdout, stderr } = await runProcess(client('pg_dump'), all, { env });
  expect(code, stderr).toBe(0);
  return stdout;
}

const contents = async (database) => (await dump(database)).replace(/^\\(un)?restrict .*/gm, '');

describe.skipIf(isMissing('psql') || isMissing('pg_dump'))('as under psql', () => {
  test.for([
    ['LF', script],
    ['CRLF', script.replaceAll('\n', '\r\n')],
    ['the mark', marked(script)],
  ])('a script with %s', async ([, text]) => {
    const [ours, theirs] = await Promise.all([ownedDatabase(), ownedDatabase()]);
    await psql(theirs, text);
    expect(await ours.apply({ '1.sql': text })).toBe(1);
    expect(await contents(ours)).toBe(await contents(theirs));
  });

  test("pg_dump's output, in each of its forms", async () => {
    const source = await ownedDatabase();
    await psql(source, `${script}\n;INSERT INTO t (v) SELECT repeat('🐘', 99) FROM generate_series(1, 500)`);
    const expected = await contents(source);
    for (const text of await Promise.all([
      dump(source),
      dump(source, ['--column-inserts', '--disable-dollar-quoting'], {
        PGOPTIONS: '-c standard_conforming_strings=off',
      }),
      dump(source, ['--clean', '--if-exists', '--quote-all-identifiers', '--rows-per-insert=50']),
    ])) {
      const copy = await ownedDatabase();
      expect(await copy.apply({ '1.sql': text, '2.sql': 'SELECT FROM t' })).toBe(2);
      expect(await contents(copy)).toBe(expected);
    }
  });
});

test.skipIf(isMissing('psql'))(
  "the docs' loop runs marked files outside a transaction, and others inside one",
  async () => {
    const database = await ownedDatabase();
    const { root } = workspace({
      'migrations/1.sql': 'CREATE TABLE task (due date);',
      'migrations/2.sql': `-- Why.\n\n${docBlock('docs/apply.md', 'task_due_idx')}`.replaceAll('\n', '\r\n'),
      'migrations/3.sql': `DROP INDEX task_due_idx;\n${marked('SELECT 1 / 0;')}`,
      'migrations/4.sql': 'DROP TABLE task;',
    });
    const loop = docBlock('docs/apply.md', 'for file in');
    const { stderr } = await runProcess('sh', ['-c', loop], { cwd: root, env: { DATABASE_URL: database.url } });
    expect([stderr, await database.indexes('task')]).toEqual([
      expect.stringContaining('division by zero'),
      ['task_due_idx'],
    ]);
  },
);

test('a meta-command that only psql can run is refused before any file runs', async () => {
  const database = await ownedDatabase();
  for (const [line, remedy] of [
    ['\\connect shop', '`--create`'],
    ['\\i other.sql', 'migration of its own'],
    ["\\copy t FROM 'rows.csv'", 'FROM stdin'],
    ["SELECT 'SELECT 1' \\gexec", 'DO block'],
    ['\\set name 1', 'DO block'],
    ['\\! echo', 'Remove it'],
    ['\\echo `date`', 'Remove it'],
    ['\\echo one \\o out.txt', 'Remove it'],
  ]) {
    const said = await database.apply({ '1.sql': 'CREATE TABLE t ()', '2.sql': `SELECT 1;\n${line}\n` });
    expect(said).toMatch(/^2.sql:2:\d+: .*only psql can run/);
    expect(said).toContain(remedy);
  }
  expect(await database.column("SELECT to_regclass('t')")).toEqual([null]);
});

test("a bad row of COPY is named, and the database's own way with backslashes is followed", async () => {
  const database = await ownedDatabase('CREATE TABLE t (a int, b text)');
  expect(await database.apply({ '1.sql': 'COPY t (a) FROM stdin;\n1\nx\n\\.\n' })).toContain('COPY t, line 2');
  await database.run(`ALTER DATABASE ${database.name} SET standard_conforming_strings = off`);
  expect(await database.apply({ '1.sql': "INSERT INTO t VALUES (1, 'a\\';b'); SELECT 1" })).toBe(1);
  expect(await database.column('SELECT b FROM t')).toEqual(["a';b"]);
});
