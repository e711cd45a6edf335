// Compares a live database with what its migrations make in the engine.
import { readObjects } from '../catalog/read-objects';
import type { Query } from '../catalog/reading';
import { EngineStopped, ownerRole, type StartEngine } from '../engine/engine';
import { startOwnerEngine } from '../engine/start-engine';
import type { DatabaseObject } from '../schema/database-objects';
import type { QualifiedName } from '../schema/model';
import { quoteName } from '../schema/names/quoting';
import { type Difference, findDifferences, objectOf, withoutParts } from './compare/differences';
import { mendingSql } from './compare/mending-sql';
import { needsValue } from './compare/mends';
import { Respeller } from './compare/respeller';
import { readUnenforcedKeys } from './compare/unenforced-keys';
import { doubtfulKeys } from './replay/doubts';
import { withEarlierSettings } from './replay/earlier-settings';
import { HistoryReplay, type ReplayFault, type ReplayFile, type Settings } from './replay/history-replay';
import { statementsOfObjects } from './replay/outside-objects';

export interface LiveDatabase {
  readonly objects: readonly DatabaseObject[];
  /** The major version. */
  readonly version: number;
  /** The role that its migrations are taken to have run as. */
  readonly migrator: string;
  /** The names of its own functions that its version does not have built in. The engine may, as it does `uuidv7`. */
  readonly ownFunctions: readonly string[];
  /** Those that decide what a migration's names and times mean. */
  readonly settings: Settings;
  /** The same, as they would be if no database or role had any of its own. */
  readonly builtInSettings: Settings;
}

export type AppliedMigration = Pick<ReplayFile, 'name' | 'text'> & Partial<ReplayFile>;

export interface VerifyOptions {
  /** Whether another tool owns this table or enum now. */
  isUnmanaged?(name: QualifiedName): boolean;
  /** Some migration was only recorded, so the database is older than it. */
  readonly isBaselined?: boolean;
  progress?(done: number): void;
}

export interface DatabaseVerdict {
  /** Without the parts of what is missing as a whole. */
  readonly differences: readonly Difference[];
  /** SQL that would remove the differences. */
  readonly mend: string;
  /** What only the database has, and does no harm. */
  readonly others: readonly DatabaseObject[];
  /** The statements that the engine could not run. What they might have changed is not compared. */
  readonly unverified: readonly ReplayFault[];
  /** The keys of what differs, but may do so only because of those. */
  readonly undecided: readonly string[];
}

/** The caller holds a transaction, whose settings this changes. */
export async function readLiveDatabase(query: Query): Promise<LiveDatabase> {
  const [[version, path, timezone, datestyle, serverZone, role] = []] = await query(`SELECT
    ${['server_version_num', 'search_path', 'timezone', 'datestyle', 'log_timezone'].map((name) => `pg_catalog.current_setting('${name}')`).join(', ')},
    COALESCE((SELECT pg_catalog.pg_get_userbyid(nspowner) FROM pg_catalog.pg_namespace WHERE nspname = 'lazy_elephant'), current_user)::text`);
  const migrator = role ?? '';
  const functions = await query(`SELECT proname FROM pg_catalog.pg_proc WHERE oid >= 16384
    EXCEPT SELECT proname FROM pg_catalog.pg_proc WHERE oid < 16384`);
  const searched = [path?.replace('"$user"', () => quoteName(migrator)), 'public'].filter(
    (part) => part && part !== '""',
  );
  return {
    objects: [...(await readObjects(query, { migrator, owners: 'other' })), ...(await readUnenforcedKeys(query))],
    version: Math.floor(Number(version) / 10_000),
    migrator,
    ownFunctions: functions.map(([name]) => name ?? ''),
    settings: { search_path: searched.join(', '), timezone: timezone ?? 'UTC', datestyle: datestyle ?? 'ISO' },
    // `initdb` gives the log and the sessions one time zone, and only the log's cannot be set for a database.
    builtInSettings: {
      search_path: `${quoteName(migrator)}, public`,
      timezone: serverZone ?? 'UTC',
      datestyle: 'ISO, MDY',
    },
  };
}

/** Who holds these depends on who ran the migrations, or on the versions of the server and its extensions. */
function isIncomparableGrant({ kind, key, parent = '', facts }: DatabaseObject, live: LiveDatabase): boolean {
  if (kind !== 'grant') return false;
  if (parent.startsWith('extension ') || (key === 'grant to PUBLIC on schema public' && live.version < 15)) return true;
  const owner = live.objects.find((each) => each.key === `setting owner on ${parent}`)?.facts?.value ?? live.migrator;
  if (['CURRENT_USER', quoteName(live.migrator), quoteName(owner)].includes(facts?.grantee ?? '')) return true;
  const isAlike = (other: DatabaseObject): boolean =>
    other.key !== key &&
    other.parent === (parent || undefined) &&
    other.facts?.default === facts?.default &&
    other.facts?.grantee === facts?.grantee;
  return facts?.default !== undefined && live.objects.some(isAlike);
}

/** Of what only the database has: whether it changes what the application can read or write in one of our tables. */
function matters(object: DatabaseObject, ours: ReadonlySet<string>): boolean {
  const { kind, parent = '', facts, sql } = object;
  if (!ours.has(parent)) return false;
  if (kind === 'column') return needsValue(object);
  if (kind === 'index') return sql.startsWith('CREATE UNIQUE');
  if (kind === 'setting') return /row level security$|^firing$/.test(facts?.setting ?? '');
  return kind === 'constraint' || kind === 'trigger' || kind === 'policy' || kind === 'rule';
}

