// Each edit changes the model at random. One that makes it unsound, or that throws for want of a subject, is undone.
import { byId, rowNumbers, valuesOf } from './model';
import { plainTypes, typeOf } from './types';

// Few names, many of them what another object would be called by default, so that they collide.
const schemas = ['public', 'public', 'public', 'sales', 'user'];
const tableNames = ['a', 'b', 'a_b', 'order', 'a_pkey', 'a_b_key', 'b_id_seq', 'a_x', 'größe', `t${'long'.repeat(14)}`];
const enumNames = ['mood', 'level', 'kind', 'a', 'b'];
const columnNames = ['id', 'a', 'b', 'c', 'b_c', 'order', 'user', 'name', 'found', 'année', `c${'long'.repeat(14)}`];
const memberNames = ['Red', 'Green', 'Blue', 'Gray', 'Pink', 'Teal'];
const labels = [undefined, undefined, 'red', 'green', "it's", 'two words', '$$'];
const constraintNames = [undefined, undefined, undefined, undefined, 'one', 'two', 'a_pkey', 'b', 'a_b_key'];
const comments = [undefined, 'A note.', "It's \\ odd -- $$"];

export class Editor {
  /** `isLossy` is set by an edit that may lose data, or seem to. */
  isLossy = false;

  constructor(
    readonly model,
    readonly migrated,
    readonly random,
  ) {}

  id = () => ++this.model.lastId;
  table = () => this.random.pick(this.model.tables);
  enum = () => this.random.pick(this.model.enums);
  /** The first column tells the rows apart, so it can only be renamed. */
  column = (table = this.table()) => this.random.pick(table.columns.slice(1));
  wasMigrated = (table, column) => byId(byId(this.migrated.tables, table.id)?.columns, column.id);

  typeKey() {
    const { random } = this;
    if (this.model.enums.length > 0 && random.chance(0.3)) return `${this.enum().id}${random.chance(0.25) ? '[]' : ''}`;
    const key = random.pick([...Object.keys(plainTypes), 'int', 'int', 'int', 'long', 'long', 'string']);
    return plainTypes[key].isRare && random.chance(0.8) ? 'int' : key;
  }

  number(column) {
    return this.random.pick(typeOf(this.model, column.type).numbers ?? rowNumbers);
  }

  newColumn(table) {
    const name = this.random.pick(columnNames.filter((each) => !table.columns.some((column) => column.name === each)));
    return { id: this.id(), name, type: this.typeKey() };
  }

  newMember(type) {
    const free = (pool, field) =>
      this.random.pick(pool.filter((each) => !type.members.some((member) => member[field] === each)));
    const id = ++type.lastId;
    return {
      id,
      name: free(memberNames, 'name'),
      value: free([0, 1, 2, 3, 4, 5, 6], 'value'),
      label: this.random.pick(labels),
    };
  }

  /** What the migration gives the rows that have no value. */
  backfill(table, column) {
    const source = byId(table.columns, column.fillFrom);
    const given = (row) =>
      source ? valuesOf(table, source)[row] : (column.fill ?? column.default ?? (column.auto ? undefined : null));
    return column.values.map((value, row) => value ?? given(row));
  }
}

function swap(objects, random, fields = ['name']) {
  const [first, second] = random.shuffle(objects);
  for (const field of fields) [first[field], second[field]] = [second[field], first[field]];
}

function remove(items, item) {
  items.splice(items.indexOf(item), 1);
}

function removeConstraints(model, test) {
  for (const table of model.tables) table.constraints = table.constraints.filter((each) => !test(each));
}

/** Renames one object to a new name, to another's as that one moves on, or swaps two. */
function rename(objects, names, random) {
  const [first, second] = random.shuffle(objects);
  if (second && random.chance(0.3)) return swap(objects, random, ['name', 'schema']);
  if (second && random.chance(0.3)) Object.assign(second, { name: first.name, schema: first.schema });
  first.name = random.pick(names);
}

