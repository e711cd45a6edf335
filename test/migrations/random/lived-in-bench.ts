// The databases of the random sequences: one whose owner is no superuser, and one to try schema.sql in.
import pg from 'pg';
import { applyFiles } from '../../../src/database/apply';
import { catalogOf } from '../../support/catalog';
import { createDatabase } from '../../support/database';
import { runObserved } from '../online/observed-locks';
import { outsideSchema } from './world/kinds';

const settings = "SET TIME ZONE 'UTC'; SET jit = off; SET random_page_cost = 0.1; SET synchronous_commit = off";
const silent = { waiting() {}, started() {}, finished() {} };

/** Extensions are compared apart, since none is ever dropped. */
function templateObjects(catalog) {
  const isKnown = (key) => !/^extension |[ .]x_(\d|outside)/.test(key);
  return Object.fromEntries(Object.entries(catalog).filter(([key]) => isKnown(key)));
}

export async function createLivedInBench() {
  const [database, scratch] = await Promise.all([createDatabase(), createDatabase()]);
  const { client } = database;
  const [owner, reader] = [`${database.name}_owner`, `${database.name}_reader`];
  const emptySchemas = `CREATE SCHEMA public AUTHORIZATION ${owner}`;
  await database.run(`CREATE ROLE ${owner} LOGIN PASSWORD 'postgres'; CREATE ROLE ${reader};
    ALTER DATABASE ${database.name} OWNER TO ${owner}; ALTER ROLE ${owner} SET TIME ZONE 'UTC';
    DROP SCHEMA public; ${emptySchemas}; ${settings}; SET LOCAL ROLE ${owner}; ${outsideSchema}`);
  await scratch.run(`CREATE EXTENSION citext; CREATE EXTENSION fuzzystrmatch; ${settings}`);
  const ownerClient = new pg.Client(database.url.replace('//postgres:', `//${owner}:`));
  await ownerClient.connect();
  let latest = { sql: undefined, catalog: undefined };

  /** Runs the statements in one round trip, as a superuser, and gives each one's rows as arrays. */
  const all = async (statements) =>
    [await client.query({ text: statements.join(';\n'), rowMode: 'array' })].flat().map(({ rows }) => rows);
  /** One session serves both roles, since each further one has to read every changed catalog row again. */
  const asOwner = async (work) => {
    await client.query(`SET SESSION AUTHORIZATION ${owner}`);
    try {
      return await work();
    } finally {
      await client.query('RESET SESSION AUTHORIZATION');
    }
  };
  return {
    owner,
    reader,
    all,
    async verify(checks) {
      const results = await all(checks.map(({ sql }) => sql));
      for (const [index, { verify }] of checks.entries()) verify(results[index]);
    },
    /** Each runs a file as the owner, and gives the marks that disagree with what PostgreSQL did. */
    runners: {
      plain: ({ text }) => asOwner(() => client.query(text).then(() => [])),
      observed: ({ text }) => asOwner(() => runObserved(client, text, { ignores: (name) => name.startsWith('x_') })),
      apply: (file) => applyFiles(ownerClient, [file], silent).then(() => []),
    },
    async catalog() {
      const catalog = await catalogOf(database);
      const extensions = Object.keys(catalog).flatMap((key) => /^extension (.*)/.exec(key)?.[1] ?? []);
      return { objects: templateObjects(catalog), extensions };
    },
    async freshCatalog(sql) {
      if (latest.sql === sql) return latest.catalog;
      try {
        await scratch.run(`BEGIN; ${sql}`);
        latest = { sql, catalog: templateObjects(await catalogOf(scratch)) };
        return latest.catalog;
      } finally {
        await scratch.run('ROLLBACK');
      }
    },
    async reset() {
      await ownerClient.query('ROLLBACK');
      const [drops] = await all([
        `SELECT 'DROP PUBLICATION ' || pubname FROM pg_publication
        UNION ALL SELECT 'DROP TABLE IF EXISTS ' || oid::regclass || ' CASCADE' FROM pg_class
          WHERE oid >= 16384 AND relkind = 'r' AND relname ~ '^x_\\d'
        UNION ALL SELECT 'DROP SCHEMA ' || string_agg(quote_ident(nspname), ', ') || ' CASCADE' FROM pg_namespace
          WHERE nspname !~ '^(pg_|information_schema|x_outside)'`,
      ]);
      await all([...drops.flat(), emptySchemas, 'DELETE FROM x_outside.log']);
    },
    async close() {
      await Promise.all([ownerClient.end(), database.drop(), scratch.drop()]);
    },
  };
}
