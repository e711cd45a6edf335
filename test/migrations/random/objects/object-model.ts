// Random views, functions, triggers, policies and grants over the random tables. They refer to tables, columns and each
// other by id, so their text follows every rename, as a user's would.
import { byId, quoted, tableSql } from '../model';
import { typeOf } from '../types';

const isView = ({ kind }) => ['view', 'star', 'stacked', 'materialized'].includes(kind);
const nameOf = ({ kind, id }) => `${kind === 'star' ? 'star' : 'o'}_${id}`;

/** Each gives its statements. `number` reads the object's first column, and `call` wraps that in its function, if any. */
const kinds = {
  function: ({ name, object: { variant, version } }) =>
    `CREATE FUNCTION ${name}(n int) RETURNS ${variant % 2 ? 'int' : 'bigint'} LANGUAGE sql IMMUTABLE AS $$ SELECT n + ${version} $$`,
  view: ({ name, table, columns, call, object: { variant, version } }) =>
    `CREATE VIEW ${name} ${variant === 3 ? 'WITH (security_barrier)' : ''} AS SELECT ${columns} FROM ${table} WHERE ${call()} > -${version}`,
  star: ({ name, table, object: { version } }) => `CREATE VIEW ${name} AS SELECT * FROM ${table} LIMIT ${version + 9}`,
  stacked: ({ name, base, object: { version } }) =>
    `CREATE VIEW ${name} AS SELECT count(*) + ${version} AS n FROM ${base}`,
  materialized: ({ name, table, columns, call, object: { version } }) =>
    `CREATE MATERIALIZED VIEW ${name} AS SELECT ${call()} + ${version} AS "number!", ${columns} FROM ${table};
    CREATE INDEX ${name}_index ON ${name} ("number!")`,
  atomic: ({ name, table, base, call, object: { version } }) =>
    `CREATE FUNCTION ${name}() RETURNS numeric BEGIN ATOMIC SELECT sum(${call()}) + ${version} ${base ? `+ (SELECT count(*) FROM ${base})` : ''} FROM ${table}; END`,
  rows: ({ name, table, object: { version } }) =>
    `CREATE FUNCTION ${name}() RETURNS SETOF ${table} LANGUAGE sql AS $$ SELECT * FROM ${table} LIMIT ${version} $$`,
  trigger: ({ name, table, columns, call, object: { variant, version } }) =>
    `CREATE FUNCTION ${name}() RETURNS trigger LANGUAGE plpgsql AS $$
      BEGIN RAISE 'Trigger ${version} has fired on %.', NEW.${columns[0]}; END $$;
    CREATE TRIGGER ${name} AFTER UPDATE ${variant % 2 ? `OF ${columns}` : ''} ON ${table} FOR EACH ROW
      ${variant > 1 ? `WHEN (${call('NEW.')} > 0)` : ''} EXECUTE FUNCTION ${name}()`,
  policy: ({ name, table, call, object: { variant, version } }) =>
    `ALTER TABLE ${table} ENABLE ROW LEVEL SECURITY;
    CREATE POLICY ${name} ON ${table} ${variant === 3 ? 'AS RESTRICTIVE' : ''} TO ${variant % 2 ? 'app' : 'PUBLIC'} USING (${call()} > ${version})`,
  grant: ({ table, columns, base, object: { variant } }) =>
    `GRANT ${variant % 2 && !base ? `SELECT (${columns}), UPDATE (${columns[0]})` : variant > 1 ? 'SELECT, UPDATE' : 'SELECT'} ON ${base ?? table} TO app`,
  comment: ({ base, baseKind, object: { id, version } }) =>
    base ? `COMMENT ON ${baseKind === 'materialized' ? 'MATERIALIZED ' : ''}VIEW ${base} IS '${id} ${version}'` : '',
};

const kindNames = Object.keys(kinds);
const withBase = ['stacked', 'atomic', 'grant', 'comment'];

function sqlOf(object, objects, model) {
  const table = byId(model.tables, object.table);
  const columns = object.columns.map((id) => byId(table.columns, id));
  const [base, routine] = [byId(objects, object.base), byId(objects, object.routine)];
  const number = (row = '') => typeOf(model, columns[0].type).read(`${row}${quoted(columns[0].name)}`);
  return kinds[object.kind]({
    object,
    name: nameOf(object),
    table: tableSql(table),
    columns: columns.map(({ name }) => quoted(name)),
    base: base && nameOf(base),
    baseKind: base?.kind,
    call: (row) => (routine ? `${nameOf(routine)}(${number(row)})` : `(${number(row)})`),
  });
}

export class ObjectModel {
  /** Each after those that it uses. */
  objects = [];
  private lastId = 0;

  constructor(private readonly random) {}

  private pickColumns(table) {
    const { random } = this;
    return random
      .shuffle(table.columns)
      .slice(0, random.pick([1, 2, 3]))
      .map(({ id }) => id);
  }

  private add(model) {
    const { random, objects } = this;
    const [kind, table] = [random.pick(kindNames), random.pick(model.tables)];
    const among = (test) => (objects.some(test) ? random.pick(objects.filter(test)).id : undefined);
    const base = withBase.includes(kind) && (kind === 'stacked' || random.chance(0.6)) ? among(isView) : undefined;
    if (kind === 'stacked' && !base) return;
    if (kind === 'comment' && objects.some((each) => each.kind === kind && each.base === base)) return;
    const routine = random.chance(0.5) ? among((each) => each.kind === 'function') : undefined;
    const variant = random.pick([0, 1, 2, 3]);
    objects.push({
      id: ++this.lastId,
      kind,
      table: table.id,
      columns: this.pickColumns(table),
      base,
      routine,
      variant,
      version: 1,
    });
  }

  private change(model) {
    const { random } = this;
    const object = random.pick(this.objects);
    const table = byId(model.tables, object.table);
    const edits = [
      () => object.version++,
      () => Object.assign(object, { variant: random.pick([0, 1, 2, 3]) }),
      () => Object.assign(object, { columns: this.pickColumns(table) }),
      () => Object.assign(object, { columns: [...new Set([...object.columns, ...this.pickColumns(table)])] }),
      () => this.objects.splice(this.objects.indexOf(object), 1),
    ];
    random.pick(edits)();
  }

  /** What has lost its table, its last column or its view goes too. */
  private prune(model) {
    const kept = [];
    for (const object of this.objects) {
      const table = byId(model.tables, object.table);
      object.columns = object.columns.filter((id) => byId(table?.columns, id));
      if (object.columns.length > 0 && (!object.base || byId(kept, object.base))) kept.push(object);
    }
    this.objects = kept;
  }

  /** Gives the number of edits. */
  edit(model, isFirst) {
    const count = model.tables.length === 0 ? 0 : isFirst ? 12 : this.random.pick([0, 1, 3, 6]);
    this.prune(model);
    for (let left = count; left > 0; left--) {
      if (isFirst || this.objects.length === 0 || this.random.chance(0.4)) this.add(model);
      else this.change(model);
      this.prune(model);
    }
    return count;
  }

  /** In an order in which they can run. */
  statements(model) {
    return this.objects
      .map((object) => sqlOf(object, this.objects, model))
      .filter(Boolean)
      .map((sql) => `${sql};`);
  }

  viewNames() {
    return this.objects.filter(isView).map(nameOf);
  }
}
