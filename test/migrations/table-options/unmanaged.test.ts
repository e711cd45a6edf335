import { describe, expect, test } from 'vitest';
import { allowed, useProjects } from '../bench';
import { History } from '../history';

const startProject = useProjects();

function listing(history, ...entries) {
  const unmanaged = entries.map((entry) => entry.split('.')).map(([schema, name]) => ({ schema, name }));
  return new History(history.files, { unmanaged: entries.length > 0 ? unmanaged : undefined });
}

async function start(template, seed = '') {
  const project = await startProject(template, seed);
  /** Runs the migration for `next` under this `unmanaged` list. */
  const step = async (next, entries = [], request = {}) => {
    const history = listing(project.history, ...entries);
    const plan = history.generate(next, request);
    for (const { after } of plan.scripts) await project.run(after);
    expect(history.plan(next).changes).toEqual([]);
    return { ...plan, statements: plan.sql.replace(/^--.*\n|^\n/gm, '') };
  };
  return { ...project, step };
}

describe('letting go', () => {
  test('is only recorded, and keeps the foreign keys to the table', async () => {
    const mine = 'mine { other int fk other(id) }';
    const { step, history, run, values } = await start(
      `${mine} other { id int pk ag, n int ix }`,
      'INSERT INTO other VALUES (1, 2)',
    );
    expect(history.plan('mine { other int }').errors.join()).toContain('list "public.other" under `unmanaged`');
    const { sql, statements, warnings } = await step(mine, ['public.other']);
    expect(sql).toContain('-- The table public.other is unmanaged from now on.');
    expect([statements, warnings]).toEqual(['', []]);
    await expect(run('INSERT INTO mine VALUES (9)')).rejects.toThrow('mine_other_fkey');
    expect((await step(mine)).changes).toEqual([]);
    expect(await values('TABLE other')).toEqual([[1, 2]]);
  });

  test('keeps a foreign key to a table with capitals', async () => {
    const mine = 'mine { user int fk Users(Id) }';
    const { step } = await start(`${mine} users naming [pascal] { id int pk }`);
    expect((await step(mine, ['public.Users'])).statements).toBe('');
  });

  const enums = 'enum auth.Mood native { Sad } enum Role table { Admin } enum Tier table { Gold } enum Size { Big }';
  const user =
    'auth.user { id Guid pk ag, name string type [citext], mood Mood, tier Tier, size Size, roles Role flags }';
  const rows = `INSERT INTO auth.user (name, mood, tier, size) VALUES ('a', 'sad', 0, 0);
    INSERT INTO auth.user_roles SELECT id, 0 FROM auth.user`;

  test.each(['auth.user', 'auth.*'])('of %s keeps its schema, junction table, enums and extensions', async (entry) => {
    const { step, values } = await start(`${enums} ${user}`, rows);
    expect((await step('a { id int }', [entry])).statements).not.toMatch(/DROP/);
    expect(await values('SELECT mood, role.name FROM auth.user, auth.user_roles, role, tier')).toEqual([
      ['sad', 'Admin'],
    ]);
  });

  test('keeps an enum that is renamed and removed only later, and takes all of it back', async () => {
    const { step, migrate, values } = await start(`${enums} ${user}`, rows);
    await step(enums, ['auth.user']);
    await step(enums.replace('Mood native', 'Feeling native was [Mood]'), ['auth.user']);
    expect((await step('a { id int }')).statements).not.toMatch(/DROP/);
    await migrate(`a { id int } ${enums} ${user}`.replaceAll('Mood', 'Feeling'));
    expect(await values('SELECT count(*)::int FROM auth.user_roles')).toEqual([[1]]);
  });

  test('lets no enum change under the table', async () => {
    const { step, history } = await start(`${enums} ${user}`, rows);
    await step(enums, ['auth.user']);
    const errors = (from, to) => listing(history, 'auth.user').plan(enums.replace(from, to)).errors.join();
    expect(errors('Sad', 'Glad')).toContain('auth.user holds values of auth.mood, so the type cannot be replaced');
    expect(errors('Big', 'Small, Big')).toContain('auth.user holds values of public.size, which keep their numbers');
    expect(errors('Sad', 'Sad, Glad')).toBe('');
  });

  test('of an enum leaves the managed columns of it alone, and so does taking it back', async () => {
    const template = (word) => `enum Mood native ${word} { Sad } enum Tier table ${word} { Gold }
      a { mood Mood df [Sad], moods Mood[]?, tier Tier }`;
    const { step, migrate, values } = await start(template(''), 'INSERT INTO a (tier) VALUES (0)');
    expect((await step(template('unmanaged'))).statements).toBe('');
    expect((await step(template('unmanaged').replace('Gold', 'Gold, Iron'))).changes).toEqual([]);
    await migrate(template(''));
    expect(await values('TABLE a')).toEqual([['sad', null, 0]]);
  });

  test('marks the drop of a table that it points at', async () => {
    const { step, history } = await start('a { id int pk } b { a int fk a(id) }');
    await step('c was [a] { id int pk }', ['public.b']);
    expect(history.plan('d { id int }', allowed).sql).toContain('fails while the unmanaged public.b points at it');
  });

  test('is not undone by a `was`', async () => {
    const { history } = await start('a { id int }');
    expect(listing(history, 'public.a').plan('b was [a] { id int }').errors.join()).toContain('cannot be renamed');
  });

  test('points out an entry that misses by a little', async () => {
    const { history } = await start('other { id int } auth.user { id int }');
    const warnings = (entry) => listing(history, entry).plan('a { id int }').warnings.join();
    expect(warnings('public.othr')).toContain('Did you mean `public.other`?');
    expect(warnings('public.Other')).toContain('Did you mean `public.other`?');
    expect(warnings('aut.*')).toContain('Did you mean `auth.*`?');
    expect(warnings('hangfire.*')).toBe('');
  });

  test('merges with the same on another branch, and clashes with a later change to the table', () => {
    const history = new History();
    history.generate('a { id int } b { id int }');
    const branch = (day, template, ...entries) => {
      const copy = listing(history.branch(), ...entries);
      copy.generate(template, { now: new Date(2027, 0, day) });
      return copy;
    };
    const letGo = branch(1, 'b { id int }', 'public.a');
    const plan = (other) => letGo.mergedWith(other).plan('b { id int, n int? }');
    expect(plan(branch(2, 'b { id int, n int? }', 'public.a'))).toMatchObject({ errors: [], changes: [] });
    expect(plan(branch(2, 'a { id long } b { id int }')).errors.join()).toContain('table public.a does not exist');
  });
});

