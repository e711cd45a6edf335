import { expect, test } from 'vitest';
import { parseDuration } from '../../src/database/apply/locks/durations';
import { LockRetries } from '../../src/database/apply/locks/lock-retries';
import { migratingProject } from '../migrations/project';
import { marked, ownedDatabase, until } from './harness';

const tables = 'CREATE TABLE t (a int); CREATE TABLE log (entry text);';
const reading = 'BEGIN; SELECT FROM t';
const alter = "INSERT INTO log VALUES ('once'); ALTER TABLE t ADD b int;";

test.for([
  ['an ordinary file', alter],
  ['a marked file', marked(alter)],
  ["a file with pg_dump's settings", `SET lock_timeout = 0; ${alter}`],
  ['a marked file that resets everything', marked('RESET ALL;', alter)],
])('%s lets readers pass, names who blocks it, and tries again', async ([, text]) => {
  const database = await ownedDatabase(tables);
  const blocker = await database.session(`${reading} /* one\n\x1b[2J two */`);
  const applied = database.apply({ '1.sql': text }, { lockTimeout: 200 });
  await database.blocked(/ALTER/);
  await database.run('SELECT FROM t');
  const facts = `user ${database.name}, application shop, idle in transaction, transaction open for \\d+s`;
  await database.noted(
    new RegExp(`1.sql:\\d is blocked by pid ${blocker.processID} \\(${facts}, query: .* one \\[2J two \\*/\\)`),
  );
  await blocker.query('COMMIT');
  expect([await applied, await database.column('TABLE log')]).toEqual([1, ['once']]);
});

test('it gives up when the time is over, and names the likely blocker without a second connection', async () => {
  const database = await ownedDatabase(tables);
  const blocker = await database.session(reading);
  await database.admin.run(`ALTER ROLE ${database.name} CONNECTION LIMIT 3`);
  const project = migratingProject('', { '1.sql': alter });
  const options = ['--connection', database.url, '--lock-timeout', '50ms', '--retry-for', '0.2s'];
  expect(await project.cli(['apply', ...options])).toMatchObject({
    code: 2,
    stdout: expect.stringContaining('Trying again in'),
    stderr: expect.stringMatching(
      new RegExp(`1.sql:1:34: .* tries, and was not applied.*perhaps pid ${blocker.processID} `),
    ),
  });
  expect(await database.column('TABLE log')).toEqual([]);
});

test("a deadlock's victim tries again", async () => {
  const database = await ownedDatabase(tables);
  await database.admin.run(`ALTER ROLE ${database.name} SET deadlock_timeout = '50ms'`);
  await database.admin.run("SET deadlock_timeout = '1min'; BEGIN; LOCK t");
  await database.run('SELECT pg_advisory_lock(1)');
  const text = `LOCK log; SELECT pg_advisory_xact_lock(1); ${alter}`;
  const applied = database.apply({ '1.sql': text }, { lockTimeout: 0 });
  const waiters = (count) =>
    until(async () => {
      const waiting = `SELECT FROM pg_locks JOIN pg_database d ON d.oid = database WHERE NOT granted AND datname = '${database.name}'`;
      expect((await database.run(waiting)).rowCount).toBe(count);
    });
  await waiters(1);
  const other = database.admin.run('LOCK log; COMMIT');
  await waiters(2);
  await database.run('SELECT pg_advisory_unlock(1)');
  await other;
  expect([await applied, await database.column('TABLE log')]).toEqual([1, ['once']]);
  expect(database.notes.join()).toContain('was in a deadlock');
});

test("an index build outwaits every timeout of the role's, and says for whom it waits", async () => {
  const database = await ownedDatabase(tables);
  const writer = await database.session('BEGIN; INSERT INTO t VALUES (1)');
  for (const setting of ['statement_timeout', 'lock_timeout', 'idle_in_transaction_session_timeout']) {
    await database.admin.run(`ALTER ROLE ${database.name} SET ${setting} = '1s'`);
  }
  const settings = ['statement_timeout', 'lock_timeout', 'idle_in_transaction_session_timeout']
    .map((name) => `current_setting('${name}')`)
    .join(', ');
  const text = marked('CREATE INDEX CONCURRENTLY i ON t (a);', `INSERT INTO log VALUES (concat_ws(' ', ${settings}));`);
  const applied = database.apply({ '1.sql': text }, { retryFor: 0 });
  await database.noted(new RegExp(`1.sql:2 waits for pid ${writer.processID} `));
  await writer.query('SELECT pg_sleep(0.2); COMMIT');
  expect([await applied, await database.column('TABLE log')]).toEqual([1, ['1s 500ms 30s']]);
});

test("a file's own lock timeout holds", async () => {
  const database = await ownedDatabase(tables);
  const note = "INSERT INTO log VALUES (current_setting('lock_timeout'));";
  await database.apply({ '1.sql': `${note} SET lock_timeout = '1min'; ${note}`, '2.sql': note });
  expect(await database.column('TABLE log')).toEqual(['2s', '1min', '2s']);
});

test('a DO that has committed is not started again unasked', async () => {
  const database = await ownedDatabase(tables);
  await database.session(reading);
  const text = marked("DO $$ BEGIN INSERT INTO log VALUES ('once'); COMMIT; LOCK t; END $$");
  expect(await database.apply({ '1.sql': text }, { lockTimeout: 50 })).toContain('it will run from its start');
  expect(await database.column('TABLE log')).toEqual(['once']);
});

test('autovacuum is named, with what makes it give way', async () => {
  const watcher = { during: ({ onBlocked }) => onBlocked([{ pid: 7, isAutovacuum: true }]) };
  const retries = new LockRetries(watcher, { retryFor: 0 }, {});
  retries.watch();
  const failure = { file: { name: '1.sql', text: '' }, place: '1.sql' };
  await expect(retries.pauseAfter(failure)).rejects.toMatchObject({
    diagnostic: {
      message: expect.stringContaining('pid 7 (autovacuum)'),
      hint: expect.stringContaining('deadlock_timeout'),
    },
  });
});

test('a time needs its unit', () => {
  const times = ['0', '250ms', '1.5s', '5min', '2h'].map((text) => parseDuration('retry-for', text));
  expect(times).toEqual([0, 250, 1500, 300_000, 7_200_000]);
  for (const text of ['5', '-1s', 'soon', '', '1000h'])
    expect(() => parseDuration('retry-for', text)).toThrow('not a time');
});
