// Keeps track of the objects that the templates do not know: adds them, checks them, and takes obstacles away.
import { expect } from 'vitest';
import { keyOf } from '../../../../src/schema/model';
import { byId, quoted, tableSql } from '../model';
import { junctionsOf, rowCheck } from '../rows';
import { kindNames, kinds, tableKindNames } from './kinds';
import { excuseFor } from './marks';
import { isColumnGone, isInTheWay } from './obstacles';

/** Every table of the database, under an id that lasts. */
function tablesOf(model, schema) {
  return [
    ...model.tables.map((table) => ({ tableId: table.id, role: 'entity', table: tableSql(table), entity: table })),
    ...junctionsOf(model, schema).map(({ set, junction }) => ({
      tableId: set.id,
      role: 'junction',
      table: tableSql(junction),
    })),
    ...model.enums.flatMap((type) =>
      type.kind === 'table' ? { tableId: type.id, role: 'lookup', table: tableSql(type) } : [],
    ),
  ];
}

/** A key that another table or a subscriber can rely on, with the name of its index. */
function pickKey({ keyKinds, needsNotNull }, entity, schema, random) {
  const declared = schema.tables.find((each) => keyOf(each) === keyOf(entity));
  const keys = entity.constraints.filter(
    ({ kind, options, columns }) =>
      keyKinds.includes(kind) && !options && !(needsNotNull && columns.some((id) => byId(entity.columns, id).nullable)),
  );
  if (keys.length === 0) return undefined;
  const { kind, columns } = random.pick(keys);
  const names = String(columns.map((id) => byId(entity.columns, id).name));
  const indexes = declared.indexes.filter(({ unique }) => unique);
  const candidates = { pk: [declared.primaryKey], uq: declared.uniques, unique: indexes }[kind];
  const found = candidates.find(
    (each) =>
      !each.deferral &&
      !each.nullsNotDistinct &&
      String(each.columns ?? each.parts.map(({ column }) => column)) === names,
  );
  return found && { columnIds: columns, index: found.name };
}

function pickColumns(kind, entity, schema, random) {
  if (kind.needs === 'key') return pickKey(kind, entity, schema, random);
  if (kind.needs !== 'columns') return { columnIds: [] };
  const [first, ...others] = entity.columns;
  // A generated column is dropped and added again, which is where most can be lost.
  const fitting = others.flatMap((column) => (column.generated ? [column, column, column] : [column]));
  const usable = kind === kinds['publication of columns'] ? fitting.filter(({ generated }) => !generated) : fitting;
  if (usable.length === 0) return undefined;
  const { id } = random.pick(usable);
  return { columnIds: kind.withFirstColumn || (!kind.isPerColumn && random.chance(0.3)) ? [first.id, id] : [id] };
}

export class World {
  objects = [];
  private lastNumber = 0;

  constructor(
    private readonly bench,
    private readonly random,
  ) {}

  private invent(model, schema) {
    const { random } = this;
    const tables = tablesOf(model, schema);
    if (tables.length === 0) return undefined;
    const place = random.pick(tables);
    const kindName = random.pick(place.entity ? kindNames : tableKindNames);
    const kind = kinds[kindName];
    const clashes = (other) =>
      other.kind === kind || (other.kind.keyKinds && kind.keyKinds && other.kind !== kinds['foreign key']);
    if (this.objects.some((other) => other.tableId === place.tableId && clashes(other))) return undefined;
    const chosen = pickColumns(kind, place.entity, schema, random);
    if (!chosen) return undefined;
    const names = chosen.columnIds.map((id) => byId(place.entity.columns, id).name);
    const name = `x_${++this.lastNumber}`;
    const object = { ...place, ...chosen, kindName, kind, name, reader: this.bench.reader };
    return { ...object, sql: kind.create({ ...object, names, list: names.map(quoted), model, random }) };
  }

