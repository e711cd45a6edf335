import { expect, test } from 'vitest';
import { allowed } from '../bench';
import { useObjectProjects } from './project';

const start = useObjectProjects();
const task = (columns = 'title string, points int') => `task { id int pk, ${columns} }`;
const rows = "INSERT INTO task VALUES (1, 'a', 3), (2, 'b', 8)";
const big = 'CREATE VIEW big AS SELECT id, points FROM task WHERE points > 5;';
const stack = `${big}
  CREATE MATERIALIZED VIEW totals AS SELECT sum(points) AS total FROM big;
  CREATE UNIQUE INDEX totals_total ON totals (total);
  CREATE FUNCTION biggest() RETURNS bigint BEGIN ATOMIC SELECT max(points) FROM big; END;
  CREATE VIEW titles AS SELECT title FROM task;
  GRANT SELECT ON big, totals TO app;
  REVOKE ALL ON FUNCTION biggest() FROM PUBLIC;
  COMMENT ON VIEW big IS 'Over five';`;

test('a view is replaced in place while its columns only grow', async () => {
  const project = await start(task(), big, `${rows}; CREATE VIEW unknown AS SELECT id FROM big`);
  const next = 'CREATE VIEW big AS SELECT id, points, title FROM task WHERE points > 1;';
  const { sql } = await project.migrate(task(), next, { apart: ['view unknown'] });
  expect(sql).toMatch(/CREATE OR REPLACE VIEW big/);
  expect(await project.values('SELECT * FROM unknown ORDER BY 1')).toEqual([[1], [2]]);
});

test('layout, comments, case and order plan nothing', async () => {
  const routine = 'CREATE FUNCTION f(a int) RETURNS int LANGUAGE plpgsql AS $$ BEGIN RETURN a*-1; END $$;';
  const project = await start(task(), `${big}${routine}`);
  const next = `create or replace function f( a int )\n returns int language plpgsql as $body$
    begin -- Negates.
      return a * -1;
    end
    $body$;
    /* Large ones. */ create view big as\n  select id,\n points -- what it is worth\n from task where points>5`;
  expect((await project.plan(task(), next)).changes).toEqual([]);
  expect((await project.plan(task(), next.replace('>5', '>6'))).scripts).toHaveLength(1);
});

test('a retype drops and restores what stands on the column, transitively, and nothing else', async () => {
  const project = await start(task(), stack, rows);
  const { sql, marks } = await project.migrate(task('title string, points long'), stack);
  expect(sql).not.toMatch(/titles/);
  expect(marks.join('\n')).toMatch(/REWRITE: The materialized view public.totals is made again/);
  expect(await project.values('SELECT total::int, biggest()::int FROM totals')).toEqual([[8, 8]]);
});

test('a rebuilt object keeps the owner, grants, comments, triggers and indexes that no file states', async () => {
  const project = await start(task(), stack, rows);
  await project.run(`GRANT UPDATE (points) ON big TO analyst; GRANT SELECT ON totals TO analyst WITH GRANT OPTION;
    COMMENT ON COLUMN big.id IS 'By hand'; CREATE INDEX by_hand ON totals ((total + 1));
    GRANT EXECUTE ON FUNCTION biggest() TO analyst; ALTER FUNCTION biggest() OWNER TO app;
    CREATE TRIGGER by_hand INSTEAD OF DELETE ON big FOR EACH ROW EXECUTE FUNCTION suppress_redundant_updates_trigger();
    ALTER DEFAULT PRIVILEGES GRANT INSERT ON TABLES TO analyst`);
  const apart = [
    'grant big.points',
    'grant totals',
    'comment public.big.id',
    'view index by_hand',
    'routine biggest()',
    'trigger big.by_hand',
  ];
  await project.migrate(task('title string, points long'), stack, { apart });
  expect(
    await project.values(`SELECT has_column_privilege('analyst', 'big', 'points', 'UPDATE'),
      has_table_privilege('analyst', 'totals', 'SELECT WITH GRANT OPTION'), has_table_privilege('analyst', 'totals', 'INSERT'),
      col_description('big'::regclass, 1), to_regclass('by_hand')::text, (SELECT tgname::text FROM pg_trigger WHERE tgrelid = 'big'::regclass),
      (SELECT proowner::regrole::text FROM pg_proc WHERE proname = 'biggest'), has_function_privilege('analyst', 'biggest()', 'EXECUTE'),
      has_function_privilege('public', 'biggest()', 'EXECUTE')`),
  ).toEqual([[true, true, false, 'By hand', 'by_hand', 'by_hand', 'app', true, false]]);
});

