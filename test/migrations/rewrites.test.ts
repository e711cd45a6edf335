import { expect, test } from 'vitest';
import { allowed, useProjects } from './bench';
import { History } from './history';

const start = useProjects();

const of = (type, names) => names.split(' ').map((name) => `${type}${name.endsWith('[]') ? '[]' : ''}? type [${name}]`);

/** The types that may share their bytes. A change from one group to another always computes each value. */
const groups = {
  text: [
    ...of('string', 'TEXT VARCHAR VARCHAR(10) VARCHAR(20) CHAR(10) CHAR(20) bpchar citext xml'),
    'string? collate [POSIX]',
  ],
  'text array': of('string', 'TEXT[] VARCHAR[] VARCHAR(10)[] VARCHAR(20)[]'),
  number: [
    ...of('decimal', 'NUMERIC NUMERIC(5) NUMERIC(5,0) NUMERIC(5,2) NUMERIC(9,2) NUMERIC[] NUMERIC(5,2)[]'),
    'int?',
    'long?',
  ],
  timestamp: [
    ...of('DateTime', 'TIMESTAMP TIMESTAMP(3) TIMESTAMP(6)'),
    ...of('DateTimeOffset', 'TIMESTAMPTZ TIMESTAMPTZ(3) TIMESTAMPTZ(6)'),
  ],
  time: [...of('TimeOnly', 'TIME TIME(3) TIME(6)'), ...of('TimeSpan', 'INTERVAL INTERVAL(3) INTERVAL(6)')],
  bit: of('string', 'BIT BIT(4) VARBIT VARBIT(4) VARBIT(8) inet cidr'),
  // A qualified name stands for a type that the planner knows nothing of.
  unknown: of('string', 'pg_catalog.bit(4) pg_catalog.bit(8)'),
};

const files = `SELECT pg_relation_filenode('t'), pg_relation_filenode('i')`;

async function expectTrueMark({ history, run, values }, next) {
  const { sql } = history.plan(next, allowed);
  for (const zone of sql.includes('time zone is UTC') ? ['Asia/Tokyo', 'UTC'] : ['UTC']) {
    await run(`BEGIN; SET LOCAL TIME ZONE '${zone}'`);
    try {
      const [[table, index]] = await values(files);
      await run(sql);
      const [[newTable, newIndex]] = await values(files);
      const isMarked = sql.includes('-- REWRITE') && !(zone === 'UTC' && sql.includes('time zone is UTC'));
      expect(isMarked, next).toBe(newTable !== table);
      if (!next.includes('xml')) expect(/^-- (REWRITE|LOCK)/m.test(sql), next).toBe(newIndex !== index);
    } finally {
      await run('ROLLBACK');
    }
  }
}

const table = (type, indexed = 'v') => `extension [citext], t { v ${type}, w int, ix (${indexed}) name [i] }`;

test.for(Object.entries(groups))('the marks agree with PostgreSQL for each change of a %s type', async ([, types]) => {
  const project = await start(table(types[0]));
  for (const from of types) {
    await project.migrate(table(from, from.includes('xml') ? 'w' : 'v'), allowed);
    for (const to of types.filter((type) => type !== from)) {
      const isIndexable = !`${from}${to}`.includes('xml');
      if (isIndexable) await expectTrueMark(project, table(to));
      else await expectTrueMark(project, `/// xml\n${table(to, 'w')}`);
    }
  }
});

test.for(['v', 'v::varchar', 'v::character varying(15)', 'v::varchar(5)', "v || ''"])(
  'the mark of `using [%s]` agrees with PostgreSQL',
  async (using) => {
    const project = await start('t { v string type [VARCHAR(10)], w int ix name [i] }');
    const { sql } = project.history.plan(`t { v string using [${using}], w int ix name [i] }`);
    const [[before]] = await project.values(files);
    await project.run(sql);
    expect(sql.includes('-- REWRITE')).toBe((await project.values(files))[0][0] !== before);
  },
);

test('a wider type rebuilds a partial index, and says so', async () => {
  const template = (size) => `t { v string type [VARCHAR(${size})], w int, ix (v) where [w > 0] name [i] }`;
  await expectTrueMark(await start(template(10)), template(20));
});

test.for([
  ['(Point,4326)', '(Polygon,4326)', true],
  ['', '(Point,4326)', true],
  ['(Point,4326)', '(point, 4326)', false],
  ['(Point,4326)', '', false],
])("an extension's modifiers %j and %j are compared as words", ([from, to, isRewritten]) => {
  const template = (modifiers) => `t { g string type [public.geometry${modifiers}] }`;
  const history = new History();
  history.generate(template(from));
  expect(history.plan(template(to), allowed).sql.includes('-- REWRITE')).toBe(isRewritten);
});
