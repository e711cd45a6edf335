import { expect, test } from 'vitest';
import { renamedNameWarnings } from '../../src/objects/plpgsql/renamed-names';
import { locate } from '../../src/syntax/source';

const task = { schema: 'public', name: 'task' };
const rename = (column, to, table = task) => ({ do: 'rename column', table, column, to });
const renameName = [rename('name', 'title')];
const renameTask = [{ do: 'rename table', table: task, to: { schema: 'public', name: 'job' } }];

function stated(object, text) {
  return { ...object, sql: text, span: { source: { path: 'objects/a.sql', text }, start: 0, end: text.length } };
}

const handMade = (body) => ({ key: 'function public.f()', kind: 'function', facts: { language: 'plpgsql', body } });
const routine = (body) => stated(handMade(body), `CREATE FUNCTION f() AS $body$${body}$body$`);

function trigger(table, args = '') {
  const object = { key: `trigger t on public.${table}`, kind: 'trigger', parent: `table public.${table}` };
  const text = `CREATE TRIGGER t BEFORE UPDATE OF name ON ${table} FOR EACH ROW EXECUTE FUNCTION f(${args})`;
  return stated({ ...object, facts: { function: 'function public.f()' } }, text);
}

const marked = (objects, changes) =>
  renamedNameWarnings(objects, changes).map(
    ({ span }) => `${locate(span).line} ${span.source.text.slice(span.start, span.end)}`,
  );

test.each([
  ['SELECT name,\n t.Name, name FROM task t', renameName, ['1 name', '2 Name']],
  ['SELECT name FROM person', renameName, []],
  ['SELECT p.name, 1::name, name(1) FROM task JOIN person AS p USING (id) -- name', renameName, []],
  [
    "EXECUTE 'SELECT ''a'',\n\"name\" FROM task'; EXECUTE $q$\nUPDATE task SET name = 1$q$",
    renameName,
    ['2 "name"', '3 name'],
  ],
  ["RAISE EXCEPTION 'The task has no name'", [...renameName, ...renameTask], []],
  ["EXECUTE format('SELECT %I FROM %I', 'OwnerId', source)", [rename('OwnerId', 'UserId')], ['1 OwnerId']],
  ["EXECUTE format('SELECT name FROM %I', source)", renameName, []],
  ['SELECT FROM public.task,\n other.task,\n TASK ORDER BY 1', renameTask, ['1 task', '3 TASK']],
  ['SELECT name FROM job', [...renameTask, rename('name', 'title', { schema: 'public', name: 'job' })], ['1 name']],
  ['SELECT "order" FROM task\nORDER BY 1', [rename('order', 'rank')], ['1 "order"']],
  ['SELECT a, b FROM task', [rename('a', 'tmp'), rename('b', 'a'), rename('tmp', 'b')], []],
  ['SELECT name FROM task', [...renameName, { do: 'add column', table: task, column: { name: 'name' } }], []],
  ['SELECT FROM task', [...renameTask, { do: 'create table', table: task }], []],
  ['SELECT name FROM task', [{ do: 'drop column', table: task, column: { name: 'name' } }], ['1 name']],
])('%s', (body, changes, expected) => {
  expect(marked([routine(body)], changes)).toEqual(expected);
});

test('a trigger ties its function and its arguments to its table', () => {
  const body = "PERFORM NEW.name;\nPERFORM to_jsonb(NEW) ->> 'name'";
  // `NEW.name` is an error already.
  expect(marked([routine(body), trigger('task', "'name'")], renameName)).toEqual(['2 name', '1 name']);
  expect(marked([routine(body), trigger('person', "'name'")], renameName)).toEqual([]);
  const shared = routine("IF TG_TABLE_NAME = 'x' THEN PERFORM NEW.name; END IF");
  expect(marked([shared, trigger('task'), trigger('person')], renameName)).toEqual(['1 name']);
});

test('a view that takes over the name of a table keeps it alive', () => {
  const view = stated({ key: 'view public.task', kind: 'view', ...task }, 'CREATE VIEW task AS TABLE job');
  expect(marked([routine('SELECT FROM task'), view], renameTask)).toEqual([]);
});

test('a hand-made routine is warned of, unless the objects replace or drop it', () => {
  const old = handMade('\nSELECT name FROM task');
  expect(renamedNameWarnings([old], renameName)).toMatchObject([
    {
      severity: 'warning',
      message:
        'Line 2 of function public.f() mentions the column public.task.name, which this change renames to title.',
    },
  ]);
  expect(renamedNameWarnings([routine('SELECT title FROM task'), old], renameName)).toEqual([]);
  expect(renamedNameWarnings([old], [...renameName, { do: 'drop object', key: old.key }])).toEqual([]);
});
