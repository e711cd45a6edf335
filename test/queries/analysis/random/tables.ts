// The tables that random queries read. Each column has values of its own, so that a value shows where it came from.

/** `k` and `j` are what tables are joined by, and hold the same few numbers everywhere. */
export const columns = [
  { name: 'k', type: 'int', definition: 'int4 NOT NULL' },
  { name: 'j', type: 'int', definition: 'int4' },
  { name: 'n', type: 'int', definition: 'int4 NOT NULL' },
  { name: 'm', type: 'int', definition: 'int4' },
  { name: 's', type: 'text', definition: 'text NOT NULL' },
  { name: 't', type: 'text', definition: 'text' },
  { name: 'xs', type: 'array', definition: 'int4[] NOT NULL' },
  { name: 'ys', type: 'array', definition: 'int4[]' },
];

export const tables = ['a', 'b', 'c'];

/** Both have all the columns of a table. */
export const views = ['inner_view', 'outer_view'];

export function schemaSql(order = columns) {
  const list = order.map(({ name, definition }) => `${name} ${definition}`).join(', ');
  return `${tables.map((table) => `CREATE TABLE ${table} (${list});`).join('\n')}
    CREATE VIEW inner_view AS SELECT k, j, n, m, s, t, xs, ys FROM a WHERE m IS NOT NULL;
    CREATE VIEW outer_view AS SELECT k, b.j, c.n, b.m, b.s, c.t, c.xs, b.ys FROM b LEFT JOIN c USING (k);`;
}

/** Every value that a column may hold, or that its arrays may. */
export function valuesOf(table, column) {
  if (column === 'k' || column === 'j') return [1, 2, 3];
  const base = 100 * (tables.indexOf(table) + 1) + 10 * columns.findIndex(({ name }) => name === column);
  return [1, 2, 3].map((step) => (column === 's' || column === 't' ? `v${base + step}` : base + step));
}

export function rowsSql(random, table, count) {
  const cell = ({ name, type, definition }) => {
    if (!definition.endsWith('NOT NULL') && random.chance(0.45)) return 'NULL';
    const pick = () => random.pick(valuesOf(table, name));
    return type === 'array' ? `'{${Array.from({ length: random.below(3) }, pick)}}'` : `'${pick()}'`;
  };
  const rows = Array.from({ length: count }, () => `(${columns.map(cell)})`);
  return count === 0 ? '' : `INSERT INTO ${table} (${columns.map(({ name }) => name)}) VALUES ${rows};`;
}
