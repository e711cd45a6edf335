// A check, index or generated column that makes way for another step comes back as its template has it. If it was
// changed by hand under the same name, that would undo the change.
import { quoteName, quoteQualified, quoteText } from '../../../schema/names/quoting';
import { sqlOfExpression } from '../../definitions';
import type { StoredConstraint, StoredName } from '../../record-format';
import { type ColumnPair, type MigrationBuilder, present } from '../migration-builder';
import { doBlock, guardStep, nested, unionOf } from './blocks';
import { changedByHand } from './changed-keys';

export interface ReturningRule {
  readonly table: StoredName;
  readonly constraint: StoredConstraint;
}

type StoredIndex = Extract<StoredConstraint, { kind: 'index' }>;

function known(columns: string, rows: readonly (readonly string[])[]): string {
  const values = rows.map((row) => `(${row.map(quoteText).join(', ')})`);
  return `FROM (VALUES ${values.join(', ')}) AS known (owner, name, ${columns})`;
}

/** Each of these queries gives a rule's `owner` and `name`, its `recorded` and `actual` SQL, and its `definition`. */
function checkQuery(rules: readonly ReturningRule[]): string[][] {
  const rows = rules.flatMap(({ table, constraint }) =>
    constraint.kind === 'check'
      ? [[quoteQualified(table), constraint.name, sqlOfExpression(constraint.expression)]]
      : [],
  );
  const query = [
    'SELECT known.*, pg_get_expr(conbin, conrelid) AS actual, pg_get_constraintdef(oid) AS definition',
    `${known('recorded', rows)} JOIN pg_constraint ON (conrelid, conname) = (owner::regclass, name)`,
  ];
  return rows.length > 0 ? [query] : [];
}

/** The values to compare, and a text that holds every method, collation, operator class and order that it names. */
function recordedIndex({ parts, where, unique, nullsNotDistinct, method, include = [] }: StoredIndex): string[] {
  const keys = parts.map(({ column = '', expression }) =>
    expression ? sqlOfExpression(expression) : quoteName(column),
  );
  const values = [...keys, ...include.map(quoteName)];
  const rest = [where ? sqlOfExpression(where) : true, !!unique, !!nullsNotDistinct];
  const options = parts.flatMap(({ operatorClass, descending, nulls }) => [
    operatorClass,
    descending && 'desc',
    nulls && `nulls ${nulls}`,
  ]);
  // PostgreSQL keeps an index's collation apart from its expression, so such parts cannot be compared.
  const isCollated = keys.some((key) => /collate/i.test(key));
  const words = [method ?? 'btree', ...options, ...(isCollated ? values : [])].filter(Boolean).join(' ');
  return [[...(isCollated ? [] : values), ...rest].join(', '), words.toLowerCase()];
}

const indexOptions = '(?<=(COLLATE|USING) ([^ ]+[.])?)[^ .,)]+(?=[ ,)])|[a-z0-9_]+_ops|DESC|NULLS [FL]';

function indexQuery(rules: readonly ReturningRule[]): string[][] {
  const rows = rules.flatMap(({ table, constraint }) =>
    constraint.kind === 'index' ? [[quoteQualified(table), constraint.name, ...recordedIndex(constraint)]] : [],
  );
  const query = [
    "SELECT owner, name, recorded, concat_ws(', ',",
    "(SELECT string_agg(pg_get_indexdef(oid, n, false), ', ') FROM generate_series(1, indnatts) AS n WHERE words !~ 'collate'),",
    "coalesce(pg_get_expr(indpred, indrelid), 'true'), indisunique::text, (definition ~ ' NULLS NOT DISTINCT')::text,",
    "(SELECT quote_literal(word[1]) FROM regexp_matches(replace(substring(definition, ' USING .*'), '\"', ''),",
    `'${indexOptions}', 'g') AS word`,
    'WHERE strpos(words || lower(recorded), lower(word[1])) = 0 LIMIT 1)) AS actual, definition',
    `${known('recorded, words', rows)} JOIN pg_index ON indrelid = owner::regclass`,
    'JOIN pg_class ON (oid, relname) = (indexrelid, name), pg_get_indexdef(oid) AS definition',
  ];
  return rows.length > 0 ? [query] : [];
}

function generatedQuery(columns: readonly ColumnPair[]): string[][] {
  const rows = columns.map((each) => [
    quoteQualified(each.table),
    each.desired.name,
    sqlOfExpression(present(each)?.generated ?? []),
  ]);
  const query = [
    "SELECT owner, name, format('(%s)::%s', sql, type) AS recorded, format('(%s)::%s', definition, type) AS actual, definition",
    `${known('sql', rows)} JOIN pg_attribute ON (attrelid, attname, true) = (owner::regclass, name, attgenerated <> '')`,
    'JOIN pg_attrdef ON (adrelid, adnum) = (attrelid, attnum), pg_get_expr(adbin, adrelid) AS definition, format_type(atttypid, atttypmod) AS type',
  ];
  return rows.length > 0 ? [query] : [];
}

/** PostgreSQL adds this cast to an array of VARCHARs, and moves it into the elements when it reads that back. */
const withoutArrayCast =
  "\tIF strpos(hit.recorded, '::text[]') = 0 THEN hit.actual := replace(hit.actual, '])::text[]', '])'); END IF;";

/**
 * PostgreSQL prints one rule in several ways, even one that it printed itself, so both go through its planner, which
 * folds casts and constants. A recorded rule that it cannot read any more is not judged. Call this before the drops.
 */
export function guardChangedRules(
  migration: MigrationBuilder,
  rules: readonly ReturningRule[],
  generated: readonly ColumnPair[],
): void {
  const queries = [...checkQuery(rules), ...indexQuery(rules), ...generatedQuery(generated)];
  if (queries.length === 0) return;
  const mentions = (pattern: RegExp): boolean => queries.flat().some((line) => pattern.test(line));
  const lines = [
    'FOR hit IN',
    ...nested(unionOf(queries)),
    'LOOP BEGIN',
    ...(mentions(/ARRAY\[/i) ? [withoutArrayCast] : []),
    "\tEXECUTE format('EXPLAIN (VERBOSE, FORMAT JSON) SELECT ROW(%s), ROW(%s) FROM unnest(NULL::%s[]) %I', hit.actual, hit.recorded, hit.owner, (parse_ident(hit.owner))[2]) INTO plan;",
    "\tIF plan #> '{0,Plan,Output,0}' <> plan #> '{0,Plan,Output,1}' THEN",
    `\t\tRAISE ${quoteText(changedByHand.message)}, hit.name, hit.definition`,
    `\t\tUSING HINT = ${quoteText(changedByHand.remedy)}; END IF;`,
    'EXCEPTION WHEN syntax_error_or_access_rule_violation OR data_exception THEN NULL; END; END LOOP;',
  ];
  const purpose = '-- What is dropped and added again below must be as the templates have it.';
  // Other styles print a time's zone by an abbreviation, which may read back as another zone's.
  const hasDate = mentions(/\d{4}-\d\d-\d\d/);
  const inIso = [
    "PERFORM set_config('DateStyle', 'ISO', true);",
    ...lines,
    "PERFORM set_config('DateStyle', style, true);",
  ];
  const variables = `hit record; plan jsonb;${hasDate ? " style text := current_setting('DateStyle');" : ''}`;
  migration.add(guardStep(purpose, doBlock(migration.indent, hasDate ? inIso : lines, variables)));
}
