// The block that gives a table its partition key. Where the table is plain, as in a database that earlier migrations
// have built, it is replaced while empty, and all that hand-written SQL may have put on it is carried over.
import { quoteName, quoteQualified, quoteText } from '../../../schema/names/quoting';
import type { StoredName } from '../../record-format';
import { doBlock, grantee, grantOption, nested, relationId, unionOf } from '../guards/blocks';
import type { MigrationBuilder } from '../migration-builder';

const sequences = [
  'FROM pg_depend JOIN pg_sequence ON seqrelid = objid JOIN pg_attribute ON (attrelid, attnum) = (refobjid, refobjsubid)',
  "WHERE classid = 'pg_class'::regclass AND refobjid = t",
];

/** Each gives statements with their rank. They run once the new table has the name: those below 0 while the old is there. */
const carriedOver: readonly (readonly string[])[] = [
  [
    "SELECT -2, format('CREATE OR REPLACE VIEW %s %s AS %s', oid::regclass,",
    "'WITH (' || array_to_string(reloptions, ', ') || ')', pg_get_viewdef(oid)) FROM pg_class WHERE relkind = 'v'",
    'AND oid IN (SELECT ev_class FROM pg_rewrite JOIN pg_depend ON objid = oid WHERE refobjid = t)',
  ],
  [
    "SELECT -2, format('ALTER TABLE %s DROP CONSTRAINT %I;', conrelid::regclass, conname)",
    'FROM pg_constraint WHERE confrelid = t AND conrelid <> t AND conparentid = 0',
  ],
  ["SELECT -3, format('ALTER TABLE %s OWNER TO %s;', t, relowner::regrole) FROM pg_class WHERE oid = t"],
  [
    "SELECT -1, format('ALTER SEQUENCE %s OWNED BY %s.%I;', seqrelid::regclass, t, attname)",
    ...sequences,
    "AND deptype = 'a'",
  ],
  [
    "SELECT 1, format('ALTER TABLE %s ALTER %I ADD GENERATED %s AS IDENTITY (SEQUENCE NAME %s START %s INCREMENT %s',",
    "t, attname, CASE attidentity WHEN 'a' THEN 'ALWAYS' ELSE 'BY DEFAULT' END, seqrelid::regclass, seqstart, seqincrement)",
    "|| format(' MINVALUE %s MAXVALUE %s CACHE %s %s); SELECT setval(%L, %L);', seqmin, seqmax, seqcache,",
    "CASE WHEN seqcycle THEN 'CYCLE' END, seqrelid::regclass, pg_sequence_last_value(seqrelid))",
    ...sequences,
    "AND deptype = 'i'",
  ],
  [
    "SELECT 1, pg_get_indexdef(indexrelid) || ';' FROM pg_index WHERE indrelid = t",
    "AND indexrelid NOT IN (SELECT conindid FROM pg_constraint WHERE contype <> 'f')",
  ],
  [
    "SELECT 2 + (contype = 'f')::int, format('ALTER TABLE %s ADD CONSTRAINT %I %s;', conrelid::regclass, conname,",
    "pg_get_constraintdef(oid)) FROM pg_constraint WHERE t IN (conrelid, confrelid) AND contype IN ('p', 'u', 'x', 'f')",
    'AND conparentid = 0',
  ],
  [
    "SELECT 4, concat(pg_get_triggerdef(oid), '; ALTER TABLE ', t, CASE tgenabled WHEN 'D' THEN ' DISABLE'",
    "WHEN 'A' THEN ' ENABLE ALWAYS' WHEN 'R' THEN ' ENABLE REPLICA' ELSE ' ENABLE' END, ' TRIGGER ', quote_ident(tgname), ';')",
    'FROM pg_trigger WHERE tgrelid = t AND NOT tgisinternal',
  ],
  [
    "SELECT 4, format('CREATE POLICY %I ON %s AS %s FOR %s TO %s %s %s;', policyname, t, permissive, cmd,",
    "(SELECT string_agg(quote_ident(role), ', ') FROM unnest(roles) AS role), 'USING (' || qual || ')',",
    "'WITH CHECK (' || with_check || ')') FROM pg_policies JOIN pg_class ON oid = t AND relname = tablename",
    'AND relnamespace::regnamespace::text = quote_ident(schemaname)',
  ],
  [
    "SELECT 4, format('ALTER TABLE %s %s;', t, action) FROM pg_class, unnest(ARRAY[",
    "CASE WHEN relrowsecurity THEN 'ENABLE ROW LEVEL SECURITY' END,",
    "CASE WHEN relforcerowsecurity THEN 'FORCE ROW LEVEL SECURITY' END,",
    "CASE relreplident WHEN 'f' THEN 'REPLICA IDENTITY FULL' END]) AS action WHERE oid = t AND action IS NOT NULL",
  ],
  [
    `SELECT 4, format('REVOKE ALL ON %s FROM %s;', t, ${grantee})`,
    'FROM pg_class, aclexplode(relacl) WHERE oid = fresh AND grantee <> relowner',
  ],
  [
    `SELECT 5, format('GRANT %s %s ON %s TO %s%s;', privilege_type, part, t, ${grantee}, ${grantOption})`,
    "FROM (SELECT '', relacl FROM pg_class WHERE oid = t UNION ALL SELECT format('(%I)', attname), attacl",
    'FROM pg_attribute WHERE attrelid = t AND NOT attisdropped) AS parts (part, acl), aclexplode(acl)',
  ],
  [
    "SELECT 5, format('COMMENT ON %s %s IS %L;', replace(type, 'table ', ''), identity, description)",
    'FROM pg_description, pg_identify_object(classoid, objoid, objsubid)',
    "WHERE objoid = t OR objoid IN (SELECT objid FROM pg_depend WHERE refobjid = t AND deptype = 'a')",
  ],
];

