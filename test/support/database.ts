import { randomUUID } from 'node:crypto';
import pg from 'pg';
import { inject } from 'vitest';

/** An empty database on the test server. Close it when done; the server's end removes it. */
export async function createDatabase() {
  const port = inject('postgresPort');
  const urlOf = (database) => `postgres://postgres:postgres@127.0.0.1:${port}/${database}`;
  const name = `test_${randomUUID().replaceAll('-', '')}`;
  const administer = async (sql) => {
    const admin = new pg.Client(urlOf('postgres'));
    await admin.connect();
    await admin.query(sql).finally(() => admin.end());
  };
  await administer(`CREATE DATABASE ${name}`);
  const client = new pg.Client(urlOf(name));
  await client.connect();
  return {
    name,
    client,
    url: urlOf(name),
    npgsql: `Host=127.0.0.1;Port=${port};Username=postgres;Password=postgres;Database=${name}`,
    run: (sql) => client.query(sql),
    rows: async (sql, values = []) => (await client.query(sql, values)).rows,
    close: () => client.end(),
    /** Closes it too. For a run that makes so many that they would fill the disk. */
    drop: () => client.end().then(() => administer(`DROP DATABASE ${name} WITH (FORCE)`)),
  };
}
