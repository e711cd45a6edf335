import { spawnSync } from 'node:child_process';
import { randomUUID } from 'node:crypto';
import { afterAll, beforeAll, expect, onTestFinished } from 'vitest';
import { catalogOf } from '../../support/catalog';
import { createDatabase } from '../../support/database';
import { History } from '../history';

/** Gives the function that starts a project whose tables belong to a role that is no superuser. */
export function useOwnedProjects() {
  const owner = `owner_${randomUUID().slice(0, 8)}`;
  const reader = `${owner}_reader`;
  let database: Awaited<ReturnType<typeof createDatabase>>;
  beforeAll(async () => {
    database = await createDatabase();
    await database.run(`CREATE ROLE ${owner}; CREATE ROLE ${reader}; REVOKE TEMP ON DATABASE ${database.name} FROM PUBLIC;
      ALTER SCHEMA public OWNER TO ${owner}; SET ROLE ${owner}`);
  });
  afterAll(() => database.close());
  const run = (sql) => database.run(sql.replaceAll('$reader', reader).replaceAll('$owner', owner));
  const values = async (text) => (await database.client.query({ text, rowMode: 'array' })).rows;
  const asAdmin = async (action) => {
    await run('RESET ROLE');
    try {
      return await action();
    } finally {
      await run('SET ROLE $owner');
    }
  };
  const admin = (sql) => asAdmin(() => run(sql));
  const sessionState = () =>
    values(`SELECT current_setting('search_path'), current_setting('row_security'), (SELECT concat(string_agg(
      current_setting('lazy_elephant.' || key, true), '')) FROM unnest(
        '{undo,indexes,columns,storage,defaults,inheritance}'::text[]) AS key)`);

  /** `setup` runs as the owner after the first migration, and `before` as a superuser ahead of it. */
  return async (template, setup = '', before = '') => {
    onTestFinished(() =>
      admin(`DROP PUBLICATION IF EXISTS feed; DROP SCHEMA IF EXISTS public, extensions, sales CASCADE;
        CREATE SCHEMA public AUTHORIZATION $owner`),
    );
    const history = new History();
    const plan = (next) => history.branch().generate(next, { allowDestructive: true }).sql;
    const migrate = async (next) => {
      const state = await sessionState();
      const { scripts, sql } = history.generate(next, { allowDestructive: true });
      expect(sql.match(/^(?= |DO ).{121,}/gm)).toBeNull();
      for (const { after } of scripts) await database.run(after);
      expect(await sessionState()).toEqual(state);
      return sql;
    };
    const refuse = async (next, message) => {
      const catalog = await catalogOf(database);
      await expect(database.run(plan(next))).rejects.toThrow(message);
      expect(await catalogOf(database)).toEqual(catalog);
    };
    await admin(before);
    await migrate(template);
    await run(setup);
    const [[version]] = await values("SELECT current_setting('server_version_num')::int / 10000");
    /** Row security hides nothing from this. */
    const rows = (sql) => asAdmin(() => values(sql));
    const psql = (sql) => {
      const options = ['-X', '-1', '-v', 'ON_ERROR_STOP=1', '-c', `SET ROLE ${owner}`, '-f', '-', database.url];
      return spawnSync('psql', options, { input: sql, encoding: 'utf8' });
    };
    return { psql, plan, migrate, refuse, run, admin, rows, version, catalog: () => catalogOf(database) };
  };
}