const columnEdits = {
  addColumn(e) {
    const table = e.table();
    const column = { ...e.newColumn(table), nullable: e.random.chance(0.4), values: rowNumbers.map(() => null) };
    const way = e.random.pick(['none', 'default', 'fill', 'both', 'copy', 'auto', 'generated']);
    if (way === 'default' || way === 'both') column.default = e.number(column);
    if (way === 'fill' || way === 'both') column.fill = e.number(column);
    if (way === 'copy')
      column.fillFrom = e.random.pick(
        table.columns.filter((each) => e.wasMigrated(table, each) && !each.generated && !each.isBusy),
      ).id;
    if (way === 'auto')
      Object.assign(column, { type: 'int', nullable: false, auto: e.random.pick(['ag', 'identity']) });
    if (way === 'generated')
      Object.assign(column, { type: 'int', generated: { source: e.random.pick(table.columns).id, offset: 0 } });
    column.values = e.backfill(table, column);
    column.isBusy = true;
    if (column.fillFrom) byId(table.columns, column.fillFrom).isBusy = true;
    table.columns.push(column);
  },
  dropColumn(e) {
    const table = e.table();
    const column = e.column(table);
    const gone = table.columns.filter((each) => each === column || each.generated?.source === column.id);
    for (const each of gone) remove(table.columns, each);
    removeConstraints(e.model, ({ columns, keys = [] }) => gone.some(({ id }) => [...columns, ...keys].includes(id)));
    e.isLossy = true;
  },
  renameColumn: (e) => rename(e.table().columns, columnNames, e.random),
  /** With every column that a foreign key ties to it. */
  retype(e) {
    const tied = new Set([e.column().id]);
    for (const id of tied) {
      for (const { columns, keys = [] } of e.model.tables.flatMap((table) => table.constraints)) {
        for (const [index, key] of keys.entries())
          if (key === id || columns[index] === id) tied.add(key).add(columns[index]);
      }
    }
    const type = e.typeKey();
    for (const table of e.model.tables) {
      for (const column of table.columns.filter(({ id }) => tied.has(id))) {
        if (column === table.columns[0] || column.values.includes(undefined)) throw new TypeError('not this one');
        if (/^\d/.test(column.type)) e.model.leftEnum = true;
        column.type = type;
        if (!plainTypes[type]?.isInteger) column.auto = undefined;
        if (!plainTypes[type]?.isText) column.collation = undefined;
      }
    }
    e.isLossy = true;
  },
  changeValueSource(e) {
    const table = e.table();
    const column = e.column(table);
    if (column.isBusy) return;
    const values = valuesOf(table, column);
    Object.assign(column, {
      values,
      isBusy: true,
      default: undefined,
      auto: undefined,
      generated: undefined,
      fill: undefined,
    });
    const way = e.random.pick(['none', 'default', 'default', 'auto', 'auto']);
    if (way === 'default') column.default = e.number(column);
    if (way === 'auto')
      column.auto = column.type === 'guid' ? 'ag' : e.random.pick(['ag', 'identity', 'identity [always]']);
    if (way === 'auto') column.nullable = false;
    // The expression's values must be those of the last step.
    const old = e.wasMigrated(table, column);
    if (old?.generated) column.values = old.values;
  },
  changeExpression(e) {
    const table = e.table();
    const column = e.column(table);
    if (column.isBusy) return;
    if (!column.generated) e.isLossy = true;
    const source = e.random.pick(table.columns.filter((each) => each !== column)).id;
    Object.assign(column, { isBusy: true, default: undefined, auto: undefined, fill: undefined });
    column.generated = { source, offset: e.random.pick([0, 1]) };
  },
  toggleNull(e) {
    const table = e.table();
    const column = e.column(table);
    if (column.isBusy) return;
    column.isBusy = true;
    column.nullable = !column.nullable;
    if (column.nullable || column.generated || column.auto) return;
    if (e.random.chance(0.5)) column.fill = e.number(column);
    column.values = e.backfill(table, column);
  },
  changeCollation(e) {
    e.random.pick(e.table().columns.filter(({ type }) => plainTypes[type]?.isText)).collation = e.random.pick([
      undefined,
      'C',
      'POSIX',
    ]);
  },
  toggleLimit(e) {
    const column = e.column();
    column.hasLimit = !column.hasLimit;
  },
};

