import { describe, expect, test } from 'vitest';
import { marked, ownedDatabase } from './harness';
import { lacksPgBouncer, startPgBouncer } from './pgbouncer';

const state = `SELECT pg_backend_pid() AS pid, current_user, current_setting('app.pool', true) AS pool,
  current_setting('app.tenant', true) AS tenant,
  ARRAY(SELECT name || setting FROM pg_settings WHERE name <> 'application_name' ORDER BY 1) AS settings,
  ARRAY(SELECT name FROM pg_prepared_statements UNION ALL SELECT name FROM pg_cursors
    UNION ALL SELECT pg_listening_channels() UNION ALL SELECT relname FROM pg_class WHERE relpersistence = 't'
    UNION ALL SELECT objid::text FROM pg_locks WHERE locktype = 'advisory' AND pid = pg_backend_pid()) AS things`;

async function pooled(options = {}) {
  const database = await ownedDatabase('CREATE SCHEMA app; CREATE TABLE app.t (a text)');
  const at = await startPgBouncer(database, { connectQuery: 'SET work_mem = 1234; SET app.pool = 7', ...options });
  const application = await database.session('PREPARE theirs AS SELECT 1', at);
  return { database, at, backend: async () => (await application.query(state)).rows[0] };
}

describe.skipIf(lacksPgBouncer)('through PgBouncer in transaction mode', () => {
  test('a file leaves its backend as it found it, whether it succeeds or fails', async () => {
    const { database, at, backend } = await pooled();
    await database.admin.run(`CREATE ROLE ${database.name}_other ROLE ${database.name}`);
    const mess = `SELECT pg_catalog.set_config('search_path', '', false); SET work_mem = 999; SET app.pool = 8;
      SET lazy_elephant.note = 'x'; SET TIME ZONE 'Asia/Tokyo'; CREATE TEMP TABLE scratch (a serial PRIMARY KEY); PREPARE "Ours" AS SELECT 1;
      DECLARE c CURSOR WITH HOLD FOR SELECT 1; LISTEN news;
      SELECT pg_advisory_lock(-5), pg_advisory_lock(-5), pg_advisory_lock_shared(-1, 2); SET ROLE ${database.name}_other;`;
    const before = await backend();
    expect(before).toMatchObject({ pool: '7', things: ['theirs'] });
    for (const [name, text, outcome] of [
      ['1.sql', mess, 1],
      ['2.sql', `${mess} SELECT 1 / 0;`, expect.stringContaining('division by zero')],
      ['3.sql', marked(mess, 'VACUUM scratch;'), 1],
      ['4.sql', marked(mess, 'SELECT 1 / 0;'), expect.stringContaining('division by zero')],
    ]) {
      expect(await database.apply({ [name]: text }, { at })).toEqual(outcome);
      expect(await backend(), name).toEqual(before);
    }
  });

  test('a backend that cannot be put back is replaced', async () => {
    const { database, at, backend } = await pooled();
    const before = await backend();
    await database.run(
      `CREATE FUNCTION enter() RETURNS text LANGUAGE sql AS $$ SELECT set_config('app.tenant', '1', false) $$`,
    );
    const duplicates =
      "SET search_path = app; INSERT INTO t VALUES ('a'), ('a'); CREATE UNIQUE INDEX CONCURRENTLY ON t (a)";
    for (const [scripts, outcome] of [
      [{ '1.sql': "SET app.tenant = '1'", '2.sql': "SELECT set_config('app.' || 'tenant', '2', false)" }, 2],
      [{ '3.sql': 'SELECT enter()' }, 1],
      [{ '4.sql': marked(duplicates) }, expect.stringContaining('is duplicated')],
    ]) {
      expect(await database.apply(scripts, { at })).toEqual(outcome);
      expect(await backend()).toEqual({ ...before, pid: expect.any(Number), things: [] });
    }
    expect(await database.indexes('app.t')).toEqual([]);
  });

  test.for(['', 'ignore_startup_parameters = options'])("the connection string's settings hold %s", async (more) => {
    const { database, at, backend } = await pooled({ more });
    const before = await backend();
    const { port } = new URL(at);
    const npgsql = `Host=127.0.0.1;Port=${port};Database=${database.name};Username=${database.name};SSL Mode=Disable;
      Search Path=app, public;Timezone=Asia/Tokyo;Options=-c work_mem=2MB --DateStyle=ISO,\\ DMY`;
    const insert = `INSERT INTO t SELECT string_agg(current_setting(name), ' ')
      FROM unnest('{TimeZone,work_mem,DateStyle}'::text[]) AS name;`;
    const scripts = {
      '1.sql': `RESET search_path; ${insert}`,
      '2.sql': marked('CREATE INDEX CONCURRENTLY ON t (a);', insert),
    };
    expect(await database.apply(scripts, { at: npgsql })).toBe(2);
    expect(await database.column('TABLE app.t')).toEqual(Array(2).fill('Asia/Tokyo 2MB ISO, DMY'));
    expect(await backend()).toEqual(before);
  });

  test("a look for blockers that waits for the pool's one backend does not cost it", async () => {
    const { database, at, backend } = await pooled();
    const before = await backend();
    expect(await database.apply({ '1.sql': 'SELECT pg_sleep(0.3)' }, { at, lockTimeout: 40 })).toBe(1);
    expect(await backend()).toEqual(before);
  });

  test('a pool in statement mode is refused as such', async () => {
    const database = await ownedDatabase();
    const at = await startPgBouncer(database, { more: 'pool_mode = statement' });
    expect(await database.apply({ '1.sql': 'SELECT' }, { at })).toContain('is in statement mode');
  });

  test('runs take turns and retry locks while the pool hands out other backends', async () => {
    const { database, at } = await pooled({ size: 4 });
    const reader = await database.session('BEGIN; SELECT FROM app.t');
    const text = marked('SET search_path = app;', 'ALTER TABLE t ADD b int;', 'CREATE INDEX CONCURRENTLY ON t (b);');
    const runs = Promise.all([1, 2].map(() => database.apply({ '1.sql': text }, { at, lockTimeout: 200 })));
    await database.noted(new RegExp(`blocked by pid ${reader.processID} `));
    await database.noted(/waiting/);
    await reader.query('COMMIT');
    expect([(await runs).sort(), await database.indexes('app.t')]).toEqual([[0, 1], ['app.t_b_idx']]);
  });
});
