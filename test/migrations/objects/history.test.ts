// Objects in the history: record versions, branches, and what hand-written migrations made.
import { expect, test } from 'vitest';
import { allowed } from '../bench';
import { History } from '../history';
import { schemaSqlOf, useObjectProjects } from './project';

const start = useObjectProjects();
const table = 't { a int, b int }';
const [first, second] = ['CREATE VIEW first AS SELECT a FROM t;', 'CREATE VIEW second AS SELECT b FROM t;'];
const later = { now: new Date('2026-06-01T00:00:00Z') };

test('only a record with an object has version 2', async () => {
  const project = await start(table, '');
  await project.migrate(table, first);
  await project.migrate('t { a int, b int, c int? }', first);
  const records = [...project.history.files].filter(([path]) => path.endsWith('.json'));
  expect(records.map(([, text]) => JSON.parse(text).version)).toEqual([1, 2, 1]);
});

test('a lost `objects` key drops nothing', async () => {
  const { history } = await start(table, first);
  expect(new History(history.files).plan(table).errors.join()).toMatch(/configuration has no `objects`/);
  expect(new History(history.files, { objects: [] }).plan(table).sql).toMatch(/DROP VIEW public.first/);
});

/** Both branches start from the project's history. `ours` is the earlier. */
async function merge(project, ours, theirs) {
  const [left, right] = [project.history.branch(), project.history.branch()];
  const plans = [
    left.generate(await project.load(...ours), allowed),
    right.generate(await project.load(...theirs), { ...later, ...allowed }),
  ];
  return { merged: left.mergedWith(right), scripts: plans.flatMap(({ scripts }) => scripts) };
}

test('branches that change different objects need nothing after a merge', async () => {
  const project = await start(table, first + second);
  const edited = first.replace('FROM t', 'FROM t WHERE a > 0');
  const { merged, scripts } = await merge(project, [table, edited + second], ['t { a int, b long }', first + second]);
  expect(merged.plan(await project.load('t { a int, b long }', edited + second))).toMatchObject({
    changes: [],
    errors: [],
  });
  for (const { after } of scripts) await project.run(after);
});

test.for([
  [
    'both change one view',
    [table, first.replace('FROM t', 'FROM t WHERE a > 0')],
    [table, first.replace('FROM t', 'FROM t WHERE a > 1')],
    /view public.first has been changed/,
  ],
  [
    'a new view meets a later retype',
    [table, first + second],
    ['t { a int, b long }', first],
    /view public.second stands on column public.t.b/,
  ],
  [
    'a drop meets a later view',
    ['t { a int }', first],
    [table, first + second],
    /column public.t.b, which view public.second needs, does not exist/,
  ],
  [
    'a new view stands on one that is later rebuilt',
    [table, `${first} CREATE VIEW top AS SELECT * FROM first;`],
    ['t { a long, b int }', first],
    /view public.top stands on view public.first/,
  ],
])('the branches clash when %s', async ([, ours, theirs, message]) => {
  const project = await start(table, first);
  const { merged } = await merge(project, ours, theirs);
  expect(merged.plan(await project.load(table, first)).errors).toEqual([
    expect.stringMatching(/clashes with migrations/),
  ]);
  expect(merged.plan(await project.load(table, first)).errors.join()).toMatch(message);
});

test('a new view and a later rename of its column take one more migration', async () => {
  const project = await start(table, '');
  const renamed = 't { c int was [a], b int }';
  const { merged, scripts } = await merge(project, [table, first], [renamed, '']);
  for (const { after } of scripts) await project.run(after);
  project.history.write([...merged.files].map(([path, after]) => ({ path, after })));
  expect((await project.migrate(renamed, 'CREATE VIEW first AS SELECT c AS a FROM t;')).sql).toMatch(
    /CREATE OR REPLACE VIEW/,
  );
});

const byHand = `create sequence tickets; create materialized view totals as select sum(a) as total from t;
  create function nothing() returns trigger language plpgsql as $$ begin return new; end $$;
  create trigger nothing before update on t for each row execute function nothing();
  ${first} grant select on first to app;`;

test('what a hand-written migration made moves into a file with no statement', async () => {
  const project = await start(table, '');
  const existing = await project.byHand(`${byHand} select setval('tickets', 7);`);
  const { sql } = await project.migrate(table, byHand.replace('from t', 'FROM public.t'), { existing });
  expect(sql.replace(/^--.*|\s/gm, '')).toBe('');
  await project.migrate('t { a long, b int }', byHand.replace('from t', 'FROM public.t'));
  expect(await project.values("SELECT nextval('tickets')::int")).toEqual([[8]]);
});

test('it can move, change and make way in one migration', async () => {
  const project = await start(table, '');
  const existing = await project.byHand(byHand);
  const next = byHand.replace('sequence tickets', 'sequence tickets increment 2').replace(/(from|on) t\b/gi, '$1 u');
  const { sql } = await project.migrate('u was [t] { a long, b int }', next, { existing });
  expect(sql).not.toMatch(/CREATE SEQUENCE|CREATE FUNCTION|DROP TRIGGER/i);
});

test('with ifNotExists, schema.sql runs twice', async () => {
  const project = await start('other {}', '');
  const objects = `${byHand} CREATE DOMAIN year AS int CHECK (VALUE > 0); CREATE TYPE pair AS (a int); CREATE POLICY p ON t USING (true);
    CREATE INDEX ON totals (total); ALTER TABLE t ADD CONSTRAINT apart EXCLUDE (a WITH =);
    CREATE AGGREGATE total(int) (sfunc = int4pl, stype = int);`;
  const sql = schemaSqlOf(await project.load(table, objects), { ifNotExists: true });
  await project.run(`${sql}\n${sql}`);
  expect(await project.values("SELECT count(*)::int FROM pg_index WHERE indrelid = 'totals'::regclass")).toEqual([[1]]);
});
