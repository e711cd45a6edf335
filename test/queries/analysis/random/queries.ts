// Random statements over the tables. A query's columns are called c1, c2 and so on.
import { expression, seeded } from './expressions';
import { columns, tables, views } from './tables';

const types = ['int', 'int', 'int', 'text', 'array', 'bool'];

function someTypes({ random }) {
  return ['int', ...Array.from({ length: 1 + random.below(3) }, () => random.pick(types))];
}

function named({ random }, alias, list) {
  return list.map(({ name, type }) => ({ sql: `${alias}.${name}`, name, type, isFavoured: random.chance(0.25) }));
}

const numbered = (list) => list.map((type, index) => ({ name: `c${index + 1}`, type }));

/** `outer` are the columns of enclosing queries, and `left` those that LATERAL adds. */
function fromItem(context, outer, left, depth) {
  const { random } = context;
  const alias = context.alias();
  const item = (sql, list) => ({ sql, columns: named(context, alias, list) });
  if (context.ctes.length > 0 && random.chance(0.4)) {
    const cte = random.pick(context.ctes);
    return item(`${cte.name} ${alias}`, cte.columns);
  }
  if (depth <= 0 || random.chance(0.5) || !context.spend())
    return item(`${random.pick([...tables, ...tables, ...views])} ${alias}`, columns);
  const value = (type) => expression(context, type, { columns: [...outer, ...left] }, 1);
  const list = someTypes(context);
  const ints = numbered(['int', 'int']);
  return random.choose(
    () => item(`(${query(context, list, outer, depth - 1)}) ${alias}`, numbered(list)),
    () => item(`LATERAL (${query(context, list, [...outer, ...left], depth - 1)}) ${alias}`, numbered(list)),
    () => item(`(SELECT * FROM ${random.pick(tables)} ${random.pick(['', 'UNION ALL TABLE b'])}) ${alias}`, columns),
    () => item(`LATERAL (VALUES (${value('int')}, 1), (2, ${value('int')})) ${alias} (c1, c2)`, ints),
    () => item(`unnest(${value('array')}) WITH ORDINALITY ${alias} (c1, c2)`, ints.slice(0, 1)),
    () => item(`unnest(${value('array')}, ${value('array')}) ${alias} (c1, c2)`, ints),
  );
}

function from(context, outer, depth, joins = context.random.below(3)) {
  const { random } = context;
  if (joins === 0) return fromItem(context, outer, [], depth);
  const kind = random.pick(['JOIN', 'JOIN', 'LEFT JOIN', 'LEFT JOIN', 'RIGHT JOIN', 'FULL JOIN', 'CROSS JOIN']);
  const isNested = joins > 1 && random.chance(0.4);
  const left = from(context, outer, depth, isNested ? 0 : joins - 1);
  const lateral = /RIGHT|FULL/.test(kind) ? [] : left.columns;
  const right = isNested ? from(context, outer, depth, joins - 1) : fromItem(context, outer, lateral, depth);
  const both = [...left.columns, ...right.columns];
  const sql = `${left.sql} ${kind} ${isNested ? `(${right.sql})` : right.sql}`;
  if (kind === 'CROSS JOIN') return { sql, columns: both };
  const key = random.pick(['k', 'j', 'c1']);
  if (
    [left, right].every((side) => side.columns.filter(({ name }) => name === key).length === 1) &&
    random.chance(0.5)
  ) {
    const alias = context.alias();
    const merged = { sql: `${alias}.${key}`, name: key, type: 'int', isFavoured: true };
    const others = both.map((column) => (column.name === key ? { ...column, name: undefined } : column));
    // The alias of a merged column is out of reach once another join merges it again.
    return { sql: `${sql} USING (${key}) AS ${alias}`, columns: [merged, ...others] };
  }
  const keyOf = (side) => {
    const ints = side.columns.filter(({ type }) => type === 'int');
    const keys = ints.filter(({ name }) => name === 'k' || name === 'j');
    return random.pick(keys.length > 0 ? keys : ints).sql;
  };
  const more = () => expression(context, 'bool', { columns: [...outer, ...both] }, 1);
  const joiner = kind === 'FULL JOIN' ? 'AND' : random.pick(['AND', 'OR']);
  return {
    sql: `${sql} ON ${keyOf(left)} = ${keyOf(right)}${random.chance(0.4) ? ` ${joiner} ${more()}` : ''}`,
    columns: both,
  };
}