const tableEdits = {
  addTable(e) {
    const { random } = e;
    const table = {
      id: e.id(),
      schema: random.pick(schemas),
      name: random.pick(tableNames),
      columns: [],
      constraints: [],
      flags: [],
    };
    for (let count = random.pick([2, 3, 4, 5]); count > 0; count--) {
      const column = { ...e.newColumn(table), nullable: random.chance(0.3), values: random.shuffle(rowNumbers) };
      if (table.columns.length === 0) Object.assign(column, { type: 'int', nullable: false, values: rowNumbers });
      if (/^\d/.test(column.type)) column.values = rowNumbers.map(() => e.number(column));
      if (plainTypes[column.type]?.isInteger && !column.nullable && random.chance(0.4))
        column.auto = random.pick(['ag', 'identity']);
      else if (random.chance(0.3)) column.default = e.number(column);
      if (column.nullable) column.values[0] = null;
      table.columns.push(column);
    }
    const key = random.pick(table.columns);
    if (!key.nullable && !/^\d/.test(key.type)) table.constraints.push({ kind: 'pk', columns: [key.id] });
    e.model.tables.push(table);
  },
  dropTable(e) {
    const table = e.table();
    remove(e.model.tables, table);
    removeConstraints(e.model, ({ target }) => target === table.id);
    e.isLossy = true;
  },
  renameTable: (e) => rename(e.model.tables, tableNames, e.random),
  moveTable(e) {
    e.table().schema = e.random.pick(schemas);
  },
  comment(e) {
    const table = e.table();
    e.random.pick([table, ...table.columns, ...e.model.enums]).comment = e.random.pick(comments);
  },
  toggleExtension(e) {
    e.model.hasExtension = !e.model.hasExtension && e.random.chance(0.3);
  },
};

const constraintEdits = {
  addConstraint(e) {
    const { random } = e;
    const table = e.table();
    const kind = random.pick([
      'pk',
      'uq',
      'uq',
      'ck',
      'ck',
      'ix',
      'descending',
      'covering',
      'hash',
      'pattern',
      'unique',
      'partial',
      'expression',
    ]);
    const columns = random
      .shuffle(table.columns)
      .slice(0, random.pick([1, 1, 2]))
      .map(({ id }) => id);
    const options = kind === 'uq' ? random.pick([undefined, undefined, 'deferred', 'nulls [not distinct]']) : undefined;
    table.constraints.push({ kind, columns, options, name: random.pick(constraintNames) });
  },
  addForeignKey(e) {
    const { random } = e;
    const [table, target] = [e.table(), e.table()];
    const keys = random.pick(target.constraints.filter(({ kind }) => ['pk', 'uq', 'unique'].includes(kind))).columns;
    const columns = keys.map((id) => {
      const { type } = byId(target.columns, id);
      const fitting = table.columns.filter((each) => each.type === type && each.id !== id);
      if (fitting.length > 0) return random.pick(fitting).id;
      table.columns.push({
        ...e.newColumn(table),
        type,
        nullable: true,
        values: rowNumbers.map(() => null),
        isBusy: true,
      });
      return table.columns.at(-1).id;
    });
    const options = random.pick([undefined, 'deferred', 'deferrable', 'ondelete [cascade]', 'onupdate [restrict]']);
    table.constraints.push({
      kind: 'fk',
      columns,
      target: target.id,
      keys,
      options,
      name: random.pick(constraintNames),
    });
  },
  dropConstraint(e) {
    const { constraints } = e.table();
    remove(constraints, e.random.pick(constraints));
  },
  renameConstraint(e) {
    const all = e.model.tables.flatMap(({ constraints }) => constraints);
    if (e.random.chance(0.4)) swap(all, e.random);
    else e.random.pick(all).name = e.random.pick(constraintNames);
  },
  /** A foreign key may rest on any of the three. */
  changeKeyKind(e) {
    const key = e.random.pick(e.table().constraints.filter(({ kind }) => ['pk', 'uq', 'unique'].includes(kind)));
    Object.assign(key, { kind: e.random.pick(['pk', 'uq', 'unique']), options: undefined });
  },
};