test('a grant that the files give up does not come back with a rebuilt view', async () => {
  const project = await start(task(), stack, rows);
  await project.migrate(task('title string, points long'), stack.replace('big, totals TO', 'totals TO'));
  expect(await project.values("SELECT has_table_privilege('app', 'big', 'SELECT')")).toEqual([[false]]);
});

test('a view that no file states stops the drop of one beneath it, with nothing lost', async () => {
  const project = await start(task(), big, `${rows}; CREATE VIEW unknown AS SELECT id FROM big`);
  await expect(project.migrate(task('title string, points long'), big)).rejects.toThrow(/cannot drop view/);
  expect(await project.values('SELECT * FROM unknown')).toEqual([[2]]);
});

test('a materialized view that is stated WITH NO DATA keeps being filled', async () => {
  const view = 'CREATE MATERIALIZED VIEW totals AS SELECT sum(points) AS total FROM task WITH NO DATA;';
  const project = await start(task(), view, `${rows}; REFRESH MATERIALIZED VIEW totals`);
  await project.migrate(task('title string, points long'), view);
  expect(await project.values('SELECT total::int FROM totals')).toEqual([[11]]);
});

test('a * follows the columns that come and go', async () => {
  const view = 'CREATE VIEW star AS SELECT * FROM task;';
  const project = await start(task(), view, rows);
  await project.migrate(task('title string, note string?, points int'), view);
  await project.migrate(task('note string?, points int'), view, allowed);
  await project.migrate(task('note string?, points int'), 'CREATE VIEW star AS SELECT id, note, points FROM task;');
  expect(await project.values('SELECT * FROM star ORDER BY 1')).toEqual([
    [1, null, 3],
    [2, null, 8],
  ]);
});

test('after a swap of names, a view reads the columns that its text names', async () => {
  const view = 'CREATE VIEW gap AS SELECT a - b AS gap FROM t;';
  const project = await start('t { a int, b int }', view, 'INSERT INTO t VALUES (5, 1)');
  await project.migrate('t { a int was [b], b int was [a] }', view);
  expect(await project.values('SELECT * FROM gap')).toEqual([[-4]]);
});

test('a view makes way for a recreated enum, a new primary key and a table of its name', async () => {
  const views = `CREATE VIEW moods AS SELECT 'sad'::mood AS mood; CREATE FUNCTION is_sad(m mood) RETURNS bool RETURN m = 'sad';
    CREATE VIEW grouped AS SELECT id, n FROM t GROUP BY id;`;
  const project = await start(
    'enum Mood native { Sad, Glad }\nt { id int pk, n int }',
    `${views} CREATE VIEW other AS SELECT 1;`,
  );
  await project.migrate(
    'enum Mood native { Glad, Sad }\nt { id int, n int pk }\nother { a int }',
    views.replace('BY id', 'BY n'),
  );
  expect(await project.values('SELECT is_sad(mood) FROM moods')).toEqual([[true]]);
});

test('a view that uses a new label comes in a second file', async () => {
  const project = await start('enum Mood native { Sad }', '');
  const { scripts } = await project.migrate(
    'enum Mood native { Sad, Glad }',
    "CREATE VIEW v AS SELECT 'glad'::mood AS m;",
  );
  expect(scripts).toHaveLength(2);
});

test('a number in a view on a renumbered enum gets a warning', async () => {
  const view = 'CREATE VIEW open AS SELECT id FROM t WHERE state = 1;';
  const project = await start('enum State { Open = 1, Shut = 2 }\nt { id int, state State }', view);
  const { warnings } = await project.migrate(
    'enum State { Open = 2, Shut = 1 }\nt { id int, state State }',
    view,
    allowed,
  );
  expect(warnings.join()).toMatch(/view public.open holds a number and uses the column public.t.state/);
});

test('an online migration stays whole while a view is away', async () => {
  const project = await start(task(), big, rows, { online: true });
  const { scripts, warnings } = await project.migrate(task('title string ix, points long'), big);
  expect([scripts.length, warnings.join()]).toEqual([1, expect.stringMatching(/one transaction in spite of `online`/)]);
});