function grouping(context, rows, outer) {
  const { random } = context;
  const keys = [0, 1].map(() => {
    const column = random.pick(rows);
    const isComputed = column.type === 'int' && random.chance(0.2);
    return isComputed ? { sql: `coalesce(${column.sql}, 0)`, type: 'int' } : column;
  });
  const [one, other] = keys.map(({ sql }) => sql);
  const lists = [
    `${one}, ${other}`,
    `ROLLUP (${one}, ${other})`,
    `CUBE (${one}, ${other})`,
    `${one}, ROLLUP (${other})`,
  ];
  const list = random.pick([lists[0], lists[0], ...lists, `GROUPING SETS (${one}, ${other})`, '', '']);
  const place = { columns: [...outer, ...(list ? keys : [])], rows };
  const having =
    !list || random.chance(0.3) ? ` HAVING ${random.chance(0.5) ? 'true' : expression(context, 'bool', place, 1)}` : '';
  return { sql: `${list && ` GROUP BY ${list}`}${having}`, place };
}

function select(context, list, outer, depth) {
  const { random } = context;
  const source = from(context, outer, depth);
  const rows = { columns: [...outer, ...source.columns] };
  const where = random.chance(0.5) ? ` WHERE ${expression(context, 'bool', rows, 1 + random.below(2))}` : '';
  const group = random.chance(0.3) ? grouping(context, source.columns, outer) : { sql: '', place: rows };
  const hasSets = random.chance(0.08);
  const items = list.map((type, index) => {
    const value = (each) => expression(context, each, { ...group.place, hasWindows: true }, random.below(3));
    return `${hasSets && type === 'int' && random.chance(0.7) ? `unnest(${value('array')})` : value(type)} AS c${index + 1}`;
  });
  return `SELECT ${random.chance(0.1) ? 'DISTINCT ' : ''}${items.join(', ')} FROM ${source.sql}${where}${group.sql}`;
}

function recursive(context, name, list, outer) {
  const own = named(context, name, numbered(list));
  const step = list.map((type) => expression({ ...context, spend: () => false }, type, { columns: own }, 1));
  const start = `SELECT *, 0 AS round FROM (${select(context, list, outer, 0)}) start`;
  return `${start} UNION ALL SELECT ${step.join(', ')}, round + 1 FROM ${name} WHERE round < 3`;
}

function query(context, list, outer, depth) {
  const { random } = context;
  if (depth <= 0 || random.chance(0.65) || !context.spend()) return select(context, list, outer, depth);
  if (random.chance(0.5)) {
    const operator = random.pick(['UNION', 'UNION ALL', 'INTERSECT', 'EXCEPT', 'EXCEPT ALL']);
    return `(${query(context, list, outer, depth - 1)}) ${operator} (${query(context, list, outer, depth - 1)})`;
  }
  const [name, own, isRecursive] = [context.alias(), someTypes(context), random.chance(0.4)];
  const body = isRecursive ? recursive(context, name, own, outer) : query(context, own, outer, depth - 1);
  const inner = withCte(context, { name, columns: numbered(own) });
  return `WITH ${isRecursive ? 'RECURSIVE ' : ''}${name} AS (${body}) ${select(inner, list, outer, depth - 1)}`;
}

function withCte(context, ...added) {
  const inner = { ...context, ctes: [...context.ctes, ...added] };
  inner.query = (list, outer, depth) => query(inner, list, outer, depth);
  return inner;
}

/** A write moves values between columns, so what it returns is not checked for its origins. */
function write(context, list) {
  const { random } = context;
  const [table, target] = [random.pick([...tables, 'inner_view']), context.alias()];
  const own = named(context, target, columns);
  const source = from(context, [], 0, random.below(2));
  const both = { columns: [...own, ...source.columns] };
  const value = (type, place = both) => expression(context, type, place, random.below(2));
  const returning = (place) => `RETURNING ${list.map((type, index) => `${value(type, place)} AS c${index + 1}`)}`;
  return random.choose(
    () =>
      `UPDATE ${table} ${target} SET m = ${value('int')}, j = NULL, t = NULL FROM ${source.sql} WHERE ${value('bool')} ${returning(both)}`,
    () => `DELETE FROM ${table} ${target} USING ${source.sql} WHERE ${value('bool')} ${returning(both)}`,
    () => `INSERT INTO ${random.pick(tables)} AS ${target} SELECT * FROM b ${returning({ columns: own })}`,
  );
}

export function randomStatement(seed) {
  const random = seeded(seed);
  let [aliases, budget] = [0, 4];
  const context = withCte({ random, ctes: [], alias: () => `q${++aliases}`, spend: () => budget-- > 0 });
  const list = [...someTypes(context), ...someTypes(context)];
  const writes = random.chance(0.1);
  let sql = writes ? write(context, list) : query(context, list, [], 2);
  if (writes && random.chance(0.5))
    sql = `WITH w AS (${sql}) ${select(withCte(context, { name: 'w', columns: numbered(list) }), list, [], 0)}`;
  // A statement takes both parameters, or neither.
  if (/\$[12]/.test(sql))
    sql = sql.replace(/\$[12]::int/, (use) => `(CASE WHEN $1::int > 0 OR $2::int > 0 THEN ${use} ELSE ${use} END)`);
  return { sql, writes };
}
