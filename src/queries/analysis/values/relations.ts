// The columns of tables and views.
import type { Catalog } from '../catalog/catalog';
import type { Relation, Type } from '../catalog/entries';
import type { Evaluation, Level } from './scope';
import { noValue, passedOn, unknownValue, type Value } from './value';

/** PostgreSQL cannot forbid NULL elements in an array column. The models do, so we take it that there are none. */
function storedColumns(relation: Relation): Value[] {
  return Array.from(relation.attributes, (attribute): Value => {
    if (!attribute) return unknownValue;
    return {
      ...noValue,
      nullable: !attribute.isNeverNull,
      origins: [{ relation, attribute }],
      name: attribute.name,
      selectedFrom: { table: relation.name, column: attribute.name, instance: '', isOptional: false },
    };
  });
}

/** The fields of a value that has a table's row type. The table's constraints do not bind it. */
export function fieldsOfRow(catalog: Catalog, type: Type | undefined): readonly Value[] {
  const relation = catalog.relations.get(type?.relation);
  if (!relation || !['r', 'p'].includes(relation.kind)) return [];
  return storedColumns(relation).map((value) => ({ ...passedOn(value, true), nullableElements: true }));
}

/** Whether the column of a table that a view's column shows can hold NULL, whatever the view's conditions are. */
function asStored(value: Value): Value {
  const [origin] = value.selectedFrom ? value.origins : [];
  return origin ? { ...value, nullable: !origin.attribute.isNeverNull } : { ...unknownValue, name: value.name };
}

/** `isWritten` asks for the rows that a statement stores there, which need not be rows that a view would show. */
export function relationColumns(evaluation: Evaluation, oid: number, isWritten: boolean): readonly Value[] {
  const relation = evaluation.catalog.relations.get(oid);
  if (!relation) return [];
  const isView = relation.kind === 'v' || relation.kind === 'm';
  // A materialized view holds its rows from before a migration made a column NOT NULL, until it is refreshed.
  const shown = relation.kind === 'm' ? evaluation.storedView : evaluation.view;
  const columns = isView
    ? shown(oid).map((value, index) => ({ ...value, name: relation.attributes[index]?.name }))
    : storedColumns(relation);
  if (!isView && evaluation.isOfEarlierRows) return columns.map((value) => ({ ...value, nullable: true }));
  if (isWritten && isRedirected(evaluation.catalog, oid))
    return columns.map((value) => ({ ...value, nullable: true, nullableElements: true }));
  return isView && isWritten ? columns.map(asStored) : columns;
}

/** Whether an entry is the one that its query writes to, and a rule or trigger decides what RETURNING gives. */
export function isRedirectedTarget({ query, evaluation }: Level, index: number): boolean {
  return index === query.resultRelation && isRedirected(evaluation.catalog, query.rtable?.[index - 1]?.relid ?? 0);
}

/** A write to a view goes on to the one relation that it reads. */
function isRedirected(catalog: Catalog, oid: number): boolean {
  const below = catalog.views.get(oid)?.query.rtable?.flatMap(({ relid }) => relid ?? []) ?? [];
  return Boolean(catalog.relations.get(oid)?.isRedirected) || below.some((each) => isRedirected(catalog, each));
}
