// What a generated file can take from a table without naming it: read before and after the file, and compared.
import type { MigrationRecord } from '../../../migrations/record-format';
import type { SqlRunner } from '../session/sql-runner';
import { textArray } from './row-access';

interface ColumnFacts {
  readonly number: number;
  readonly name: string;
  readonly domain: string | null;
  readonly isInherited: boolean;
  readonly hasGrants: boolean;
}

/** A constraint, an index or a statistics object. */
interface ObjectFacts {
  readonly id: string;
  readonly kind: string;
  readonly name: string;
  readonly columns: readonly number[];
}

export interface TableFacts {
  readonly id: string;
  /** As SQL, with its schema. */
  readonly qualified: string;
  readonly name: string;
  readonly isPartition: boolean;
  readonly columns: readonly ColumnFacts[];
  readonly objects: readonly ObjectFacts[];
  readonly identityIndex: string | null;
  readonly clusterIndex: string | null;
  /** It publishes updates or deletes and has no replica identity, so each of them fails. */
  readonly cannotUpdate: boolean;
}

function indexWith(flag: string): string {
  return `(SELECT relname FROM pg_catalog.pg_index JOIN pg_catalog.pg_class AS index ON index.oid = indexrelid
    WHERE indrelid = t.oid AND ${flag} LIMIT 1)`;
}

function readFacts(session: SqlRunner, condition: string): Promise<TableFacts[]> {
  return session.rows(`SELECT t.oid::text AS id, format('%I.%I', nspname, t.relname) AS qualified, t.relname AS name,
      t.relispartition AS "isPartition",
      ARRAY(SELECT json_build_object('number', attnum, 'name', attname, 'isInherited', attinhcount > 0,
          'hasGrants', cardinality(attacl) > 0, 'domain', (SELECT domain.typname FROM pg_catalog.pg_type AS own,
            pg_catalog.pg_type AS domain WHERE own.oid = atttypid AND domain.oid IN (own.oid, own.typelem) AND domain.typtype = 'd' LIMIT 1))
        FROM pg_catalog.pg_attribute WHERE attrelid = t.oid AND attnum > 0 AND NOT attisdropped) AS columns,
      ARRAY(SELECT json_build_object('id', kind || oid, 'kind', kind, 'name', name, 'columns', ARRAY(
          SELECT refobjsubid FROM pg_catalog.pg_depend WHERE classid = class AND objid = object.oid AND refobjid = t.oid
            AND refclassid = 'pg_catalog.pg_class'::regclass AND refobjsubid > 0
          UNION SELECT refobjsubid FROM pg_catalog.pg_depend WHERE classid = 'pg_catalog.pg_class'::regclass
            AND objid = object.index AND refobjid = t.oid AND refobjsubid > 0))
        FROM (SELECT tableoid AS class, oid, 'constraint' AS kind, conname AS name, conindid AS index
            FROM pg_catalog.pg_constraint WHERE conrelid = t.oid AND contype NOT IN ('n', 't') AND conislocal AND conparentid = 0
          UNION ALL SELECT index.tableoid, index.oid, 'index', relname, 0
            FROM pg_catalog.pg_index JOIN pg_catalog.pg_class AS index ON index.oid = indexrelid
            WHERE indrelid = t.oid AND NOT relispartition
              AND NOT EXISTS (SELECT FROM pg_catalog.pg_constraint WHERE conrelid = t.oid AND conindid = indexrelid AND contype <> 'f')
          UNION ALL SELECT tableoid, oid, 'statistics object', stxname, 0 FROM pg_catalog.pg_statistic_ext WHERE stxrelid = t.oid
        ) AS object) AS objects,
      ${indexWith('indisreplident')} AS "identityIndex", ${indexWith('indisclustered')} AS "clusterIndex",
      CASE WHEN t.relreplident = 'f' OR ${indexWith(`(indisreplident OR indisprimary AND indimmediate AND t.relreplident = 'd')`)} IS NOT NULL THEN false
        ELSE EXISTS (SELECT FROM pg_catalog.pg_publication_tables JOIN pg_catalog.pg_publication USING (pubname)
          WHERE schemaname = nspname AND tablename = t.relname AND (pubupdate OR pubdelete)) END AS "cannotUpdate"
    FROM pg_catalog.pg_class AS t JOIN pg_catalog.pg_namespace AS schema ON schema.oid = t.relnamespace
    WHERE t.relkind IN ('r', 'p') AND ${condition} ORDER BY t.oid`);
}

/** Of the tables from which the record's changes could take something, and their children. */
export async function factsBefore(session: SqlRunner, { changes }: MigrationRecord): Promise<TableFacts[]> {
  if (!changes.some((change) => /^(alter column|drop column|drop constraint)$/.test(change.do))) return [];
  const names = changes.flatMap((change) =>
    'table' in change && change.do !== 'create table' ? [change.table.name] : [],
  );
  return readFacts(
    session,
    `t.oid IN (WITH RECURSIVE family AS (
       SELECT oid FROM pg_catalog.pg_class WHERE relname = ANY (${textArray(new Set(names))}::name[])
       UNION SELECT inhrelid FROM pg_catalog.pg_inherits JOIN family ON family.oid = inhparent) TABLE family)`,
  );
}

/** Each table that is still there, as it was and as it is. */
export async function factsAfter(
  session: SqlRunner,
  before: readonly TableFacts[],
): Promise<[TableFacts, TableFacts][]> {
  if (before.length === 0) return [];
  const after = await readFacts(session, `t.oid IN (${before.map(({ id }) => id).join()})`);
  return before.flatMap((was) =>
    after.filter(({ id }) => id === was.id).map((now): [TableFacts, TableFacts] => [was, now]),
  );
}
