// A check, key or index that makes way for another step comes back as its template has it. If it was changed by hand
// under the same name, that would undo the change.
import { quoteName, quoteQualified, quoteText } from '../../../schema/names/quoting';
import type { StoredConstraint, StoredExpression, StoredName } from '../../record-format';
import type { MigrationBuilder } from '../migration-builder';
import { doBlock, guardStep, nested, unionOf } from './blocks';

export interface ReturningRule {
  readonly table: StoredName;
  readonly constraint: StoredConstraint;
}

function sqlOf(expression: StoredExpression): string {
  return expression.map((part, position) => (position % 2 === 1 ? quoteName(part) : part)).join('');
}

/** A check's condition; or an index's parts, its condition, and whether it is unique and counts NULLs as equal. */
function recordedRule(rule: StoredConstraint): string | undefined {
  if (rule.kind === 'foreign key') return undefined;
  if (rule.kind === 'check') return sqlOf(rule.expression);
  const nullsAreEqual = rule.kind !== 'primary key' && !!rule.nullsNotDistinct;
  if (rule.kind !== 'index') return [...rule.columns.map(quoteName), true, true, nullsAreEqual].join(', ');
  const parts = rule.parts.map(({ column = '', expression }) => (expression ? sqlOf(expression) : quoteName(column)));
  // PostgreSQL keeps an index's collation apart from its expression.
  if (parts.some((part) => /\bcollate\b/i.test(part))) return undefined;
  return [...parts, rule.where ? sqlOf(rule.where) : true, !!rule.unique, nullsAreEqual].join(', ');
}

function known(rules: readonly ReturningRule[]): string | undefined {
  const rows = rules.flatMap(({ table, constraint }) => {
    const recorded = recordedRule(constraint);
    return recorded ? [`(${[quoteQualified(table), constraint.name, recorded].map(quoteText).join(', ')})`] : [];
  });
  return rows.length > 0 ? `FROM (VALUES ${rows.join(', ')}) AS known (owner, name, recorded)` : undefined;
}

function actualRules(rules: readonly ReturningRule[]): string[][] {
  const checks = known(rules.filter(({ constraint }) => constraint.kind === 'check'));
  const indexes = known(rules.filter(({ constraint }) => constraint.kind !== 'check'));
  const ofChecks = [
    'SELECT known.*, pg_get_constraintdef(oid) AS definition, pg_get_expr(conbin, conrelid) AS actual',
    `${checks} JOIN pg_constraint ON (conrelid, conname) = (owner::regclass, name)`,
  ];
  const ofIndexes = [
    "SELECT known.*, pg_get_indexdef(oid) AS definition, concat_ws(', ',",
    "(SELECT string_agg(pg_get_indexdef(oid, n, false), ', ') FROM generate_series(1, indnkeyatts) AS n),",
    "coalesce(pg_get_expr(indpred, indrelid), 'true'), indisunique::text,",
    "(pg_get_indexdef(oid) LIKE '%) NULLS NOT DISTINCT%')::text) AS actual",
    `${indexes} JOIN pg_index ON indrelid = owner::regclass JOIN pg_class ON (oid, relname) = (indexrelid, name)`,
  ];
  return [...(checks ? [ofChecks] : []), ...(indexes ? [ofIndexes] : [])];
}

/**
 * PostgreSQL prints one rule in several ways, even one that it printed itself, so both go through its planner, which
 * folds casts and constants. A recorded rule that it cannot read any more is not judged. Call this before the drops.
 */
export function guardChangedRules(migration: MigrationBuilder, rules: readonly ReturningRule[]): void {
  const queries = actualRules(rules);
  if (queries.length === 0) return;
  const lines = [
    'FOR hit IN',
    ...nested(unionOf(queries)),
    'LOOP BEGIN',
    "\tEXECUTE format('EXPLAIN (VERBOSE, FORMAT JSON) SELECT ROW(%s), ROW(%s) FROM unnest(NULL::%s[])', hit.actual, hit.recorded, hit.owner) INTO plan;",
    "\tIF plan #> '{0,Plan,Output,0}' <> plan #> '{0,Plan,Output,1}' THEN",
    "\t\tRAISE '% is really %, and would come back as its template has it.', hit.name, hit.definition",
    "\t\t\tUSING HINT = 'Write that in the template.'; END IF;",
    'EXCEPTION WHEN syntax_error_or_access_rule_violation OR data_exception THEN NULL; END; END LOOP;',
  ];
  const purpose = '-- What is dropped and added again below must be as the templates have it.';
  migration.add(guardStep(purpose, doBlock(migration.indent, lines, 'hit record; plan jsonb;')));
}
