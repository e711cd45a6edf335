// The one reader of what a database holds, for the engine and for servers from PostgreSQL 13 on. It only reads
// pg_catalog, with a fixed number of queries.
import type { DatabaseObject } from '../schema/database-objects';
import { quoteName } from '../schema/names/quoting';
import { compareText } from '../syntax/source';
import { Dependencies } from './dependencies';
import { readAggregates } from './kinds/aggregates';
import { readColumns } from './kinds/columns';
import { readComments } from './kinds/comments';
import { readConstraints } from './kinds/constraints';
import { readGrants } from './kinds/grants';
import { addRelations, readRelations } from './kinds/relations';
import { readRoutines } from './kinds/routines';
import { readSchemas } from './kinds/schemas';
import { addSequences, readSequences } from './kinds/sequences';
import { readTableParts } from './kinds/table-parts';
import { readTypes } from './kinds/types';
import { readPublished } from './others/published';
import { readOthers } from './others/read-others';
import { type Entry, type Query, Reading } from './reading';

export interface ReadOptions {
  /** Only what is in these, and what is in none, such as casts. Extensions are always read. `needs` may name the rest. */
  readonly schemas?: readonly string[];
  /** Adds the setting `owner` to what the migrator does not own, or to `all` that has an owner. */
  readonly owners?: 'other' | 'all';
  /** The role that SQL calls CURRENT_USER. By default it is the owner of the migrations' history, or else the reader. */
  readonly migrator?: string;
  /** Whether a sequence that this transaction made is a free one, even if a column uses and owns it as a serial does. */
  isFreeSequence?(transaction: number): boolean;
}

export interface MadeObject {
  readonly object: DatabaseObject;
  /** The transaction that made it. A grant has the last one that changed its subject, and a setting has none. */
  readonly transaction?: number;
}

/** All that PostgreSQL's spelling of a name or a constant depends on. */
const settings = {
  search_path: '',
  quote_all_identifiers: 'off',
  standard_conforming_strings: 'on',
  datestyle: 'ISO, MDY',
  intervalstyle: 'postgres',
  timezone: 'UTC',
  extra_float_digits: '3',
  bytea_output: 'hex',
  jit: 'off',
};

/** The order of what needs no other. Casts and operator classes come early, since nothing is recorded to need them. */
const stages = [
  ...['schema', 'extension', 'enum', 'domain', 'type', 'sequence', 'function', 'procedure', 'aggregate', 'other'],
  ...['table', 'column', 'sequence of column', 'partition', 'constraint', 'index', 'part of partition'],
  ...['view', 'materialized view', 'trigger', 'rule', 'policy', 'setting', 'comment', 'grant', 'last'],
];

function stageOf({ kind, parent = '', key }: Entry): string {
  // These would act on what is made after them.
  if (/^(grant by default|event trigger|publication|statistics) /.test(key)) return 'last';
  // A partition's index that came first would be taken for the copy of its table's.
  if (parent.startsWith('partition ') && (kind === 'constraint' || kind === 'index')) return 'part of partition';
  return kind === 'sequence' && parent ? 'sequence of column' : kind;
}

/** The same on every server: by kind and key, but a table's columns as they stand in it. */
function sorted(entries: readonly Entry[]): Entry[] {
  return entries
    .map((entry) => ({
      entry,
      rank: stages.indexOf(stageOf(entry)),
      text: entry.kind === 'column' ? (entry.parent ?? '') : entry.key,
    }))
    .sort((left, right) => left.rank - right.rank || compareText(left.text, right.text))
    .map(({ entry }) => entry);
}

async function startReading(query: Query, migrator: string | undefined): Promise<Reading> {
  const calls = Object.entries(settings).map(([name, value]) => `pg_catalog.set_config('${name}', '${value}', true)`);
  await query(`SELECT ${calls.join(', ')}`);
  const [[version, role] = []] = await query(`SELECT current_setting('server_version_num'), COALESCE(
    (SELECT pg_get_userbyid(nspowner) FROM pg_namespace WHERE nspname = 'lazy_elephant'), current_user)::text`);
  return new Reading(query, Math.floor(Number(version) / 10_000), migrator ?? role ?? '');
}

function addOwners(reading: Reading, which: ReadOptions['owners']): void {
  for (const [subject, owner] of which ? reading.owners : []) {
    if (which === 'other' && owner === reading.migrator) continue;
    const sql = `ALTER ${subject.sql} OWNER TO ${quoteName(owner)}`;
    const drop = `ALTER ${subject.sql} OWNER TO CURRENT_USER`;
    reading.addSetting(subject, { setting: 'owner', value: owner, sql, drop, replace: sql });
  }
}

/** As `readObjects`, and tells which transaction made each. */
export async function readMadeObjects(query: Query, options: ReadOptions = {}): Promise<MadeObject[]> {
  const reading = await startReading(query, options.migrator);
  const dependencies = await Dependencies.read(reading);
  await readSchemas(reading);
  const relations = await readRelations(reading);
  await readColumns(reading, relations);
  const sequences = await readSequences(reading, relations, dependencies, options.isFreeSequence);
  addRelations(reading, relations, dependencies);
  addSequences(reading, sequences);
  await readTypes(reading, relations);
  await readRoutines(reading);
  await readAggregates(reading);
  await readConstraints(reading, relations);
  await readTableParts(reading, relations, dependencies);
  await readOthers(reading);
  await readPublished(reading);
  await readComments(reading);
  await readGrants(reading, dependencies, options.owners !== undefined);
  addOwners(reading, options.owners);
  const isWanted = ({ kind, schema }: Entry): boolean =>
    !options.schemas || kind === 'extension' || schema === '' || options.schemas.includes(schema);
  return sorted(reading.entries.filter(isWanted)).map((entry) => {
    const { addresses, transaction, ...described } = entry;
    const given = Object.entries({ ...described, needs: dependencies.needsOf(entry) });
    const object = Object.fromEntries(given.filter(([, value]) => value !== undefined));
    return { object: object as unknown as DatabaseObject, transaction: dependencies.makerOf(entry) };
  });
}

/**
 * All that a database holds, but for what belongs to an extension, to PostgreSQL or to the migrations' history. The
 * caller holds a transaction, whose settings this changes. `inNeedsOrder` gives an order in which to make them.
 */
export async function readObjects(query: Query, options?: ReadOptions): Promise<DatabaseObject[]> {
  return (await readMadeObjects(query, options)).map(({ object }) => object);
}
