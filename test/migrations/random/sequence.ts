// One sequence: random edits, a migration, and a look at the database, several times over.
import { expect } from 'vitest';
import { keyOf } from '../../../src/schema/model';
import { catalogOf } from '../../support/catalog';
import { compiled, History } from '../history';
import { Editor, editNames, edits, openingEdits } from './edits';
import {
  byId,
  declareChanges,
  fullName,
  isSound,
  namespaces,
  quoted,
  rowNumbers,
  tableSql,
  templateOf,
  valuesOf,
} from './model';
import { labelOf, typeOf } from './types';

/** A linear congruential generator: the edits draw as they go, and a seed must give the same sequence everywhere. */
function seeded(seed) {
  let state = Math.imul(seed, 0x9e3779b1);
  const next = () => {
    state = Math.imul(state, 1664525) + 1013904223;
    return (state >>> 0) / 2 ** 32;
  };
  return {
    chance: (probability) => next() < probability,
    pick(items) {
      if (items.length === 0) throw new TypeError('nothing to pick');
      return items[Math.floor(next() * items.length)];
    },
    shuffle: (items) =>
      items
        .map((item) => [next(), item])
        .sort(([a], [b]) => a - b)
        .map(([, item]) => item),
  };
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
  const editor = new Editor(structuredClone(model), migrated, random);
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

function junctionsOf(model, schema) {
  return model.tables.flatMap((table) => {
    const declared = schema.tables.find((each) => keyOf(each) === keyOf(table));
    return table.flags.map((set, index) => ({
      table,
      set,
      key: declared.primaryKey.columns,
      ...declared.flags[index],
    }));
  });
}

/** Replaces all rows by the model's. */
function populate(model, schema, random) {
  const statements = model.tables.flatMap((table) => {
    const columns = table.columns.filter(({ generated }) => !generated);
    const cell = (column, row) =>
      column.values[row] === null ? 'NULL' : typeOf(model, column.type).make(column.values[row]);
    const rows = rowNumbers.map((_, row) => `(${columns.map((column) => cell(column, row))})`);
    const numbered = columns.filter(({ auto, type }) => auto && type !== 'guid');
    return [
      `DELETE FROM ${tableSql(table)}`,
      `INSERT INTO ${tableSql(table)} (${columns.map(({ name }) => quoted(name))}) OVERRIDING SYSTEM VALUE VALUES ${rows}`,
      ...numbered.map(({ name }) => `SELECT setval(pg_get_serial_sequence('${tableSql(table)}', '${name}'), 9)`),
    ];
  });
  for (const { table, set, key, junction, ownerColumns, valueColumn } of junctionsOf(model, schema)) {
    const { numbers, make } = typeOf(model, String(set.enum));
    set.rows = rowNumbers.map((row) => [row, random.pick(numbers)]);
    statements.push(`DELETE FROM ${tableSql(junction)}`);
    for (const [row, member] of set.rows) {
      statements.push(`INSERT INTO ${tableSql(junction)} (${[...ownerColumns, valueColumn].map(quoted)})
        SELECT ${key.map(quoted)}, ${make(member)} FROM ${tableSql(table)} WHERE ${quoted(table.columns[0].name)} = ${row}`);
    }
  }
  // The model vouches for its rows, so cycles of foreign keys need no order.
  return `SET LOCAL session_replication_role = replica; ${statements.join(';\n')}`;
}

async function expectRows(values, model, migrated, schema) {
  for (const table of model.tables.filter(({ id }) => byId(migrated.tables, id))) {
    const numbers = table.columns.map(({ name, type }) => typeOf(model, type).read(quoted(name)));
    const rows = await values(`SELECT ${numbers} FROM ${tableSql(table)} ORDER BY 1`);
    for (const [index, column] of table.columns.entries()) {
      const stored = rows.map((row) => row[index]);
      expect(stored, `${table.name}.${column.name}`).toEqual(
        valuesOf(table, column).map((value) => (value === undefined ? expect.any(Number) : value)),
      );
      column.values = stored;
      if (!column.auto || column.type === 'guid') continue;
      const [[next]] = await values(
        `SELECT nextval(pg_get_serial_sequence('${tableSql(table)}', '${column.name}'))::int`,
      );
      const hadSequence = byId(byId(migrated.tables, table.id).columns, column.id);
      expect(next).toBeGreaterThan(hadSequence?.auto && hadSequence.type !== 'guid' ? 9 : Math.max(...stored));
    }
  }
  for (const { table, set, key, junction, ownerColumns, valueColumn } of junctionsOf(model, schema)) {
    const { numbers, read } = typeOf(model, String(set.enum));
    const link = `(${key.map((name) => `o.${quoted(name)}`)}) = (${ownerColumns.map((name) => `j.${quoted(name)}`)})`;
    const rows = await values(`SELECT o.${quoted(table.columns[0].name)}, ${read(`j.${quoted(valueColumn)}`)}
      FROM ${tableSql(junction)} j LEFT JOIN ${tableSql(table)} o ON ${link} ORDER BY 1`);
    expect(rows).toEqual(set.rows.filter(([, member]) => numbers.includes(member)));
  }
  for (const type of model.enums.filter(({ kind }) => kind === 'table')) {
    const seeds = type.members.map((member) => [member.value, labelOf(type, member)]).sort(([a], [b]) => a - b);
    expect(await values(`SELECT id::int, name FROM ${tableSql(type)} ORDER BY 1`)).toEqual(seeds);
  }
}

/** Readies the model for the next step. About half of each `was`, `using` and `fill` stays in the template. */
function settle(model, hasMigration, random) {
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

function dropsData(model, migrated) {
  return migrated.tables.some((old) => {
    const table = byId(model.tables, old.id);
    return !table || ['columns', 'flags'].some((part) => old[part].some(({ id }) => !byId(table[part], id)));
  });
}

function generate(history, template, { isLossy, mustRefuse }, random) {
  const cautious = history.plan(template);
  if (mustRefuse) expect(cautious.errors).not.toEqual([]);
  if (!isLossy) expect(cautious.errors).toEqual([]);
  const request = { allowDestructive: true };
  // As if `generate` were killed after any of its writes, and run again.
  const { changes } = history.plan(template, request);
  const known = new Set(history.scripts().keys());
  history.write(changes.slice(0, random.pick([0, ...changes.keys()])));
  history.generate(template, request);
  expect(history.plan(template).changes).toEqual([]);
  return history.scripts().slice(known.size);
}

/** Gives the names of the edits that it made. A failure's message holds every template and migration so far. */
export async function runSequence(bench, seed, steps = 5) {
  const { database } = bench;
  const values = async (text) => (await database.client.query({ text, rowMode: 'array' })).rows;
  const random = seeded(seed);
  const history = new History();
  const made = [];
  const story = [];
  let model = { tables: [], enums: [], lastId: 0 };
  try {
    for (let step = 0; step <= steps; step++) {
      const migrated = structuredClone(model);
      const wanted = made.length + random.pick([1, 2, 4, 8]);
      let isLossy = false;
      for (const name of step === 0 ? openingEdits : Array.from({ length: 60 }, () => random.pick(editNames))) {
        const editor = step > 0 && made.length === wanted ? undefined : attempt(name, model, migrated, random);
        if (!editor) continue;
        model = editor.model;
        isLossy ||= editor.isLossy;
        if (step > 0) made.push(name);
      }
      const template = templateOf(model);
      const { schema } = compiled(template);
      story.push(template);
      const scripts = generate(history, template, { isLossy, mustRefuse: dropsData(model, migrated) }, random);
      story.push(scripts.join('-- next file\n'));
      for (const script of scripts) await database.run(script);
      const [catalog, fresh] = await Promise.all([catalogOf(database), bench.freshCatalog(template)]);
      expect(catalog).toEqual(fresh);
      await expectRows(values, model, migrated, schema);
      settle(model, scripts.length > 0, random);
      await database.run(populate(model, schema, random));
    }
  } catch (failure) {
    failure.message = `Seed ${seed}: ${failure.message}\n\n${story.slice(-4).join('\n\n')}`;
    throw failure;
  } finally {
    await bench.reset();
  }
  return made;
}
