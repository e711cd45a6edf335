// Chooses which of PostgreSQL's installed files the engine carries, in parts that are each unpacked on first use.
import { extensionFiles, installedFiles } from './pglite.mjs';

const extensions = `bloom btree_gin btree_gist citext cube dict_int earthdistance fuzzystrmatch hstore intarray isn lo ltree
  pg_stat_statements pg_trgm pgcrypto seg spi tablefunc tcn tsm_system_rows tsm_system_time unaccent uuid-ossp vector`;

// The libraries that convert encodings are left out: they call functions that PGlite's server does not export.
const parts = {
  start: /\/bin\/postgres$|\/timezonesets\/Default$|\/timezone\/UTC$/,
  plpgsql: /\/plpgsql\b/,
  icu: /\/icudt\w+\//,
  zones: /\/timezone\//,
  text: /\/dict_snowball\.so$|\.stop$/,
};

function adapted(path, bytes) {
  // The role is no superuser.
  if (path.endsWith('.control')) return Buffer.from(`${bytes}\ntrusted = true\n`);
  // pgcrypto's library holds all of OpenSSL, and would add a quarter to the payload. Only its signatures matter here.
  if (/pgcrypto--.*\.sql$/.test(path))
    return Buffer.from(
      String(bytes).replace(
        /AS 'MODULE_PATHNAME', '\w+'\s+LANGUAGE C\b/g,
        "AS 'BEGIN RETURN NULL; END' LANGUAGE plpgsql",
      ),
    );
  return bytes;
}

export function installationParts() {
  const installed = installedFiles();
  const partOf = (path) => Object.keys(parts).find((name) => parts[name].test(path));
  const extended = extensions
    .split(/\s+/)
    .flatMap(extensionFiles)
    .filter(([path]) => /\.(so|sql|control|rules)$/.test(path) && !path.endsWith('/pgcrypto.so'))
    .map(([path, bytes]) => [path, adapted(path, bytes)])
    .sort(([a], [b]) => (a < b ? -1 : 1));
  return {
    ...Object.fromEntries(
      Object.keys(parts).map((name) => [name, installed.filter(([path]) => partOf(path) === name)]),
    ),
    extensions: extended,
  };
}
