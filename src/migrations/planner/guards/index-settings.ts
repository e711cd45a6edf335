// What a key, index, check or foreign key has beyond its definition, and would lose by being dropped and added again.
import { quoteQualified, quoteText } from '../../../schema/names/quoting';
import type { StoredName } from '../../record-format';
import { type Refusal, relationId, unionOf } from './blocks';

/** `source` gives rows `kept (id, name)`: an index, and the name that it will have. */
export function indexSettings(source: string): string[] {
  return [
    'SELECT concat(',
    "CASE WHEN indisreplident THEN format('ALTER TABLE %s REPLICA IDENTITY USING INDEX %I;', indrelid::regclass, name) END,",
    "CASE WHEN indisclustered THEN format('ALTER TABLE %s CLUSTER ON %I;', indrelid::regclass, name) END,",
    "'ALTER INDEX ' || heir || ' SET (' || array_to_string(reloptions, ', ') || ');',",
    "(SELECT format('ALTER INDEX %s SET TABLESPACE %I;', heir, spcname) FROM pg_tablespace WHERE oid = reltablespace),",
    "(SELECT string_agg(format('ALTER INDEX %s ALTER %s SET STATISTICS %s;', heir, attnum, attstattarget), '') FROM pg_attribute WHERE attrelid = id AND attstattarget > 0),",
    "'COMMENT ON INDEX ' || heir || ' IS ' || quote_literal(obj_description(id, 'pg_class')) || ';')",
    `FROM ${source}`,
    "JOIN pg_index ON indexrelid = id JOIN pg_class ON oid = id, format('%s.%I', relnamespace::regnamespace, name) AS heir",
  ];
}

/** A condition on `pg_index` and its `pg_class`. */
export const hasIndexSettings =
  "(indisreplident OR indisclustered OR reloptions IS NOT NULL OR reltablespace <> 0 OR obj_description(indexrelid, 'pg_class') IS NOT NULL)";

/** The index of a partition is made again from its parent's, and so without what it had of its own. */
export function refusePartitionIndexes(condition: string): Refusal {
  const query = [
    'SELECT indexrelid::regclass AS name FROM pg_index JOIN pg_class AS own ON own.oid = indexrelid',
    'JOIN pg_class AS root ON root.oid = pg_partition_root(indexrelid) AND own.relispartition',
    `WHERE ${condition}`,
    'AND (indisreplident OR indisclustered OR own.reloptions IS DISTINCT FROM root.reloptions)',
  ];
  const message = 'The index % would lose its replica identity, CLUSTER ON or parameters.';
  return { query, message, facts: 'hit.name', remedy: 'Reset them first, and set them again afterwards.' };
}

export interface Successor {
  readonly table: StoredName;
  readonly from: string;
  readonly to: string;
}

export function indexOf({ table, from }: Pick<Successor, 'table' | 'from'>): StoredName {
  return { schema: table.schema, name: from };
}

export function settingsOf(indexes: readonly Successor[], constraints: readonly Successor[]): string[] {
  const ofIndexes = indexes.map((each) => `(${relationId(indexOf(each))}, ${quoteText(each.to)})`);
  const ofConstraints = constraints.map(
    ({ table, from, to }) => `(${quoteText(quoteQualified(table))}, ${quoteText(from)}, ${quoteText(to)})`,
  );
  const comments = [
    "SELECT format('COMMENT ON CONSTRAINT %I ON %s IS %L;', name, owner, description)",
    `FROM (VALUES ${ofConstraints.join(', ')}) AS kept (owner, former, name)`,
    'JOIN pg_constraint ON conrelid = owner::regclass AND conname = former JOIN pg_description ON (classoid, objoid) = (pg_constraint.tableoid, oid)',
  ];
  const settings = indexSettings(`(VALUES ${ofIndexes.join(', ')}) AS kept (id, name)`);
  return unionOf([...(indexes.length > 0 ? [settings] : []), ...(constraints.length > 0 ? [comments] : [])]);
}