/** It keeps its engines, so that a longer history costs only its new files. Close it when done. */
export class DatabaseVerifier {
  /** After `compare`, the engine as the migrations leave it. */
  replay: HistoryReplay | undefined;
  private readonly respeller: Respeller;

  constructor(private readonly start: StartEngine = startOwnerEngine) {
    this.respeller = new Respeller(start);
  }

  /** Reads the database in a read-only transaction of its own, and compares it. */
  async verify(
    migrations: readonly AppliedMigration[],
    query: Query,
    options?: VerifyOptions,
  ): Promise<DatabaseVerdict> {
    await query('BEGIN ISOLATION LEVEL REPEATABLE READ READ ONLY');
    const live = await readLiveDatabase(query).finally(() => query('ROLLBACK'));
    return this.compare(migrations, live, options);
  }

  async compare(
    migrations: readonly AppliedMigration[],
    live: LiveDatabase,
    options: VerifyOptions = {},
  ): Promise<DatabaseVerdict> {
    const files = migrations.map(
      (file): ReplayFile => ({ path: file.name, origin: 'edited', ...file, isTrusted: true }),
    );
    let closest = await this.compareFiles(files, live, options);
    for (const other of closest.differences.length > 0 ? withEarlierSettings(files, live.builtInSettings) : []) {
      const verdict = await this.compareFiles(other, live, options);
      if (verdict.differences.length < closest.differences.length) closest = verdict;
      if (closest.differences.length === 0) break;
    }
    return closest;
  }

  private async compareFiles(
    files: readonly ReplayFile[],
    live: LiveDatabase,
    options: VerifyOptions,
  ): Promise<DatabaseVerdict> {
    const replay = await this.replayed(files, live, options);
    const actual = live.objects;
    const expected = (await replay.objects(actual)).map((object) => asRunBy(live.migrator, object));
    const catalogs = { expected, actual };
    const found = await findDifferences(catalogs, this.respeller, { refinements: options.isBaselined }).catch(
      async (thrown: unknown) => {
        if (!(thrown instanceof EngineStopped)) throw thrown;
        return (await replay.unlessStopped(() => Promise.reject(thrown))) ?? [];
      },
    );
    const unmanaged = expected.filter((each) => /^(table|enum)$/.test(each.kind) && options.isUnmanaged?.(each));
    const foreign = new Set(unmanaged.map(({ key }) => key));
    for (const { key, parent = '' } of [...expected, ...actual]) if (foreign.has(parent)) foreign.add(key);
    const doubtful = doubtfulKeys(replay.doubts, expected, actual);
    // Their triggers have other names on each server, so a key that a migration turns off is not compared.
    const unenforced = await replay.unlessStopped(() =>
      readUnenforcedKeys(async (sql) => (await replay.session.run(sql)).rows),
    );
    const allowed = new Set(unenforced?.map(({ key }) => key));
    const ours = new Set(expected.map(({ key }) => key));
    const counts = (each: Difference): boolean =>
      !foreign.has(each.key) &&
      !allowed.has(each.key) &&
      (each.state === 'extra' ? matters(each.actual, ours) : !isIncomparableGrant(each.expected, live));
    const counted = found.filter(counts);
    const differences = counted.filter(({ key }) => !doubtful.has(key));
    const others = found.filter((each) => each.state === 'extra' && !counts(each) && !doubtful.has(each.key));
    return {
      differences: withoutParts(differences),
      mend: mendingSql(differences, catalogs),
      others: withoutParts(others)
        .map(objectOf)
        .filter(({ key, facts }) => !allowed.has(key) && facts?.setting !== 'owner' && facts?.setting !== 'owned by'),
      unverified: [...replay.skipped, ...(differences.length < counted.length ? replay.uncertain : [])],
      undecided: withoutParts(counted.filter(({ key }) => doubtful.has(key))).map(({ key }) => key),
    };
  }

  async close(): Promise<void> {
    await Promise.all([this.replay?.session.close(), this.respeller.close()]);
    this.replay = undefined;
  }

  private async replayed(
    files: readonly ReplayFile[],
    live: LiveDatabase,
    { progress }: VerifyOptions,
  ): Promise<HistoryReplay> {
    if (!this.replay?.leadsTo(files) || this.replay.isStopped) {
      await this.replay?.session.close();
      this.replay = new HistoryReplay(await this.start());
    }
    // The database itself shows best what is made elsewhere.
    this.replay.outside.offer(statementsOfObjects(live.objects));
    this.replay.settings = live.settings;
    await this.replay.session.hideFunctions(live.ownFunctions);
    await this.replay.run(files, progress);
    return this.replay;
  }
}

/** A policy for CURRENT_USER is one for whoever ran the migration. */
function asRunBy(migrator: string, object: DatabaseObject): DatabaseObject {
  if (object.kind !== 'policy' || !object.facts?.roles?.includes(ownerRole)) return object;
  const renamed = (sql = ''): string => sql.replace(ownerRole, () => quoteName(migrator));
  return { ...object, sql: renamed(object.sql), replace: renamed(object.replace) };
}
