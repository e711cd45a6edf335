// Reads and dumps real databases, for the tests of the catalog's reader and of the objects' loader.
import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import { onTestFinished } from 'vitest';
import { readObjects } from '../../src/catalog/read-objects';
import { createDatabase } from '../support/database';
import { serverBinaries } from '../support/postgres-server';

export async function databaseWith(sql = '', roles = []) {
  const database = await createDatabase();
  onTestFinished(() => database.close());
  for (const role of roles)
    await database.run(
      `DO $$ BEGIN CREATE ROLE "${role}"; EXCEPTION WHEN duplicate_object OR unique_violation THEN NULL; END $$`,
    );
  await database.run(sql);
  return database;
}

/** `setup` runs first, in the same read-only transaction. */
export async function objectsOf({ client }, options = {}, setup = '') {
  await client.query(`BEGIN READ ONLY; ${setup}`);
  const query = async (text) => (await client.query({ text, rowMode: 'array' })).rows;
  return readObjects(query, options).finally(() => client.query('ROLLBACK'));
}

export function dumpOf({ url }) {
  const dump = execFileSync(join(serverBinaries(), 'pg_dump'), ['--schema-only', '--no-owner', url], {
    encoding: 'utf8',
    maxBuffer: 2 ** 26,
  });
  return dump.replace(/^(--|\\(un)?restrict).*\n/gm, '').replace(/\n+/g, '\n');
}

export async function runEach(database, statements) {
  await database.run('SET check_function_bodies = off');
  for (const sql of statements)
    await database.run(sql).catch((failure) => {
      throw new Error(`${failure.message} in: ${sql}`);
    });
}
