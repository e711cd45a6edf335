// A generated column is dropped and added again to change it. All that the templates do not know of it comes back.
import { quoteText } from '../../../schema/names/quoting';
import type { TableState } from '../../state';
import { type ColumnPair, type MigrationBuilder, present } from '../migration-builder';
import {
  execute,
  grantee,
  grantOption,
  guardStep,
  type Refusal,
  refusal,
  relationId,
  remember,
  restore,
  unionOf,
  withFamily,
} from './blocks';
import { columnsByTable, isOneOf } from './column-lists';
import { indexSettings } from './index-settings';

const key = 'columns';

/** `columns` and their `dependents`, in which a constraint stands for its index. */
function withDependents(columns: readonly ColumnPair[], condition = ''): string[] {
  return [
    `WITH columns AS (SELECT *, attrelid::regclass AS owner FROM pg_attribute WHERE ${isOneOf(columns)}${condition}),`,
    "\tdependents AS (SELECT DISTINCT owner, coalesce(k.oid, objid) AS object FROM columns JOIN pg_depend ON (refclassid, refobjid, refobjsubid, deptype) = ('pg_class'::regclass, attrelid, attnum, 'a')",
    "\t\tLEFT JOIN pg_constraint AS k ON conindid = objid AND contype <> 'f')",
  ];
}

/** What a template can say too is saved only where neither the old one nor the new one says it. */
function columnSettings(columns: readonly ColumnPair[]): string[] {
  const onlyFor = (isUnsaid: (column: ColumnPair) => boolean, condition: string, statement: string): string[] => {
    const chosen = columns.filter(isUnsaid);
    const among = chosen.length < columns.length ? ` AND ${isOneOf(chosen)}` : '';
    return chosen.length > 0 ? [`CASE WHEN ${condition}${among} THEN ${statement} END,`] : [];
  };
  const comment = 'col_description(owner, attnum)';
  return [
    'SELECT concat(',
    ...onlyFor((each) => !!present(each)?.nullable && !!each.desired.nullable, 'attnotnull', "head || 'SET NOT NULL;'"),
    ...onlyFor(
      (each) => present(each)?.comment === undefined && each.desired.comment === undefined,
      `${comment} IS NOT NULL`,
      `format('COMMENT ON COLUMN %s.%I IS %L;', owner, attname, ${comment})`,
    ),
    "head || 'SET STATISTICS ' || nullif(attstattarget, -1) || ';',",
    // Some versions keep options of their own here.
    "(SELECT head || 'SET (' || string_agg(item, ', ') || ');' FROM unnest(attoptions) AS item WHERE item ~ '^n_distinct'),",
    `(SELECT string_agg(format('GRANT %s (%I) ON %s TO %s%s;', privilege_type, attname, owner, ${grantee}, ${grantOption}), '') FROM aclexplode(attacl)))`,
    "FROM columns, format('ALTER TABLE %s ALTER %I ', owner, attname) AS head",
  ];
}

const constraintDefinitions = [
  "SELECT format('ALTER TABLE %s ADD CONSTRAINT %I %s;', owner, conname, pg_get_constraintdef(oid))",
  "|| concat(format('COMMENT ON CONSTRAINT %I ON %s IS ', conname, owner) || quote_literal(obj_description(oid, 'pg_constraint')) || ';')",
  "FROM dependents JOIN pg_constraint ON oid = object AND contype <> 'n'",
];

const definitions = [
  constraintDefinitions,
  ["SELECT pg_get_indexdef(object) || ';' FROM dependents JOIN pg_index ON indexrelid = object"],
  [
    "SELECT concat(pg_get_statisticsobjdef(oid), ';', 'ALTER STATISTICS ' || name || ' SET STATISTICS ' || nullif(stxstattarget, -1) || ';',",
    "'COMMENT ON STATISTICS ' || name || ' IS ' || quote_literal(obj_description(oid, 'pg_statistic_ext')) || ';')",
    "FROM dependents JOIN pg_statistic_ext ON oid = object, format('%s.%I', stxnamespace::regnamespace, stxname) AS name",
  ],
  indexSettings(
    "(SELECT c.oid, relname FROM dependents LEFT JOIN pg_constraint AS k ON k.oid = object AND contype <> 'f' JOIN pg_class AS c ON c.oid IN (object, conindid)) AS kept (id, name)",
  ),
];

