// The rarer kinds of object, as a server of some version has them.
import { functionName, optionsOf, qualifiedName } from '../kinds/sql-fragments';
import { operatorKinds } from './operator-kinds';
import type { OtherKind } from './other-kind';

const inParentheses = (sql: string): string => `'(' || ${sql} || ')'`;

function collations(version: number): OtherKind {
  let locale = 'colllocale';
  if (version < 17) locale = version >= 15 ? 'colliculocale' : 'collcollate';
  const ofLibc = (column: string): string => `CASE collprovider WHEN 'c' THEN quote_literal(${column}) END`;
  const options = optionsOf({
    PROVIDER: `CASE collprovider WHEN 'i' THEN 'icu' WHEN 'b' THEN 'builtin' ELSE 'libc' END`,
    LOCALE: `CASE WHEN collprovider <> 'c' THEN quote_literal(${locale}) END`,
    LC_COLLATE: ofLibc('collcollate'),
    LC_CTYPE: ofLibc('collctype'),
    DETERMINISTIC: 'NULLIF(collisdeterministic, true)',
    RULES: version >= 16 ? 'quote_literal(collicurules)' : 'NULL',
  });
  const definition = inParentheses(options);
  return { word: 'COLLATION', catalog: 'pg_collation', prefix: 'coll', isInSchema: true, definition };
}

function rangeTypes(version: number): OtherKind {
  const options = optionsOf({
    SUBTYPE: 'format_type(rngsubtype, NULL)',
    SUBTYPE_OPCLASS: `(SELECT ${qualifiedName('pg_opclass', 'opc', 'c.oid')} FROM pg_opclass c WHERE c.oid = rngsubopc AND NOT opcdefault)`,
    COLLATION:
      '(SELECT rngcollation::regcollation FROM pg_type s WHERE s.oid = rngsubtype AND s.typcollation <> rngcollation)',
    SUBTYPE_DIFF: functionName('rngsubdiff'),
    MULTIRANGE_TYPE_NAME: version >= 14 ? 'format_type(rngmultitypid, NULL)' : 'NULL',
  });
  const [join, definition] = ['JOIN pg_range ON rngtypid = o.oid', `'AS RANGE ' || ${inParentheses(options)}`];
  return { word: 'TYPE', catalog: 'pg_type', prefix: 'typ', isInSchema: true, join, definition };
}

const textSearchKinds: readonly OtherKind[] = [
  {
    word: 'TEXT SEARCH DICTIONARY',
    catalog: 'pg_ts_dict',
    prefix: 'dict',
    isInSchema: true,
    definition: inParentheses(
      `concat_ws(', ', 'TEMPLATE = ' || ${qualifiedName('pg_ts_template', 'tmpl', 'dicttemplate')}, dictinitoption)`,
    ),
  },
  {
    word: 'TEXT SEARCH CONFIGURATION',
    catalog: 'pg_ts_config',
    prefix: 'cfg',
    isInSchema: true,
    definition: `concat('(PARSER = ', ${qualifiedName('pg_ts_parser', 'prs', 'cfgparser')}, ')', (
      SELECT string_agg(format(E';\\nALTER TEXT SEARCH CONFIGURATION %s ADD MAPPING FOR %s WITH %s',
        o.oid::regconfig, tokens, dictionaries), '' ORDER BY first)
      FROM (SELECT string_agg(quote_ident(alias), ', ' ORDER BY tokid) AS tokens, min(tokid) AS first, dictionaries
        FROM ts_token_type(cfgparser), LATERAL (SELECT string_agg(mapdict::regdictionary::text, ', ' ORDER BY mapseqno) AS dictionaries
          FROM pg_ts_config_map WHERE mapcfg = o.oid AND maptokentype = tokid) map
        WHERE dictionaries IS NOT NULL GROUP BY dictionaries) mappings))`,
  },
];

const statistics: OtherKind = {
  word: 'STATISTICS',
  catalog: 'pg_statistic_ext',
  prefix: 'stx',
  isInSchema: true,
  definition: 'pg_get_statisticsobjdef(o.oid)',
  sql: (_, definition) => definition,
  table: 'stxrelid',
  state: 'NULLIF(stxstattarget, -1)',
};

const eventTriggers: OtherKind = {
  word: 'EVENT TRIGGER',
  catalog: 'pg_event_trigger',
  prefix: 'evt',
  isInSchema: false,
  definition: `concat('ON ', evtevent, (SELECT ' WHEN TAG IN (' || string_agg(quote_literal(tag), ', ') || ')' FROM unnest(evttags) tag),
    ' EXECUTE FUNCTION ', evtfoid::regprocedure)`,
  state: 'evtenabled',
};

/** What they publish is read by `readPublished`. */
function publications(version: number): OtherKind {
  const actions = ['insert', 'update', 'delete', 'truncate'].map((name) => `CASE WHEN pub${name} THEN '${name}' END`);
  const options = optionsOf({
    publish: `quote_literal(concat_ws(', ', ${actions.join(', ')}))`,
    publish_via_partition_root: 'NULLIF(pubviaroot, false)',
    publish_generated_columns: version >= 18 ? `CASE pubgencols WHEN 's' THEN 'stored' END` : 'NULL',
  });
  return {
    word: 'PUBLICATION',
    catalog: 'pg_publication',
    prefix: 'pub',
    isInSchema: false,
    definition: `concat(CASE WHEN puballtables THEN 'FOR ALL TABLES ' END, 'WITH ', ${inParentheses(options)})`,
  };
}

function foreignOptions(column: string): string {
  return `(SELECT 'OPTIONS (' || string_agg(quote_ident(option_name) || ' ' || quote_literal(option_value), ', ') || ')'
    FROM pg_options_to_table(${column}))`;
}

/** User mappings are left out: they hold passwords, and only their owners may read them. */
const foreignKinds: readonly OtherKind[] = [
  {
    word: 'FOREIGN DATA WRAPPER',
    catalog: 'pg_foreign_data_wrapper',
    prefix: 'fdw',
    isInSchema: false,
    definition: `concat_ws(' ', 'HANDLER ' || ${functionName('fdwhandler')}, 'VALIDATOR ' || ${functionName('fdwvalidator')},
      ${foreignOptions('fdwoptions')})`,
  },
  {
    word: 'SERVER',
    catalog: 'pg_foreign_server',
    prefix: 'srv',
    isInSchema: false,
    definition: `concat_ws(' ', 'TYPE ' || quote_literal(srvtype), 'VERSION ' || quote_literal(srvversion),
      (SELECT 'FOREIGN DATA WRAPPER ' || quote_ident(fdwname) FROM pg_foreign_data_wrapper w WHERE w.oid = srvfdw),
      ${foreignOptions('srvoptions')})`,
  },
];

export function otherKinds(version: number): OtherKind[] {
  return [
    collations(version),
    rangeTypes(version),
    ...operatorKinds,
    ...textSearchKinds,
    statistics,
    eventTriggers,
    publications(version),
    ...foreignKinds,
  ];
}
