// Runs initdb under PGlite, and trims the result to one small database that was shut down cleanly.
import { pathToFileURL } from 'node:url';
import { pglitePath } from './pglite.mjs';

const dataDirectory = '/pglite/data';
const pageSize = 8192;

const statements = [
  // The role that the SQL runs as takes the usual name, so that `OWNER TO postgres` works.
  "UPDATE pg_authid SET rolname = 'lazy_elephant_engine' WHERE oid = 10",
  'CREATE ROLE postgres CREATEROLE BYPASSRLS',
  'GRANT pg_read_all_data, pg_write_all_data, pg_read_all_settings TO postgres',
  'ALTER DATABASE postgres OWNER TO postgres',
  "DELETE FROM pg_database WHERE datname <> 'postgres'",
  'DELETE FROM pg_description',
  'DELETE FROM pg_shdescription',
  'DELETE FROM pg_statistic',
  'TRUNCATE information_schema.sql_features',
  'VACUUM (FULL, FREEZE)',
  'VACUUM (FREEZE)',
  // Leaves the last checkpoint alone in its segment.
  'SELECT pg_switch_wal()',
];

/** Folders have no content. */
function walk(FS, path) {
  if (!FS.isDir(FS.stat(path).mode)) return [[path, Buffer.from(FS.readFile(path))]];
  const names = FS.readdir(path).filter((name) => !name.startsWith('.'));
  return [[path], ...names.sort().flatMap((name) => walk(FS, `${path}/${name}`))];
}

function withoutEmptyPages(bytes) {
  return bytes.subarray(0, Math.ceil((bytes.findLastIndex((byte) => byte !== 0) + 1) / pageSize) * pageSize);
}

export async function dataFiles() {
  const { PGlite } = await import(pathToFileURL(pglitePath('index.js')));
  const server = await PGlite.create({
    initDbStartParams: ['--wal-segsize=1', '--no-data-checksums'],
    startParams: [
      ...PGlite.defaultStartParams,
      '-c',
      'wal_recycle=off',
      '-c',
      'wal_level=minimal',
      '-c',
      'max_wal_senders=0',
    ],
  });
  for (const statement of statements) await server.exec(statement);
  const { rows } = await server.query(
    'SELECT oid, pg_walfile_name(pg_current_wal_insert_lsn()) AS segment FROM pg_database',
  );
  const [{ oid, segment }] = rows;
  const { FS } = server.Module;
  await server.close();

  const unneeded = new RegExp(
    `/base/(?!${oid}\\b)|/pg_wal/(?!${segment})\\d|_fsm$|_vm$|/pg_internal\\.init$|/postmaster\\.`,
  );
  return walk(FS, dataDirectory)
    .filter(([path]) => !unneeded.test(path))
    .map(([path, bytes]) => {
      if (path.endsWith('/pg_hba.conf')) return [path, Buffer.from('local all all trust\n')];
      // The settings are in src/engine/worker/settings.ts.
      if (path.endsWith('.conf')) return [path, Buffer.alloc(0)];
      return [path, path.endsWith(segment) ? withoutEmptyPages(bytes) : bytes];
    });
}
