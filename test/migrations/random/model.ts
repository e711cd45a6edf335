// A schema with the rows it should hold, kept apart from the product's own idea of either. Objects have ids, so the
// model always knows what was renamed; `migrated` is the model as it stood at the last step.
import { plainTypes, typeOf } from './types';

export const rowNumbers = [1, 2, 3, 4];

export const byId = (items, id) => items?.find((item) => item.id === id);
export const fullName = ({ schema, name }) => (schema ? `${schema}.${name}` : name);
export const quoted = (name) => `"${name}"`;
export const tableSql = ({ schema, name }) => `${quoted(schema)}.${quoted(name)}`;

/** What a column should hold in each row; `undefined` where the database chooses. */
export function valuesOf(table, column) {
  if (!column.generated) return column.values;
  const source = byId(table.columns, column.generated.source);
  return source.values.map((value) => (value ? value + column.generated.offset : value));
}

const words = (...parts) => parts.filter(Boolean).join(' ');
const bracket = (keyword, value) => (value === undefined ? '' : `${keyword} [${value}]`);
const comment = (object) => (object.comment ? `/// ${object.comment}\n` : '');

function columnLine(model, table, column) {
  const type = typeOf(model, column.type);
  const source = column.generated && byId(table.columns, column.generated.source);
  const read = (other) => typeOf(model, other.type).read(quoted(other.name));
  return (
    comment(column) +
    words(
      column.name,
      type.template,
      column.nullable && 'null',
      column.auto,
      column.default && bracket('df', type.literal(column.default)),
      source && `generated [${read(source)} + ${column.generated.offset}]`,
      column.collation && `collate [${column.collation}]`,
      column.hasLimit && (type.isText ? '[1..9]' : 'min [0]'),
      column.fill && bracket('fill', type.literal(column.fill)),
      column.fillFrom && `fill sql [${type.make(read(byId(table.columns, column.fillFrom)))}]`,
      bracket('using', column.using),
      bracket('was', column.was),
    )
  );
}

function constraintLine(model, table, constraint) {
  const columns = constraint.columns.map((id) => byId(table.columns, id));
  const names = columns.map(({ name }) => name);
  const numbers = columns.map(({ name, type }) => typeOf(model, type).read(quoted(name)));
  const target = byId(model.tables, constraint.target);
  const heads = {
    pk: () => `pk (${names})`,
    uq: () => `uq (${names})`,
    ck: () => `ck [${numbers.join(' + ')} > 0]`,
    ix: () => `ix (${names})`,
    descending: () => `ix (${names.map((name) => `${name} desc nulls [last]`)})`,
    covering: () => `ix (${names[0]}) include (${names.at(-1)})`,
    hash: () => `ix (${names[0]}) using [hash]`,
    pattern: () => `ix (${names[0]} ops [text_pattern_ops])`,
    unique: () => `ix (${names}) unique`,
    partial: () => `ix (${names[0]}) where [${numbers.at(-1)} > 1]`,
    expression: () => `ix ([${numbers.join(' * ')}])`,
    fk: () => `fk (${names}) ${fullName(target)}(${constraint.keys.map((id) => byId(target.columns, id).name)})`,
  };
  return words(heads[constraint.kind](), constraint.options, bracket('name', constraint.name));
}

function tableText(model, table) {
  const lines = [
    ...table.columns.map((column) => columnLine(model, table, column)),
    ...table.flags.map((set) =>
      words(set.name, fullName(byId(model.enums, set.enum)), 'flags', bracket('was', set.was)),
    ),
    ...table.constraints.map((constraint) => constraintLine(model, table, constraint)),
  ];
  return `${comment(table)}${words(fullName(table), `class [T${table.id}]`, bracket('was', table.was))} {\n  ${lines.join('\n  ')}\n}`;
}

function enumText(type) {
  const label = (member) => type.kind && member.label && `['${member.label.replaceAll("'", "''")}']`;
  const members = type.members.map((each) =>
    words(each.name, `= ${each.value}`, label(each), bracket('was', each.was)),
  );
  const head = words('enum', fullName(type), `: ${type.underlying}`, type.kind, `class [E${type.id}]`);
  return `${comment(type)}${words(head, bracket('was', type.was))} { ${members.join(', ')} }`;
}

