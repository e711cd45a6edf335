import { error, unknownWord } from '../../syntax/diagnostic';
import type { PartNode, Text } from '../../syntax/tree';
import { type Attributes, placeFor, readAttributes, readChoice } from '../attributes/attributes';
import { partKeywords } from '../attributes/clauses';
import { readExpression } from '../attributes/row-sql';
import type { Column, Index, IndexPart } from '../model';
import { isReservedWord } from '../names/quoting';
import { type Resolution, shown } from '../resolution';
import { checkColumnCount, findColumn, findColumns, methodsFor, type PlacedClause, requestName } from './clause-parts';
import { indexMethods } from './index-methods';
import { checkOperand, readOperatorClass } from './operator-classes';

const onPart = placeFor("an index's column", partKeywords);

function readMethod(value: Text | undefined, resolution: Resolution): string | undefined {
  const method = value?.text.toLowerCase() ?? 'btree';
  if (!value || indexMethods.has(method)) return method;
  if (resolution.declaredExtensions.size > 0 && /^[a-z_]\w{0,62}$/.test(method) && !isReservedWord(method))
    return method;
  const known = [...indexMethods.keys()];
  const hint = `Use ${known.join(', ')}, or declare the \`extension [..]\` that brings it.`;
  return resolution.reportUndeclared(unknownWord(value, `Unknown index method ${shown(value)}.`, known, hint));
}

const untaught = / (?:\w+range|jsonb|tsvector|tsquery|ltree|pg_lsn)$|^gist name$/;

function checkIndexable(column: Column, method: string, written: Text, resolution: Resolution): void {
  const methods = methodsFor(column);
  if (!methods || methods.includes(method) || !indexMethods.has(method)) return;
  const { array, storage } = column.type;
  // btree_gin and btree_gist teach those methods the ordinary types.
  const teacher = `btree_${method}`;
  const isTeachable =
    /^gi(n|st)$/.test(method) && !array && methods.includes('btree') && !untaught.test(`${method} ${storage.name}`);
  if (isTeachable && resolution.declaredExtensions.has(teacher)) return;
  const hint = isTeachable
    ? `Declare \`extension [${teacher}]\`, or name an operator class with \`ops [..]\`.`
    : methods.length > 0
      ? `Use ${methods.map((name) => `\`using [${name}]\``).join(' or ')}, or name an operator class with \`ops [..]\`.`
      : 'Index an expression instead, as in `ix ([..])`.';
  const fault = error(written.span, `A ${method} index cannot hold ${shown(column.type.sql)}.`, hint);
  if (isTeachable) resolution.reportUndeclared(fault);
  else resolution.report(fault);
}

function resolvePart(
  node: PartNode,
  attributes: Attributes,
  method: string,
  clause: PlacedClause,
  resolution: Resolution,
): IndexPart | undefined {
  const { subject, isExpression } = node;
  const descending = attributes.has('desc');
  const nulls = readChoice(attributes.get('nulls'), ['first', 'last'], resolution);
  const operatorClass = readOperatorClass(attributes.get('ops')?.value, method, resolution);
  if (descending && attributes.has('asc'))
    resolution.refuse(subject.span, '`asc` and `desc` contradict each other.', 'Keep one of them.');
  if ((descending || nulls) && !indexMethods.get(method)?.ordered) {
    resolution.refuse(subject.span, `A ${method} index has no order.`, 'Remove `desc` and `nulls`.');
  }
  const order = { operatorClass, descending, nulls: nulls === (descending ? 'first' : 'last') ? undefined : nulls };
  if (isExpression) {
    const expression = readExpression(subject, clause.builder, resolution);
    return expression && { expression, ...order };
  }
  const column = clause.column ?? findColumn(subject, clause.builder, resolution);
  if (column && !attributes.has('ops')) checkIndexable(column, method, subject, resolution);
  if (column && operatorClass) checkOperand(operatorClass, column, subject, resolution);
  return column && { column: column.name, ...order };
}

function checkAbilities(
  { method, unique, parts, include, nullsNotDistinct, span }: Index,
  resolution: Resolution,
): void {
  checkColumnCount(parts.length + include.length, span, resolution);
  if (nullsNotDistinct && !unique)
    resolution.refuse(span, '`nulls [not distinct]` needs a unique index.', 'Add `unique`.');
  const abilities = indexMethods.get(method);
  if (!abilities) return;
  if (unique && !abilities.ordered)
    resolution.refuse(span, `A ${method} index cannot be unique.`, 'Remove `unique` or `using`.');
  if (parts.length > 1 && !abilities.manyColumns)
    resolution.refuse(span, `A ${method} index holds one column.`, 'Write one index for each.');
  if (include.length > 0 && !abilities.includes)
    resolution.refuse(span, `A ${method} index cannot include columns.`, 'Remove `include`.');
}

export function resolveIndex(clause: PlacedClause, resolution: Resolution): void {
  const { options, builder, column, span } = clause;
  const method = readMethod(options.get('using')?.value, resolution);
  if (!method) return;
  // On a column's line, the options of the index and of its only part stand together.
  const nulls = options.get('nulls');
  const isAboutDistinct = !column || /distinct/i.test(nulls?.value?.text ?? '');
  const inline = new Map([...options].filter(([keyword]) => keyword !== 'nulls' || !isAboutDistinct));
  const parts = clause.parts.map((part) =>
    resolvePart(
      part,
      column ? inline : readAttributes(part.attributes, onPart, resolution),
      method,
      clause,
      resolution,
    ),
  );
  const include = findColumns(options.get('include')?.columns ?? [], builder, resolution)?.map(({ name }) => name);
  const condition = options.get('where')?.value;
  const where = condition && readExpression(condition, builder, resolution);
  const nullsNotDistinct =
    (isAboutDistinct && readChoice(nulls, ['not distinct', 'distinct'], resolution) === 'not distinct') || undefined;
  if (!include || !parts.every((part) => part !== undefined)) return;
  const index: Index = {
    name: '',
    unique: options.has('unique'),
    nullsNotDistinct,
    method,
    parts,
    include,
    where,
    span,
  };
  checkAbilities(index, resolution);
  builder.table.indexes.push(index);
  const columns = [...parts.flatMap((part) => part.column ?? part.expression?.columns ?? []), ...include];
  const partTexts = parts.map((part) =>
    [part.column ?? part.expression?.sql, part.operatorClass, part.descending, part.nulls].join(' '),
  );
  // Plain btree sorts first, so that it keeps the default name beside a variant on the same columns.
  const definition = [
    method === 'btree' ? '' : method,
    index.unique,
    nullsNotDistinct,
    ...partTexts,
    ...include,
    where?.sql,
  ].join('\0');
  const style = where || parts.some(({ expression }) => expression) ? 'hashed' : 'written';
  requestName(index, clause, { columns, suffix: 'idx', definition, style }, resolution);
}