  /** Adds up to `count` objects, as the owner. */
  async grow(model, schema, count) {
    const added = [];
    for (let left = count; left > 0; left--) {
      const object = this.invent(model, schema);
      if (object) added.push(object);
      if (object) this.objects.push(object);
    }
    if (added.length === 0) return added;
    const oids = `SELECT ${added.map(({ table }) => `'${table}'::regclass::oid`)}`;
    // Under SET ROLE the session's user is still the test's, so no trigger acts.
    const results = await this.bench.all([`SET LOCAL ROLE ${this.bench.owner}`, ...added.map(({ sql }) => sql), oids]);
    for (const [index, object] of added.entries()) object.oid = results.at(-1)[0][index];
    const states = await this.bench.all(added.map((object) => object.kind.probe(object)));
    for (const [index, object] of added.entries()) [[object.state, object.firstColumns]] = states[index];
    return added;
  }

  /** An object may go with its table, or with all of its columns. */
  private mayBeGone({ tableId, columnIds, kind }, step) {
    if (!tablesOf(step.model, step.schema).some((table) => table.tableId === tableId)) return true;
    const own = kind.withFirstColumn || columnIds.length > 1 ? columnIds.slice(1) : columnIds;
    return kind.needs === 'columns' && own.every((id) => isColumnGone(step, tableId, id));
  }

  private childChecks({ name, tableId, firstColumns: stored }, { model }) {
    const table = byId(model.tables, tableId);
    const dropped = `SELECT attnum::int FROM pg_attribute WHERE attrelid = 'x_outside.${name}'::regclass AND attisdropped`;
    const verify = (rows) =>
      expect(
        rows.flat().filter((at) => stored.includes(at)),
        `columns lost by ${name}`,
      ).toEqual([]);
    return [...(table ? [rowCheck(model, table, `x_outside.${name}`)] : []), { sql: dropped, verify }];
  }

  /** Part-way, the columns may have either step's names, and so are not compared. */
  checks(step, { isFinished }) {
    const ofObjects = this.objects.flatMap((object) => {
      const { kind, kindName, name, tableId, columnIds } = object;
      const verify = ([found]) => {
        if (!found && this.mayBeGone(object, step)) return this.forget(object);
        expect(found?.[0], `the ${kindName} ${name}`).toBe(object.state);
        if (!isFinished || columnIds.length === 0 || kind.hasNoColumns) return;
        const names = columnIds.map((id) => byId(byId(step.model.tables, tableId).columns, id)?.name);
        expect(found[1]?.toSorted(), `the columns of the ${kindName} ${name}`).toEqual(names.sort());
      };
      const ofChild = isFinished && kind.needs === 'table' ? this.childChecks(object, step) : [];
      return [...ofChild, { sql: kind.probe(object), verify }];
    });
    const log = {
      sql: 'SELECT fired FROM x_outside.log',
      verify: (rows) => expect(rows, 'what has fired').toEqual([]),
    };
    return [...ofObjects, log];
  }

  private forget(object) {
    this.objects = this.objects.filter((each) => each !== object);
  }

  /** The object that a refusal names, if the step really touches it. */
  obstacleIn(said, step) {
    const inTheWay = this.objects.filter((object) => isInTheWay(object, step));
    return (
      inTheWay.find(({ name }) => new RegExp(`\\b${name}\\b`).test(said)) ??
      inTheWay.find(({ kind }) => kind.mentionedAs?.test(said))
    );
  }

  async remove(object) {
    const [[[table, schema] = []]] = await this.bench.all([
      `SELECT oid::regclass::text, relnamespace::regnamespace::text FROM pg_class WHERE oid = ${object.oid}`,
    ]);
    await this.bench.all([object.kind.remove(object, table, schema)]);
    this.forget(object);
  }

  async removeChildren() {
    for (const object of this.objects.filter(({ kind }) => kind.needs === 'table')) await this.remove(object);
  }

  /** Why a mark could not agree with what PostgreSQL did, if the cause is in the database. */
  excuse(disagreement) {
    return excuseFor(disagreement, this.objects);
  }
}
