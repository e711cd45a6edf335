// Puts the model's rows into the database, and compares what a migration has left of them with the model.
import { expect } from 'vitest';
import { keyOf } from '../../../src/schema/model';
import { byId, quoted, rowNumbers, tableSql, valuesOf } from './model';
import { labelOf, typeOf } from './types';

export function junctionsOf(model, schema) {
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

const sequenceOf = (table, { name }) => `pg_get_serial_sequence('${tableSql(table)}', '${name}')`;
const numberedColumns = ({ columns }) => columns.filter(({ auto, type }) => auto && type !== 'guid');

/** The model's rows, for its table or for a child of that. */
export function insertRows(model, table, into = tableSql(table)) {
  const columns = table.columns.filter(({ generated }) => !generated);
  const cell = (column, row) =>
    column.values[row] === null ? 'NULL' : typeOf(model, column.type).make(column.values[row]);
  const rows = rowNumbers.map((_, row) => `(${columns.map((column) => cell(column, row))})`);
  return `INSERT INTO ${into} (${columns.map(({ name }) => quoted(name))}) OVERRIDING SYSTEM VALUE VALUES ${rows}`;
}

/** Gives rows to the tables that the step has created. The others keep theirs, which have just been checked. */
export function populate(model, migrated, schema, random) {
  const statements = model.tables.flatMap((table) => [
    ...(byId(migrated.tables, table.id) ? [] : [insertRows(model, table)]),
    ...numberedColumns(table).map((column) => `SELECT setval(${sequenceOf(table, column)}, 9)`),
  ]);
  for (const { table, set, key, junction, ownerColumns, valueColumn } of junctionsOf(model, schema)) {
    const { numbers, make } = typeOf(model, String(set.enum));
    set.rows = set.rows.filter(([, member]) => numbers.includes(member));
    for (const row of rowNumbers.filter((each) => !set.rows.some(([owner]) => owner === each))) {
      const member = random.pick(numbers);
      set.rows.push([row, member]);
      statements.push(`INSERT INTO ${tableSql(junction)} (${[...ownerColumns, valueColumn].map(quoted)})
        SELECT ${key.map(quoted)}, ${make(member)} FROM ${tableSql(table)} WHERE ${quoted(table.columns[0].name)} = ${row}`);
    }
    set.rows.sort(([a], [b]) => a - b);
  }
  // The model vouches for its rows, so cycles of foreign keys need no order.
  return `SET LOCAL session_replication_role = replica; ${statements.join(';\n')}`;
}

/** A query with what it must give. `undefined` in the model stands for a number that the database chooses. */
export function rowCheck(model, table, from = tableSql(table), learns = false) {
  const numbers = table.columns.map(({ name, type }) => typeOf(model, type).read(quoted(name)));
  return {
    sql: `SELECT ${numbers} FROM ONLY ${from} ORDER BY 1`,
    verify(rows) {
      for (const [index, column] of table.columns.entries()) {
        const stored = rows.map((row) => row[index]);
        const wanted = valuesOf(table, column).map((value, row) =>
          value === undefined ? (stored[row] ?? 'a number') : value,
        );
        if (JSON.stringify(stored) !== JSON.stringify(wanted)) expect(stored, `${from}.${column.name}`).toEqual(wanted);
        if (learns) column.values = stored;
      }
    },
  };
}

function sequenceCheck(table, column, old) {
  const hadSequence = numberedColumns(old).some(({ id }) => id === column.id);
  return {
    sql: `SELECT nextval(${sequenceOf(table, column)})::int`,
    verify: ([[next]]) => expect(next, column.name).toBeGreaterThan(hadSequence ? 9 : Math.max(...column.values)),
  };
}

function junctionCheck(model, { table, set, key, junction, ownerColumns, valueColumn }) {
  const { numbers, read } = typeOf(model, String(set.enum));
  const link = `(${key.map((name) => `o.${quoted(name)}`)}) = (${ownerColumns.map((name) => `j.${quoted(name)}`)})`;
  return {
    sql: `SELECT o.${quoted(table.columns[0].name)}, ${read(`j.${quoted(valueColumn)}`)}
      FROM ${tableSql(junction)} j LEFT JOIN ONLY ${tableSql(table)} o ON ${link} ORDER BY 1`,
    verify: (rows) => expect(rows, junction.name).toEqual(set.rows.filter(([, member]) => numbers.includes(member))),
  };
}

function lookupCheck(type) {
  const seeds = type.members.map((member) => [member.value, labelOf(type, member)]).sort(([a], [b]) => a - b);
  return {
    sql: `SELECT id::int, name FROM ${tableSql(type)} ORDER BY 1`,
    verify: (rows) => expect(rows, type.name).toEqual(seeds),
  };
}

/** Without `migrated`, for a database that should be just as the model's last step left it. */
export function rowChecks(model, schema, migrated) {
  const ofTables = model.tables.flatMap((table) => {
    if (!migrated) return [rowCheck(model, table)];
    const old = byId(migrated.tables, table.id);
    if (!old) return [];
    return [
      rowCheck(model, table, undefined, true),
      ...numberedColumns(table).map((each) => sequenceCheck(table, each, old)),
    ];
  });
  return [
    ...ofTables,
    ...junctionsOf(model, schema).map((junction) => junctionCheck(model, junction)),
    ...model.enums.filter(({ kind }) => kind === 'table').map(lookupCheck),
  ];
}
