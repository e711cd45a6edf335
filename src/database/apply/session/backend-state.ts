// Notes the session state of a pooler's backend, and puts it back once a file has run. DISCARD ALL would also wipe what
// the pooler has set up there: its `connect_query`, and the prepared statements of other clients.
import { quoteText } from '../../../schema/names/quoting';
import type { SqlRunner } from './sql-runner';

/** One piece of state, with the statement that removes it and, if there is one, that which makes it. */
interface Item {
  readonly remove: string | null;
  readonly make: string | null;
}

export interface BackendState {
  readonly identity: { readonly user: string; readonly role: string };
  readonly customSettings: readonly string[];
  readonly items: readonly Item[];
  /** The file can change what no view of the server shows. */
  readonly isOpaque: boolean;
}

const customSetting = String.raw`(?:set_config\s*\(\s*'+|set\s+(?:session\s+|local\s+)?)("?\w+"?(?:\."?\w+"?)+)`;

/** No view lists a setting such as `app.tenant`, so its name is looked for in the file and in every routine. */
async function customSettingsIn(session: SqlRunner, text: string): Promise<string[]> {
  const inRoutines = await session.rows<{ name: string }>(
    `SELECT DISTINCT found[1] AS name FROM pg_catalog.pg_proc, regexp_matches(prosrc, ${quoteText(customSetting)}, 'gi') AS found
     WHERE oid >= 16384`,
  );
  const inFile = [...text.matchAll(new RegExp(customSetting, 'gi'))].map(([, name = '']) => name);
  return [...new Set([...inFile, ...inRoutines.map(({ name }) => name)].map((name) => name.replaceAll('"', '')))];
}

/** The guards of generated files keep their notes in such settings. Nobody can mind that an empty one is left. */
const isGuards = `starts_with(name, 'lazy_elephant.')`;

function readItems(session: SqlRunner, customSettings: readonly string[]): Promise<Item[]> {
  return session.rows<Item>(`
    SELECT format('RESET %I', name) AS remove, format('SELECT set_config(%L, %L, false)', name, setting) AS make
      FROM pg_catalog.pg_settings WHERE source = 'session' AND name !~ '^transaction_(isolation|read_only|deferrable)'
    UNION ALL SELECT CASE WHEN ${isGuards} THEN 'RESET ' || name END,
        format('SELECT set_config(%L, %L, false)', name, current_setting(name, true))
      FROM unnest(ARRAY[${customSettings.map(quoteText).join(', ')}]::text[]) AS name
      WHERE current_setting(name, true) <> '' OR current_setting(name, true) = '' AND NOT ${isGuards}
    UNION ALL SELECT format('DEALLOCATE %I', name), NULL FROM pg_catalog.pg_prepared_statements
    UNION ALL SELECT format('CLOSE %I', name), NULL FROM pg_catalog.pg_cursors WHERE is_holdable
    UNION ALL SELECT format('UNLISTEN %I', name), NULL FROM pg_listening_channels() AS name
    UNION ALL SELECT format('DROP %s IF EXISTS %s CASCADE', object.type, object.identity), NULL
      FROM pg_catalog.pg_depend, pg_identify_object(classid, objid, 0) AS object
      WHERE refclassid = 'pg_catalog.pg_namespace'::regclass AND refobjid = pg_my_temp_schema()
    UNION ALL SELECT format('SELECT pg_advisory_unlock%s(%s)', CASE mode WHEN 'ShareLock' THEN '_shared' END,
        CASE objsubid WHEN 1 THEN format('%L::int8', (classid::int8 << 32) | objid::int8)
        ELSE format('%L::int4, %L::int4', classid::int4, objid::int4) END), NULL
      FROM pg_catalog.pg_locks WHERE locktype = 'advisory' AND pid = pg_backend_pid()`);
}

export function readIdentity(session: SqlRunner): Promise<BackendState['identity']> {
  return session.value(`json_build_object('user', session_user, 'role', current_setting('role'))`);
}

/** `text` is all the SQL that is about to run. */
export async function readBackendState(session: SqlRunner, text: string): Promise<BackendState> {
  const customSettings = await customSettingsIn(session, text);
  return {
    identity: await readIdentity(session),
    customSettings,
    items: await readItems(session, customSettings),
    isOpaque: /set_config\s*\((?!\s*'+[\w.]+'+\s*,)|\bload\s+'|\bsetseed\s*\(|\bdblink_connect|'\s*set\s+(%|')/i.test(
      text,
    ),
  };
}

/** A lock that was taken several times is given up once in each round. */
const mostRounds = 10;

/** False if the state cannot be put back: a custom setting, for one, never becomes undefined again. */
export async function restoreBackendState(session: SqlRunner, before: BackendState): Promise<boolean> {
  if (before.isOpaque) return false;
  const { user, role } = await readIdentity(session);
  if (user !== before.identity.user) await session.run(`SET SESSION AUTHORIZATION ${quoteText(before.identity.user)}`);
  if (user !== before.identity.user || role !== before.identity.role) {
    await session.run(`SET ROLE ${quoteText(before.identity.role)}`);
  }
  const without = (items: readonly Item[], others: readonly Item[]): Item[] =>
    items.filter((item) => !others.some(({ remove, make }) => remove === item.remove && make === item.make));
  for (let round = 0; round < mostRounds; round++) {
    const items = await readItems(session, before.customSettings);
    const [added, lost] = [without(items, before.items), without(before.items, items)];
    if (added.length + lost.length === 0) return true;
    const statements = [...added.map(({ remove }) => remove), ...lost.map(({ make }) => make)];
    if (statements.every((statement) => statement === null)) return false;
    // UNLISTEN acts only at a commit.
    await session.run(...statements.filter((statement) => statement !== null), 'COMMIT AND CHAIN');
  }
  return false;
}