describe('taking a table under management', () => {
  const other = (word, more = '') =>
    `mine { id int pk } /// Theirs\n other ${word} { id int pk ag, name string [9] uq, mine int? fk mine(id) ix, ${more} }`;
  const gained = "note string df ['n'] ix ck [note <> '']";

  test('keeps the rows of one that was let go, and migrates it from then on', async () => {
    const { step, migrate, values } = await start(other(''), "INSERT INTO other (name) VALUES ('a')");
    await step(other('unmanaged'));
    await migrate(other(''));
    await migrate(other('').replace('name string', 'title string was [name]'));
    expect(await values('SELECT title FROM other')).toEqual([['a']]);
  });

  test.each([
    [
      'its owner has changed',
      "ALTER TABLE other ADD note text NOT NULL DEFAULT 'n' CHECK (note <> ''); CREATE INDEX ON other (note)",
    ],
    ['only our migrations have built', ''],
  ])('gives the same table in a database that %s', async (_, byOwner) => {
    const { step, migrate, run } = await start(other(''), "INSERT INTO other (name) VALUES ('a')");
    await step(other('unmanaged'));
    await run(byOwner);
    expect((await step(other('unmanaged', gained))).changes).toEqual([]);
    await migrate(other('', gained));
  });

  const byOwner = `CREATE TABLE other (id serial PRIMARY KEY, name text NOT NULL UNIQUE CHECK (char_length(name) <= 9), mine int);
    CREATE INDEX ON other (mine); INSERT INTO other (name) VALUES ('a')`;

  test.each([
    ['lacks it', '', []],
    ['has it', byOwner, [['a']]],
  ])('that no migration made works where the database %s', async (_, setup, names) => {
    const { migrate, run, values } = await start(other('unmanaged'));
    await run(setup);
    await migrate(other(''));
    expect(await values('SELECT name FROM other')).toEqual(names);
  });

  test('that the history has never heard of takes `adopt`', async () => {
    const { migrate, values } = await start('mine { id int pk }', byOwner);
    await migrate(other('adopt'));
    expect(await values('SELECT name FROM other')).toEqual([['a']]);
  });

  test.each([
    ['ALTER TABLE other ADD secret text', 'it has the column secret text'],
    [
      'ALTER TABLE other ALTER name TYPE varchar(9)',
      'it has the column name character varying(9) NOT NULL; it lacks the column name text NOT NULL',
    ],
    ['ALTER INDEX other_pkey RENAME TO "PK_other"', 'it lacks the key, index, check or sequence other_pkey'],
    ['ALTER TABLE other SET UNLOGGED', 'it has the setting UNLOGGED'],
  ])('fails after %s', async (change, message) => {
    const { history, run, values } = await start('mine { id int pk }', `${byOwner}; ${change}`);
    await expect(run(history.plan(other('adopt')).sql)).rejects.toThrow(message);
    expect(await values('SELECT name FROM other')).toEqual([['a']]);
  });

  test('under another name is refused', async () => {
    const { step, history } = await start('a { id int }');
    await step('a unmanaged { id int }');
    expect(history.plan('b was [a] { id int }').errors.join()).toContain('do not manage public.a');
  });

  test('fails on an enum with other members', async () => {
    const setup =
      "CREATE TYPE mood AS ENUM ('glad'); CREATE TABLE tier (id int PRIMARY KEY, name text NOT NULL); INSERT INTO tier VALUES (0, 'Iron')";
    const { history, run } = await start('a { id int }', setup);
    const adopt = (type) => run(history.plan(`a { id int } ${type}`).sql);
    await expect(adopt('enum Mood native adopt { Sad }')).rejects.toThrow(
      'mood has other labels than its template: {glad}',
    );
    await expect(adopt('enum Tier table adopt { Gold }')).rejects.toThrow('it lacks the row (0,Gold)');
  });
});