/** A definition cannot bring back a partition's own objects, and row security could blind a foreign key's check. */
function refuseUnkeepable(table: TableState, columns: readonly ColumnPair[]): Refusal {
  const names = columns.map(({ desired }) => quoteText(desired.name)).join(', ');
  const query = [
    ...withFamily([table]),
    `, columns AS (SELECT *, id <> ${relationId(table)} AS in_child FROM family JOIN pg_attribute ON attrelid = id AND attname IN (${names}))`,
    ...unionOf([
      [
        "SELECT attname, pg_describe_object(classid, objid, 0) AS lost FROM columns JOIN pg_depend ON (refclassid, refobjid, refobjsubid, deptype) = ('pg_class'::regclass, attrelid, attnum, 'a')",
        "LEFT JOIN pg_constraint AS k ON k.oid = objid LEFT JOIN pg_class AS c ON c.oid = objid WHERE classid <> 'pg_attrdef'::regclass AND contype IS DISTINCT FROM 'n'",
        "AND (in_child OR contype = 'f' OR relkind IN ('S', 'I') OR classid = 'pg_publication_rel'::regclass)",
      ],
      [
        "SELECT attname, 'its values or grants in ' || id FROM columns WHERE attgenerated = '' OR in_child AND attacl IS NOT NULL",
      ],
    ]),
  ];
  const message = 'The generated column % is dropped and added again, which would lose %.';
  return { query, message, facts: 'hit.attname, hit.lost', remedy: 'Remove that first, and put it back afterwards.' };
}

function saved(indent: string, columns: readonly ColumnPair[]): string {
  return remember(indent, key, [...withDependents(columns), ...unionOf([columnSettings(columns), ...definitions])]);
}

/** Call it once the constraints that the templates know are gone. Gives the function that puts everything back. */
export function keepRebuiltColumns(migration: MigrationBuilder, columns: readonly ColumnPair[]): () => void {
  if (columns.length === 0) return () => {};
  const { indent } = migration;
  const refusals = [...columnsByTable(columns)].map(([table, ofTable]) => refuseUnkeepable(table, ofTable));
  const purpose = '-- A generated column that is made again below keeps its grants, settings, indexes and constraints.';
  migration.add(guardStep(refusal(indent, ...refusals), purpose, saved(indent, columns)));
  return () => migration.add(restore(key));
}

/** PostgreSQL cannot drop the expression of a VIRTUAL column, which holds no values. A stored one takes its place. */
export function storeIfVirtual(migration: MigrationBuilder, column: ColumnPair): void {
  const rebuild = [
    "SELECT format('ALTER TABLE %1$s DROP COLUMN %2$I, ADD COLUMN %2$I %3$s%4$s GENERATED ALWAYS AS (%5$s) STORED%6$s;'",
    "|| 'COMMENT ON COLUMN %1$s.%2$I IS %7$L;',",
    "owner, attname, format_type(atttypid, atttypmod), ' COLLATE ' || nullif(attcollation, 0)::regcollation, pg_get_expr(adbin, adrelid),",
    "CASE WHEN attnotnull THEN ' NOT NULL' END, col_description(owner, attnum))",
    `|| (SELECT concat(string_agg(format('GRANT %s (%I) ON %s TO %s%s;', privilege_type, attname, owner, ${grantee}, ${grantOption}), '')) FROM aclexplode(attacl))`,
    'FROM columns JOIN pg_attrdef ON (adrelid, adnum) = (attrelid, attnum)',
  ];
  // A virtual column can have checks, but no index, key or statistics.
  const query = [...withDependents([column], " AND attgenerated = 'v'"), ...unionOf([rebuild, constraintDefinitions])];
  const purpose = '-- If the column is VIRTUAL, its values are stored first, which rewrites the table.';
  migration.add(guardStep(purpose, execute(migration.indent, query)));
}
