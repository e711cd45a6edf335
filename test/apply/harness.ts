// Runs migrations in the test's own process, as an owner who is no superuser.
import pg from 'pg';
import { expect, inject, onTestFinished, vi } from 'vitest';
import { applyFiles } from '../../src/database/apply';
import { connect } from '../../src/database/connection';
import { noTransactionMark } from '../../src/migrations/no-transaction';
import { formatDiagnostic } from '../../src/project/report';
import { createDatabase } from '../support/database';

export const marked = (...lines) => [noTransactionMark, ...lines].join('\n');
export const until = (check) => vi.waitFor(check, { timeout: 60_000, interval: 10 });

/** From texts by name. Files that are made already pass through. */
export function filesOf(scripts) {
  return Array.isArray(scripts) ? scripts : Object.entries(scripts).map(([name, text]) => ({ name, path: name, text }));
}

/** `setUp` runs as the owner, who has the role and the database of the same `name`. */
export async function ownedDatabase(setUp = '') {
  const admin = await createDatabase();
  const { name } = admin;
  await admin.run(`CREATE ROLE ${name} LOGIN PASSWORD 'secret'; ALTER DATABASE ${name} OWNER TO ${name}`);
  const urlAt = (port) => `postgres://${name}:secret@127.0.0.1:${port}/${name}?sslmode=disable`;
  const url = urlAt(inject('postgresPort'));
  const clients = [admin.client];
  onTestFinished(() => Promise.all(clients.map((client) => client.end())));
  const session = async (sql = '', at = url) => {
    const client = new pg.Client({ connectionString: at, application_name: 'shop' }).on('error', () => {});
    clients.push(client);
    await client.connect();
    await client.query(sql);
    return client;
  };
  const owner = await session(setUp);
  const column = async (sql) => (await admin.rows(sql)).map((row) => Object.values(row)[0]);
  const notes = [];
  return {
    name,
    admin,
    url,
    urlAt,
    session,
    column,
    notes,
    run: (sql) => owner.query(sql),
    noted: (pattern) => until(() => expect(notes.join('\n')).toMatch(pattern)),
    recorded: () => column('SELECT name FROM lazy_elephant.migrations ORDER BY applied_at'),
    /** The valid ones by name, and the others with a `!`. */
    indexes: (table) =>
      column(`SELECT indexrelid::regclass || CASE WHEN indisvalid THEN '' ELSE '!' END FROM pg_index
        WHERE indrelid = '${table}'::regclass ORDER BY 1`),
    /** Until a statement that matches waits for a lock. */
    blocked: (pattern) =>
      until(async () => {
        const waiting = `SELECT query FROM pg_stat_activity WHERE datname = '${name}' AND wait_event_type = 'Lock'`;
        expect((await column(waiting)).join('\n')).toMatch(pattern);
      }),
    /** Gives the number of files applied, or the error as the user would read it. */
    async apply(scripts, { at = url, onConnect = () => {}, ...limits } = {}) {
      const client = await connect(at);
      onConnect(client);
      const listener = { note: (text) => notes.push(text), waiting: (holder) => notes.push(`waiting for ${holder}`) };
      try {
        return await applyFiles(client, filesOf(scripts), listener, limits);
      } catch (failure) {
        if (!failure.diagnostic) throw failure;
        return formatDiagnostic(failure.diagnostic);
      } finally {
        await client.end();
      }
    },
  };
}

/** To the server, a killed process is a socket that closes. */
export function kill(client) {
  client.openAnother = () => Promise.reject(new Error('killed'));
  client.connection.stream.destroy();
}
