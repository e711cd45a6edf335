import { expect, test } from 'vitest';
import { kill, marked, ownedDatabase } from './harness';
import { lacksPgBouncer, startPgBouncer } from './pgbouncer';

const tables = `CREATE SCHEMA app;
  CREATE TABLE app.log (n serial, entry text);
  CREATE TABLE app.t (a int, b text); CREATE INDEX old ON app.t (b); INSERT INTO app.t VALUES (1, 'x');
  CREATE TABLE app.p (a int) PARTITION BY LIST (a); CREATE TABLE app.p1 PARTITION OF app.p FOR VALUES IN (1);`;

const file = marked(
  "DO $$ BEGIN PERFORM set_config('search_path', 'a' || 'pp', false); END $$;",
  "INSERT INTO log (entry) VALUES ('alone');",
  'CREATE UNIQUE INDEX CONCURRENTLY "A key" ON t (a);',
  'CREATE INDEX CONCURRENTLY ON t (lower(b)) WHERE a > 0;',
  "BEGIN; INSERT INTO log (entry) VALUES ('block'); ALTER TABLE t ADD c int; COMMIT;",
  'DROP INDEX CONCURRENTLY old;',
  'REINDEX INDEX CONCURRENTLY "A key";',
  'ALTER TABLE p DETACH PARTITION p1 CONCURRENTLY;',
  'DO $$ BEGIN UPDATE t SET c = 1 WHERE c IS NULL; COMMIT; END $$;',
  'COPY log (entry) FROM stdin;\ncopied\n\\.',
);

/** Only these messages change what lasts. EVERY_MESSAGE=1 also kills after each of the others. */
const isKillPoint = (message) => process.env.EVERY_MESSAGE || /COMMIT|CONCURRENTLY/.test(message);

test.for(lacksPgBouncer ? ['direct'] : ['direct', 'pooled'])(
  'a %s run that is killed at any point is finished by the next',
  async (route) => {
    const database = await ownedDatabase();
    const at = route === 'pooled' ? await startPgBouncer(database, { size: 2 }) : database.url;
    // Through the pooler each statement takes several messages, so a sample of them must do.
    const stride = route === 'pooled' && !process.env.EVERY_MESSAGE ? 7 : 1;
    let kills = 0;
    for (let point = 1, wasKilled = true; wasKilled; point += stride) {
      await database.run(`DROP SCHEMA IF EXISTS app, lazy_elephant CASCADE; ${tables}`);
      let seen = 0;
      wasKilled = false;
      const onConnect = (client) => {
        const { connection } = client;
        for (const method of ['query', 'parse']) {
          const send = connection[method].bind(connection);
          connection[method] = (message) => {
            send(message);
            if (!isKillPoint(message.text ?? message) || ++seen !== point) return;
            wasKilled = true;
            process.nextTick(() => kill(client));
          };
        }
      };
      await database.apply({ '1.sql': file }, { at, onConnect });
      if (wasKilled) kills++;
      expect(await database.apply({ '1.sql': file }, { at }), `after message ${point}`).toBeTypeOf('number');
      expect(
        [
          await database.column('SELECT entry FROM app.log ORDER BY n'),
          await database.indexes('app.t'),
          await database.column('SELECT t::text FROM app.t UNION ALL SELECT inhrelid::text FROM pg_inherits'),
          await database.column('SELECT name FROM lazy_elephant.migration_progress'),
          await database.recorded(),
        ],
        `after message ${point}`,
      ).toEqual([['alone', 'block', 'copied'], ['app."A key"', 'app.t_lower_idx'], ['(1,x,1)'], [], ['1.sql']]);
    }
    expect(kills).toBeGreaterThan(10);
  },
);

const terminate = (database) =>
  database.admin.run(`SELECT pg_terminate_backend(pid, 10000) FROM pg_stat_activity
    WHERE datname = current_database() AND application_name = 'lazy-elephant'`);

test.for([
  ['CREATE INDEX CONCURRENTLY i ON t (b)', ['i', 'old']],
  ['CREATE INDEX CONCURRENTLY IF NOT EXISTS i ON public.t (b)', ['i', 'old']],
  ['create index /* no name */ concurrently on t using btree (b)', ['old', 't_b_idx']],
  ['REINDEX TABLE CONCURRENTLY t', ['old']],
  ['DROP INDEX CONCURRENTLY old', []],
  ['ALTER TABLE p DETACH PARTITION t CONCURRENTLY', ['old']],
])('%s is repaired when its backend dies halfway', async ([sql, indexes]) => {
  const database = await ownedDatabase(`CREATE TABLE p (a int, b int) PARTITION BY LIST (a);
    CREATE TABLE t PARTITION OF p FOR VALUES IN (1); CREATE INDEX old ON t (a)`);
  const writer = await database.session('BEGIN; INSERT INTO p VALUES (1, 1)');
  const scripts = { '1.sql': marked(sql) };
  const first = database.apply(scripts, {
    lockTimeout: 0,
    onConnect: (client) => Object.assign(client, { openAnother: () => undefined }),
  });
  await database.blocked(/concurrently/i);
  await terminate(database);
  await writer.query('COMMIT');
  expect(await first).toContain('terminating connection');
  expect(await database.apply(scripts)).toBe(1);
  expect(await database.indexes('t')).toEqual(indexes);
  expect(await database.column('SELECT inhdetachpending FROM pg_inherits')).toEqual(/DETACH/.test(sql) ? [] : [false]);
});

test("a killed run's build is waited for and kept, and an index of somebody else's is not taken for it", async () => {
  const database = await ownedDatabase('CREATE TABLE t (a int, b int)');
  const scripts = { '1.sql': marked('CREATE INDEX CONCURRENTLY ON t (a);') };
  const writer = await database.session('BEGIN; INSERT INTO t VALUES (1, 1)');
  let killed: unknown;
  const onConnect = (client) => {
    killed = client;
  };
  const first = database.apply(scripts, { onConnect });
  await database.blocked(/CONCURRENTLY/);
  kill(killed);
  expect(await first).toContain('connection was lost');
  const oid = "SELECT 't_a_idx'::regclass::oid";
  const before = await database.column(oid);
  const second = database.apply(scripts);
  await database.noted(/waiting/);
  await writer.query('COMMIT');
  expect([await second, await database.column(oid)]).toEqual([1, before]);

  await writer.query('BEGIN; INSERT INTO t VALUES (2, 2)');
  const other = { '2.sql': marked('CREATE INDEX CONCURRENTLY ON t (b);') };
  const third = database.apply(other, { onConnect });
  await database.blocked(/CONCURRENTLY/);
  kill(killed);
  await Promise.all([third, terminate(database)]);
  await writer.query('COMMIT; CREATE INDEX by_hand ON t (b, a)');
  expect(await database.apply(other)).toBe(1);
  expect(await database.indexes('t')).toEqual(['by_hand', 't_a_idx', 't_b_idx']);
});