export function templateOf(model) {
  const extension = model.hasExtension ? ['extension [fuzzystrmatch]'] : [];
  return [...extension, ...model.enums.map(enumText), ...model.tables.map((table) => tableText(model, table))].join(
    '\n',
  );
}

/** Each namespace's objects, with those it had at the last step. */
export function namespaces(model, migrated) {
  return [
    [model.tables, migrated.tables],
    [model.enums, migrated.enums],
    ...model.enums.map((type) => [type.members, byId(migrated.enums, type.id)?.members ?? []]),
    ...model.tables.flatMap((table) =>
      ['columns', 'flags'].map((part) => [table[part], byId(migrated.tables, table.id)?.[part] ?? []]),
    ),
  ];
}

/** Writes the `was` and `using` that the edits since the last step call for. Those of earlier steps may stay. */
export function declareChanges(model, migrated) {
  for (const [objects, before] of namespaces(model, migrated)) {
    for (const object of objects) {
      const old = byId(before, object.id);
      if (old) object.was = fullName(old) === fullName(object) ? object.was && old.was : fullName(old);
    }
  }
  for (const table of model.tables) {
    for (const column of table.columns) {
      const old = byId(byId(migrated.tables, table.id)?.columns, column.id);
      if (!old) continue;
      column.using &&= old.using;
      const [from, to] = [typeOf(migrated, old.type), typeOf(model, column.type)];
      if (old.type === column.type || from.group === to.group || column.generated) continue;
      const name = quoted(column.name);
      const using = `CASE WHEN num_nulls(${name}) = 0 THEN ${to.make(from.read(name))} END`;
      column.using = using === old.notedUsing ? `(${using})` : using;
    }
  }
}

/** Whether a template can tell this step's renames from no rename at all. */
function isUnambiguous(objects, before) {
  return objects.every((object) => {
    const old = byId(before, object.id);
    const namesake = before.find((each) => fullName(each) === fullName(object));
    if (!namesake || namesake === old) return true;
    const heir = byId(objects, namesake.id);
    if (!old) return heir !== undefined;
    const isOldNameNew = objects.some((each) => fullName(each) === fullName(old) && !byId(before, each.id));
    return namesake.notedWas !== fullName(old) && (heir !== undefined || !isOldNameNew);
  });
}

function rowsOf(table, ids) {
  const columns = ids.map((id) => valuesOf(table, byId(table.columns, id)));
  return rowNumbers.map((_, row) => columns.map((values) => values[row]));
}

function satisfies(model, migrated, table, { kind, columns, target, keys, options }) {
  const rows = rowsOf(table, columns);
  const known = rows.filter((row) => !row.includes(null)).map(String);
  const first = byId(table.columns, columns[0]);
  if (kind === 'pattern') return ['string', 'varchar'].includes(first.type);
  if (kind === 'pk' && columns.some((id) => byId(table.columns, id).nullable)) return false;
  if (['pk', 'uq', 'unique'].includes(kind)) {
    return (
      new Set(options?.includes('not distinct') ? rows.map(String) : known).size ===
      (options?.includes('not distinct') ? rows.length : known.length)
    );
  }
  if (kind !== 'fk') return true;
  // A table that this step creates is filled only after it.
  const isEmpty = !byId(migrated.tables, target) && byId(migrated.tables, table.id);
  const keyRows = isEmpty ? [] : rowsOf(byId(model.tables, target), keys).map(String);
  return !rows.flat().includes(undefined) && known.every((row) => keyRows.includes(row));
}

function isSoundColumn(model, table, column) {
  const { numbers } = typeOf(model, column.type);
  const values = valuesOf(table, column);
  if (!column.nullable && values.includes(null)) return false;
  if (
    column.generated &&
    (!plainTypes[column.type]?.isInteger || byId(table.columns, column.generated.source).generated)
  )
    return false;
  if (column.hasLimit && !/^(short|int|long|decimal|whole|string|varchar)$/.test(column.type)) return false;
  return values.every((value) => value === null || (numbers ? numbers.includes(value) : (value ?? 0) <= 9));
}

/** Whether the rows fit the schema, so that its migration has no excuse to fail. */
export function isSound(model, migrated) {
  return (
    namespaces(model, migrated).every(([objects, before]) => isUnambiguous(objects, before)) &&
    model.tables.every(
      (table) =>
        table.columns.every((column) => isSoundColumn(model, table, column)) &&
        table.constraints.every((constraint) => satisfies(model, migrated, table, constraint)),
    )
  );
}
