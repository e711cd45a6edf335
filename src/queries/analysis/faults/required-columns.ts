// Refuses a write that leaves a NOT NULL column without a value, which PostgreSQL notices only when it runs.
import { quoteName, quoteNames, quoteQualified } from '../../../schema/names/quoting';
import type { Catalog } from '../catalog/catalog';
import type { Attribute, Relation } from '../catalog/entries';
import type { StatementFault } from '../facts';
import type { Statement } from '../statement';
import type { Expression, TargetEntry } from '../tree/expression-nodes';
import { withoutCasts } from '../tree/expressions';
import { insertsOf, writingQueries } from '../tree/inserts';
import { Command, type Query, resultEntries } from '../tree/query-nodes';

/** The table that a query writes to, unless a trigger or rule may supply what is missing. */
function targetOf(catalog: Catalog, query: Query): Relation | undefined {
  const relation = catalog.relations.get(query.rtable?.[query.resultRelation - 1]?.relid);
  return relation?.isIntercepted ? undefined : relation;
}

function refusesNull(catalog: Catalog, { isNotNull, type }: Pick<Attribute, 'isNotNull' | 'type'>): boolean {
  const domain = catalog.types.get(type);
  return isNotNull || Boolean(domain?.base && refusesNull(catalog, { isNotNull: domain.isNotNull, type: domain.base }));
}

function isRequired(catalog: Catalog, attribute: Attribute): boolean {
  return refusesNull(catalog, attribute) && !attribute.hasDefault && !catalog.types.get(attribute.type)?.hasDefault;
}

/** What is written for a column: in each row of an INSERT's VALUES, or in its select list. */
function writtenValues(query: Query, node: Expression): Expression[] {
  const value = withoutCasts(node);
  if (value.tag !== 'VAR' || query.commandType !== Command.insert) return [value];
  const { values_lists: rows, subquery } = query.rtable?.[value.varno - 1] ?? {};
  const selected = subquery ? [resultEntries(subquery).map(({ expr }) => expr)] : [];
  return (rows ?? selected).flatMap((row) => row[value.varattno - 1] ?? []).map(withoutCasts);
}

function nullFaults(
  catalog: Catalog,
  statement: Statement,
  query: Query,
  entries: readonly TargetEntry[],
): StatementFault[] {
  const table = targetOf(catalog, query);
  return entries.flatMap(({ expr, resno, resjunk }) => {
    const attribute = resjunk ? undefined : table?.attributes[resno - 1];
    if (!table || !attribute || !refusesNull(catalog, attribute)) return [];
    const column = `The column ${quoteQualified(table.name)}.${quoteName(attribute.name)}`;
    const hint = 'Give it a value, or make the column nullable.';
    return writtenValues(query, expr).flatMap((value) => {
      if (value.tag === 'CONST' && value.constisnull)
        return { message: `${column} cannot be NULL.`, hint, offset: statement.offsetOf(value.location) };
      if (value.tag === 'SETTODEFAULT' && isRequired(catalog, attribute))
        return {
          message: `${column} has no default, and cannot be NULL.`,
          hint,
          offset: statement.offsetOf(value.location),
        };
      return [];
    });
  });
}

export function requiredColumnFaults(catalog: Catalog, statement: Statement): StatementFault[] {
  const { tree, tokens } = statement;
  const omissions = insertsOf(tree.query, tokens).flatMap(({ query, entries, keyword }) => {
    const table = targetOf(catalog, query);
    const missing = (table?.attributes ?? []).flatMap((attribute, index) =>
      attribute && isRequired(catalog, attribute) && !entries.some(({ resno }) => resno === index + 1)
        ? attribute.name
        : [],
    );
    if (!table || missing.length === 0) return [];
    const [verb, them] = missing.length === 1 ? ['has', 'it'] : ['have', 'them'];
    return {
      message: `This INSERT into ${quoteQualified(table.name)} leaves out ${quoteNames(missing)}, which cannot be NULL and ${verb} no default.`,
      hint: `Add ${them} to the INSERT, or give ${them} a default.`,
      offset: tokens[keyword]?.start,
    };
  });
  const nulls = writingQueries(tree.query).flatMap((query) => {
    const actions = query.mergeActionList ?? [];
    const lists = [query.targetList, query.onConflict?.onConflictSet, ...actions.map(({ targetList }) => targetList)];
    return lists.flatMap((entries = []) => nullFaults(catalog, statement, query, entries));
  });
  return [...omissions, ...nulls];
}
