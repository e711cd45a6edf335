import { readExpression } from '../attributes/row-sql';
import type { Check, Expression } from '../model';
import type { NameRequest } from '../names/object-names';
import type { Resolution } from '../resolution';
import type { Limit } from '../values/limits';
import { type PlacedClause, requestName } from './clause-parts';

function addCheck(
  expression: Expression,
  clause: PlacedClause,
  style: NameRequest['style'],
  resolution: Resolution,
): void {
  const inlineOn = clause.column?.name;
  const check: Check = { name: '', implicitName: false, expression, inlineOn, span: clause.span };
  clause.builder.table.checks.push(check);
  const columns = inlineOn === undefined ? [] : [inlineOn];
  requestName(check, clause, { columns, suffix: 'check', definition: expression.sql, style }, resolution);
}

/** `clauses` are one column's length, `min` and `max`. */
export function resolveLimits(
  limits: readonly Limit[],
  clauses: readonly PlacedClause[],
  resolution: Resolution,
): void {
  const [named = clauses[0], namedAgain] = clauses.filter(({ options }) => options.has('name'));
  if (!named?.column || limits.length === 0) return;
  if (namedAgain)
    resolution.refuse(
      namedAgain.span,
      "A column's limits make one check, which is named twice.",
      'Keep one `name [..]`.',
    );
  addCheck(
    { sql: limits.map(({ sql }) => sql).join(' AND '), columns: [named.column.name] },
    named,
    'default',
    resolution,
  );
}

export function resolveCheck(clause: PlacedClause, resolution: Resolution): void {
  const { head, builder, column } = clause;
  const expression = head.value && readExpression(head.value, builder, resolution);
  if (!expression) return;
  // Only a column's first check is named after it. Numbering the others would tie their names to their order.
  const isFirst =
    column &&
    !builder.unnamed.some(
      ({ request }) => request.suffix === 'check' && request.given === undefined && request.columns[0] === column.name,
    );
  const isAboutColumn = expression.columns.length === 1 && expression.columns[0] === column?.name;
  addCheck(expression, clause, isFirst ? (isAboutColumn ? 'default' : 'written') : 'hashed', resolution);
}
