// Makes the edits of one step, and keeps only those after which a migration has no excuse to fail.
import { compiled } from '../history';
import { Editor, editNames, edits, openingEdits } from './edits';
import { byId, declareChanges, fullName, isSound, namespaces, templateOf, valuesOf } from './model';
import { labelOf } from './types';

/** Several times as fast as `structuredClone`, for plain data. */
export function copyOf(value) {
  if (typeof value !== 'object' || value === null) return value;
  if (Array.isArray(value)) return value.map(copyOf);
  const copy = {};
  for (const key in value) copy[key] = copyOf(value[key]);
  return copy;
}

const keyIds = (table) => String(table?.constraints.find(({ kind }) => kind === 'pk')?.columns);

/** The cases that are the user's to settle by hand, because no template could say what is meant. */
function needsHand(model, migrated) {
  const newKeyUnderFlags = model.tables.some((table) => {
    const old = byId(migrated.tables, table.id);
    if (!table.flags.some(({ id }) => byId(old?.flags, id))) return false;
    const remade = (column) =>
      keyIds(table).split(',').includes(String(column.id)) &&
      (column.generated || byId(old.columns, column.id)?.generated);
    return keyIds(table) !== keyIds(old) || table.columns.some(remade);
  });
  const usingReadsChangedEnum = model.leftEnum && JSON.stringify(model.enums) !== JSON.stringify(migrated.enums);
  const tableNames = new Set([...model.tables, ...migrated.tables].map(fullName));
  const lookupMeetsTable = [...model.enums, ...migrated.enums].some(
    (type) => type.kind === 'table' && tableNames.has(fullName(type)),
  );
  const junctionNames = [...model.tables, ...migrated.tables].flatMap((table) =>
    table.flags.map(({ name }) => `${fullName(table)}_${name}`),
  );
  const takesLabel = model.enums.some((type) => {
    const old = byId(migrated.enums, type.id);
    const gone = old?.members.filter(({ id }) => !byId(type.members, id)).map((each) => labelOf(old, each)) ?? [];
    return type.members.some((each) => !byId(old?.members, each.id) && gone.includes(labelOf(type, each)));
  });
  return (
    newKeyUnderFlags ||
    usingReadsChangedEnum ||
    lookupMeetsTable ||
    takesLabel ||
    junctionNames.some((name) => tableNames.has(name))
  );
}

function attempt(name, model, migrated, random) {
  const editor = new Editor(copyOf(model), migrated, random);
  try {
    edits[name](editor);
    declareChanges(editor.model, migrated);
    if (!isSound(editor.model, migrated) || needsHand(editor.model, migrated)) return undefined;
    return compiled(templateOf(editor.model)).errors.length === 0 ? editor : undefined;
  } catch (failure) {
    if (failure instanceof TypeError && !failure.stack.includes('/src/')) return undefined;
    throw failure;
  }
}

/** `isLossy` says whether an edit may lose data, or seem to. */
export function editModel(migrated, isFirst, random, count = undefined) {
  const wanted = isFirst ? Number.POSITIVE_INFINITY : (count ?? random.pick([1, 2, 4, 8]));
  const step = { model: copyOf(migrated), made: 0, isLossy: false };
  for (const name of isFirst ? openingEdits : Array.from({ length: 60 }, () => random.pick(editNames))) {
    const editor = step.made === wanted ? undefined : attempt(name, step.model, migrated, random);
    if (editor)
      Object.assign(step, { model: editor.model, made: step.made + 1, isLossy: step.isLossy || editor.isLossy });
  }
  return step;
}

/** Readies the model for the next step. About half of each `was`, `using` and `fill` stays in the template. */
export function settle(model, hasMigration, random) {
  model.leftEnum = false;
  for (const table of model.tables) {
    for (const column of table.columns)
      column.values = valuesOf(table, column).map((value, row) => (value === undefined ? row + 1 : value));
  }
  for (const object of namespaces(model, model).flatMap(([objects]) => objects)) {
    if (hasMigration) Object.assign(object, { notedWas: object.was, notedUsing: object.using });
    for (const field of ['was', 'using', 'fill']) if (random.chance(0.5)) object[field] = undefined;
    Object.assign(object, { isBusy: undefined, fillFrom: undefined });
  }
}

export function dropsData(model, migrated) {
  return migrated.tables.some((old) => {
    const table = byId(model.tables, old.id);
    return !table || ['columns', 'flags'].some((part) => old[part].some(({ id }) => !byId(table[part], id)));
  });
}