/** What DROP TABLE would take in silence, and nothing above brings back. */
const notCarriedOver = [
  "SELECT pg_describe_object(classid, objid, 0) FROM pg_depend WHERE refobjid = t AND deptype = 'a'",
  "\tAND classid::regclass::text NOT IN ('pg_class', 'pg_constraint', 'pg_attrdef', 'pg_trigger', 'pg_policy')",
  "UNION ALL SELECT 'inheritance' FROM pg_inherits WHERE t IN (inhrelid, inhparent) INTO lost;",
];

/** `key` is what follows PARTITION BY. Only PostgreSQL can say whether two keys are the same, so it is tried out. */
export function ensurePartitioned(migration: MigrationBuilder, table: StoredName, key: string): string {
  const name = quoteQualified(table);
  const fresh = { schema: table.schema, name: migration.temporaryName(table.name) };
  const former = { schema: table.schema, name: migration.temporaryName(table.name) };
  const statements = (ranks: string): string => `string_agg(sql, '' ORDER BY rank) FILTER (WHERE rank ${ranks})`;
  const lines = [
    `CREATE TABLE ${quoteQualified(fresh)} (LIKE ${name} INCLUDING ALL EXCLUDING INDEXES EXCLUDING IDENTITY EXCLUDING STATISTICS)`,
    `\tPARTITION BY ${key};`,
    `fresh := ${relationId(fresh)};`,
    'IF pg_get_partkeydef(t) = pg_get_partkeydef(fresh) THEN',
    `\tDROP TABLE ${quoteQualified(fresh)};`,
    '\tRETURN;',
    'ELSIF pg_get_partkeydef(t) IS NOT NULL THEN',
    "\tRAISE '% is partitioned by %, not by %.', t, pg_get_partkeydef(t), pg_get_partkeydef(fresh)",
    "\t\tUSING HINT = 'Write that key in its template, and run `generate --replan`.';",
    'END IF;',
    `SELECT ${statements('< 0')}, ${statements('> 0')} FROM (`,
    ...nested(unionOf(carriedOver)),
    ') AS saved (rank, sql) INTO before, after;',
    '-- This locks the table, and lets no policy hide a row from its owner.',
    `ALTER TABLE ${name} NO FORCE ROW LEVEL SECURITY;`,
    `IF EXISTS (SELECT FROM ${name}) THEN`,
    "\tRAISE '% is a plain table with rows, which PostgreSQL cannot partition in place.', t",
    "\t\tUSING HINT = 'Declare a new table under another name, and copy the rows into it.';",
    'END IF;',
    ...notCarriedOver,
    "IF FOUND THEN RAISE 'Partitioning % would lose its %.', t, lost",
    "\tUSING HINT = 'Remove that above this block, and put it back below.'; END IF;",
    `ALTER TABLE ${name} RENAME TO ${quoteName(former.name)};`,
    `ALTER TABLE ${quoteQualified(fresh)} RENAME TO ${quoteName(table.name)};`,
    'EXECUTE before;',
    `DROP TABLE ${quoteQualified(former)};`,
    "EXECUTE coalesce(after, '');",
  ];
  const variables = `t regclass := ${quoteText(name)}; fresh regclass; before text; after text; lost text;`;
  return doBlock(migration.indent, lines, variables);
}
