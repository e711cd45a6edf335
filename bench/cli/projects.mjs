// The repositories that the benchmark measures in. Both tools get the same tables of twelve columns.
import { execFileSync } from 'node:child_process';
import { mkdirSync, readdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';

export const bundle = resolve(import.meta.dirname, '../../dist/index.js');
export const drizzleKit = resolve(import.meta.dirname, 'node_modules/drizzle-kit/bin.cjs');

const tablesPerFile = 10;
const numbered = (number) => String(number).padStart(5, '0');
const range = (count) => Array.from({ length: count }, (_, index) => index);

function write(folder, path, text) {
  mkdirSync(dirname(join(folder, path)), { recursive: true });
  writeFileSync(join(folder, path), text);
}

function run(folder, command, args, input) {
  return execFileSync(command, args, { cwd: folder, input, encoding: 'utf8', maxBuffer: 2 ** 30 });
}

function commit(folder) {
  run(folder, 'git', ['init', '-q']);
  run(folder, 'git', ['add', '-A']);
  const settings = ['user.name=Benchmark', 'user.email=benchmark@example.com', 'gc.auto=0', 'commit.gpgSign=false'];
  run(folder, 'git', [...settings.flatMap((setting) => ['-c', setting]), 'commit', '-qm', 'Schema', '--no-verify']);
}

function template(index, parent, extraLines) {
  return `table${numbered(index)} {
  id long pk ag
  parentId long? fk table${numbered(parent)}(id) ix
  code string uq
  name string
  notes string?
  token Guid
  quantity int df [0]
  price decimal
  weight double?
  active bool df [true]
  createdAt DateTime df [now]
  closedAt DateTime?
${extraLines.map((line) => `  ${line}\n`).join('')}}
`;
}

function drizzleTable(index) {
  const name = `table${numbered(index)}`;
  return `export const ${name} = pg.pgTable('${name}', {
  id: pg.bigserial('id', { mode: 'number' }).primaryKey(),
  parentId: pg.bigint('parent_id', { mode: 'number' }).references(() => table${numbered(firstOfFile(index))}.id),
  code: pg.text('code').notNull().unique(),
  name: pg.text('name').notNull(),
  notes: pg.text('notes'),
  token: pg.uuid('token').notNull(),
  quantity: pg.integer('quantity').notNull().default(0),
  price: pg.numeric('price').notNull(),
  weight: pg.doublePrecision('weight'),
  active: pg.boolean('active').notNull().default(true),
  createdAt: pg.timestamp('created_at').notNull().defaultNow(),
  closedAt: pg.timestamp('closed_at'),
}, (table) => [pg.index().on(table.parentId)]);
`;
}

function firstOfFile(index) {
  return index - (index % tablesPerFile);
}

function writeTemplates(folder, tables, { chain = false, extraLines = () => [] }) {
  for (const first of range(tables).filter((index) => index === firstOfFile(index))) {
    const texts = range(tablesPerFile).map((offset) => {
      const index = first + offset;
      return template(index, chain ? Math.min(index + 1, tables - 1) : first, extraLines(index));
    });
    write(folder, `schema/part${numbered(first)}.elephant`, texts.join('\n'));
  }
}

const generate = (folder) => run(folder, process.execPath, [bundle, 'generate']);

/** Up to date and committed, with migrations on, as `init` leaves it. */
export function elephantProject(folder, tables, options = {}) {
  write(
    folder,
    'lazy-elephant.json',
    JSON.stringify({ sources: ['schema'], namespace: 'Bench', migrations: 'migrations', ...options.settings }),
  );
  writeTemplates(folder, tables, options);
  generate(folder);
  commit(folder);
  return folder;
}

/** A join with an optional filter, a lookup, an upsert, an update and a report take turns. */
function query(index) {
  const [table, parent] = [index, firstOfFile(index)].map((number) => `table${numbered(number)}`);
  const kinds = [
    `:many
SELECT t.id, t.name, t.price, p.name AS parent_name, count(*) OVER () AS total
FROM ${table} t LEFT JOIN ${parent} p ON p.id = t.parent_id
WHERE (sqlc.narg(code) IS NULL OR t.code = sqlc.narg(code)) AND t.active
ORDER BY t.id DESC LIMIT @limit`,
    `:one\nSELECT * FROM ${table} WHERE token = @token`,
    `:one
INSERT INTO ${table} (code, name, token, price) VALUES (@code, @name, @token, @price)
ON CONFLICT (code) DO UPDATE SET name = excluded.name RETURNING id`,
    `:execrows\nUPDATE ${table} SET quantity = quantity + @added WHERE id = ANY(@ids)`,
    `:many
SELECT p.id, p.name, count(t.id) AS parts, coalesce(sum(t.price), 0) AS worth
FROM ${parent} p LEFT JOIN ${table} t ON t.parent_id = p.id GROUP BY p.id`,
  ];
  return `-- name: Query${numbered(index)} ${kinds[index % kinds.length]};\n`;
}

/** Each table has a query. `edit` gives the first table, which four queries read, one more column. */
export function projectWithQueries(folder, tables) {
  for (const first of range(tables).filter((index) => index === firstOfFile(index))) {
    const texts = range(tablesPerFile).map((offset) => query(first + offset));
    write(folder, `queries/part${numbered(first)}.sql`, texts.join('\n'));
  }
  elephantProject(folder, tables, { settings: { queries: 'queries' } });
  let edits = 0;
  const path = `schema/part${numbered(0)}.elephant`;
  const edit = () =>
    write(folder, path, readFileSync(join(folder, path), 'utf8').replace('}', `  extra${numbered(edits++)} int?\n}`));
  return { folder, edit };
}

/** Column `number` of `count` goes to table `number` modulo `tables`. */
export function addedColumns(tables, count) {
  return (index) =>
    range(count).flatMap((number) => (number % tables === index ? `extra${numbered(number)} int?` : []));
}

/** Each of `count` migrations adds one column. The first is generated, and the rest are copies under other names. */
export function projectWithHistory(folder, tables, count) {
  elephantProject(folder, tables);
  writeTemplates(folder, tables, { extraLines: addedColumns(tables, 1) });
  generate(folder);
  for (const subfolder of ['migrations', 'migrations/meta']) {
    const name = readdirSync(join(folder, subfolder)).find((file) => file.includes('extra'));
    const text = readFileSync(join(folder, subfolder, name), 'utf8');
    for (const number of range(count).slice(1)) {
      const rename = (old) =>
        old
          .replaceAll('extra00000', `extra${numbered(number)}`)
          .replaceAll('table00000', `table${numbered(number % tables)}`);
      const time = new Date(Date.now() + (number + 60) * 1000).toISOString().replace(/[-:]/g, '').replace('T', '_');
      write(folder, `${subfolder}/${time.slice(0, 15)}${rename(name).slice(15)}`, rename(text));
    }
  }
  writeTemplates(folder, tables, { extraLines: addedColumns(tables, count) });
  generate(folder);
  const records = readdirSync(join(folder, 'migrations/meta')).length;
  if (records !== count + 1) throw new Error(`The copied migrations left ${records} records.`);
  commit(folder);
  return folder;
}

export function addOtherFiles(folder, count) {
  for (const index of range(count))
    write(folder, `src/area${index % 40}/part${index % 2000}/File${index}.cs`, '// Code.\n');
  commit(folder);
  return folder;
}

export const drizzleArguments = [
  drizzleKit,
  'generate',
  '--dialect',
  'postgresql',
  '--schema',
  'schema.ts',
  '--out',
  'drizzle',
];

export function drizzleProject(folder, tables) {
  write(folder, 'schema.ts', `import * as pg from 'drizzle-orm/pg-core';\n${range(tables).map(drizzleTable).join('')}`);
  symlinkSync(resolve(import.meta.dirname, 'node_modules'), join(folder, 'node_modules'), 'junction');
  run(folder, process.execPath, drizzleArguments);
  return folder;
}