const enumEdits = {
  addEnum(e) {
    const { random } = e;
    const kind = random.pick([undefined, 'native', 'native', 'table']);
    const type = {
      id: e.id(),
      schema: random.pick(schemas),
      name: random.pick(enumNames),
      kind,
      underlying: 'int',
      members: [],
      lastId: 0,
    };
    for (let count = random.pick([2, 3, 4]); count > 0; count--) type.members.push(e.newMember(type));
    e.model.enums.push(type);
  },
  dropEnum(e) {
    remove(e.model.enums, e.enum());
    e.isLossy = true;
  },
  renameEnum: (e) => rename(e.model.enums, enumNames, e.random),
  moveEnum(e) {
    e.enum().schema = e.random.pick(schemas);
  },
  changeKind(e) {
    Object.assign(e.enum(), {
      kind: e.random.pick([undefined, 'native', 'table']),
      underlying: e.random.pick(['short', 'int', 'long']),
    });
    e.isLossy = true;
  },
  addMember(e) {
    const type = e.enum();
    type.members.splice(e.random.pick([0, 1, 9]), 0, e.newMember(type));
    const user = e.model.tables
      .flatMap(({ columns }) => columns)
      .find((column) => Number.parseInt(column.type, 10) === type.id);
    if (user && !user.isBusy && e.random.chance(0.6)) Object.assign(user, { default: type.lastId, isBusy: true });
  },
  dropMember(e) {
    const { members } = e.enum();
    remove(members, e.random.pick(members));
    e.isLossy = true;
  },
  renameMember: (e) => rename(e.enum().members, memberNames, e.random),
  relabel(e) {
    const { members } = e.enum();
    if (e.random.chance(0.5)) swap(members, e.random, ['label']);
    else e.random.pick(members).label = e.random.pick(labels);
  },
  reorder(e) {
    const type = e.enum();
    type.members = e.random.shuffle(type.members);
  },
  renumber(e) {
    const { members } = e.enum();
    if (e.random.chance(0.5)) swap(members, e.random, ['value']);
    else e.random.pick(members).value = e.random.pick([-1, 7, 8]);
    e.isLossy = true;
  },
};

const flagNames = ['x', 'y', 'tags'];
const flagEdits = {
  addFlags(e) {
    const type = e.random.pick(e.model.enums.filter(({ kind }) => kind === 'table'));
    e.table().flags.push({ id: e.id(), name: e.random.pick(flagNames), enum: type.id, rows: [] });
  },
  renameFlags: (e) => rename(e.table().flags, flagNames, e.random),
  dropFlags(e) {
    const { flags } = e.table();
    remove(flags, e.random.pick(flags));
    e.isLossy = true;
  },
};

export const edits = { ...columnEdits, ...tableEdits, ...constraintEdits, ...enumEdits, ...flagEdits };

const often = [
  'addColumn',
  'renameColumn',
  'retype',
  'retype',
  'addConstraint',
  'addForeignKey',
  'renameTable',
  'changeValueSource',
  'addFlags',
];
export const editNames = [...Object.keys(edits), ...often, ...often];
export const openingEdits = [
  'addEnum',
  'addEnum',
  'addTable',
  'addTable',
  'addTable',
  'addFlags',
  'addFlags',
  ...Array(4).fill(['addConstraint', 'addForeignKey', 'addColumn']).flat(),
];
