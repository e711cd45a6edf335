// Failures whose hint must lead to a run that works.
import { expect, test } from 'vitest';
import { generateInto } from '../migrations/online/online-history';
import { migratingProject } from '../migrations/project';
import { marked, ownedDatabase } from './harness';

test("a role that may not create schemas is given the administrator's statement", async () => {
  const database = await ownedDatabase();
  await database.admin.run(`ALTER DATABASE ${database.name} OWNER TO postgres`);
  const [, statement] = /`(CREATE SCHEMA .*?)`/.exec(await database.apply({ '1.sql': 'SELECT' }));
  await database.admin.run(statement);
  expect(await database.apply({ '1.sql': 'SELECT' })).toBe(1);
});

test('a dump that holds the history is told how to leave it out', async () => {
  const database = await ownedDatabase();
  expect(await database.apply({ '1.sql': 'CREATE SCHEMA lazy_elephant;' })).toContain('--exclude-schema lazy_elephant');
});

test('a generated file that is marked by hand must keep its guards in one transaction', async () => {
  const files = new Map();
  const database = await ownedDatabase(`${generateInto(files, 't { id int pk }').sql} INSERT INTO t VALUES (0);
    ALTER TABLE t ENABLE ROW LEVEL SECURITY, FORCE ROW LEVEL SECURITY`);
  const { sql } = generateInto(files, 't { id int pk, a int? fill sql [1 / id] }', false);
  expect(await database.apply({ '1.sql': marked(sql) })).toMatch(/apart from the one that undoes it.*`BEGIN;`/s);
  expect(await database.apply({ '1.sql': marked('BEGIN;', sql, 'COMMIT;') })).toContain('division by zero');
  expect(await database.column("SELECT relforcerowsecurity FROM pg_class WHERE relname = 't'")).toEqual([true]);
});

/** A database with a row that breaks the foreign key of the online migration in `files`. */
async function beforeForeignKey() {
  const files = new Map();
  const template = (more) => `team { id int pk } task { id int pk, a int ${more} }`;
  const database = await ownedDatabase(`${generateInto(files, template('')).sql} INSERT INTO task VALUES (1, 1)`);
  const { changes } = generateInto(files, template('fk team(id)'));
  const parts = changes
    .filter(({ role }) => role === 'migration')
    .map(({ path, after }) => ({ name: path, path, text: after }));
  return { database, files, parts };
}

test('a part that fails says that the earlier ones stay, and a folder that lacks one is refused', async () => {
  const { database, files, parts } = await beforeForeignKey();
  files.delete(parts[1].path);
  const project = migratingProject('').write(Object.fromEntries(files));
  expect((await project.cli(['apply', '--connection', database.url])).stderr).toContain('part 2 is missing');
  expect(await database.apply(parts)).toMatch(/violates foreign key.*part 2 of 2: the earlier ones stay applied/s);
});

test("the role's statement timeout does not end the validation of a foreign key", async () => {
  const { database, parts } = await beforeForeignKey();
  await database.admin.run(`INSERT INTO team VALUES (1); ALTER ROLE ${database.name} SET statement_timeout = '1min';
    CREATE TABLE seen (timeout text); GRANT INSERT ON seen TO PUBLIC;
    CREATE FUNCTION note() RETURNS event_trigger LANGUAGE plpgsql AS $$ BEGIN
      INSERT INTO seen SELECT current_setting('statement_timeout') WHERE current_query() ~ 'task_a_fkey'; END $$;
    CREATE EVENT TRIGGER note ON ddl_command_end EXECUTE FUNCTION note()`);
  expect(await database.apply(parts)).toBe(2);
  expect(await database.column('TABLE seen')).toEqual(['1min', '0']);
});
