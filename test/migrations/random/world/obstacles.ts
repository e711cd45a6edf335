// Says from the model alone, without the planner, whether a step touches an object that the templates do not know.
import { byId } from '../model';
import { typeOf } from '../types';

const differ = (left, right) => JSON.stringify(left) !== JSON.stringify(right);

/** What its columns hold, and by which type: a new name for the enum or a member changes neither. */
function storageOf(type) {
  return type && [type.kind, type.underlying, type.members.map(({ id, value }) => [id, value])];
}

function isChanged({ model, migrated }, tableId, columnId) {
  const [old, column] = [migrated, model].map(({ tables }) => byId(byId(tables, tableId)?.columns, columnId));
  if (!column || ['type', 'collation', 'generated'].some((field) => differ(old[field], column[field]))) return true;
  const enumOf = ({ enums }) => byId(enums, Number.parseInt(column.type, 10));
  if (differ(storageOf(enumOf(model)), storageOf(enumOf(migrated)))) return true;
  if (!column.generated) return false;
  // The expression spells out how its source is read, labels included.
  const { source } = column.generated;
  const reading = (each) => typeOf(each, byId(byId(each.tables, tableId).columns, source).type).read('');
  return isChanged({ model, migrated }, tableId, source) || reading(model) !== reading(migrated);
}

/** Dropped, or given other values by an edit that is destructive. */
export function isColumnGone({ model, migrated }, tableId, columnId) {
  const [old, column] = [migrated, model].map(({ tables }) => byId(byId(tables, tableId)?.columns, columnId));
  return !column || (column.generated && !old.generated);
}

function keysOf({ tables }, tableId) {
  const keys = byId(tables, tableId).constraints.filter(({ kind }) => ['pk', 'uq', 'unique'].includes(kind));
  return keys.map(({ kind, columns, options }) => JSON.stringify([kind, columns, options]));
}

/** `step` has the `model` and the `migrated` one before it. */
export function isInTheWay({ kind, tableId, columnIds, role }, step) {
  const table = byId(step.model.tables, tableId);
  if (role !== 'entity' || !kind.needs) return false;
  if (!table) return true;
  const old = byId(step.migrated.tables, tableId);
  if (kind.needs === 'table') {
    const isNewIdentity = ({ id, auto }) => auto && auto !== byId(old.columns, id)?.auto;
    return old.columns.some(({ id }) => isChanged(step, tableId, id)) || table.columns.some(isNewIdentity);
  }
  if (columnIds.some((id) => isChanged(step, tableId, id))) return true;
  if (kind.needs !== 'key') return false;
  if (kind.needsNotNull && columnIds.some((id) => byId(table.columns, id).nullable)) return true;
  const left = keysOf(step.model, tableId);
  const gone = keysOf(step.migrated, tableId).filter(
    (key) => !left.includes(key) || !left.splice(left.indexOf(key), 1),
  );
  return gone.some((key) => !differ(JSON.parse(key)[1].toSorted(), columnIds.toSorted()));
}
