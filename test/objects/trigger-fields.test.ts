// Each body runs in a real trigger too, and must fail there exactly if a field is reported.
import { afterAll, beforeAll, expect, test } from 'vitest';
import { readObjects } from '../../src/catalog/read-objects';
import { triggerFieldErrors, triggerFieldFaults } from '../../src/objects/plpgsql/trigger-fields';
import { locate } from '../../src/syntax/source';
import { createDatabase } from '../support/database';

const block = (statements, declarations = '') =>
  `${declarations && `DECLARE ${declarations} `}BEGIN ${statements} RETURN NULL; END`;
const columnsWin = (statements) => `#variable_conflict use_column\n${block(statements)}`;
const long = 'a'.repeat(63);

/** The fields that are missing, the body, and any other tables and clauses of its triggers. */
const cases: [string[], string, string[]?, string?][] = [
  [[], block('PERFORM NEW.id, old.Title, "new".id, NEW . /* here */ id, NEW."OwnerId", NEW."end";')],
  [['gone'], block('NEW.gone := 1;')],
  [['ownerid'], block('PERFORM NEW.OwnerId;')],
  [['Title'], block('PERFORM OLD."Title";')],
  [
    [],
    block("-- NEW.gone\n /* NEW.gone /* nested */ OLD.gone */ PERFORM 'NEW.gone', $q$OLD.gone$q$, E'\\' NEW.gone';"),
  ],
  [[], block(`PERFORM ROW(NEW.*), (NEW.place).city, NEW.ctid, NEW.xmin, NEW.tableoid, NEW.${long}bcd;`)],
  [['spot'], block("NEW.place.city := 'Rome'; NEW.spot.city := 'Rome';")],
  [['gone'], block('PERFORM 1 WHERE NEW.id IS DISTINCT FROM OLD.gone;')],
  [['gone'], block('PERFORM extract(year FROM NEW.gone);')],
  [['gone'], block('SELECT 1 INTO NEW.gone;')],
  [['gone'], block("INSERT INTO log VALUES ('x') RETURNING note INTO NEW.gone;")],
  [['gone'], block('IF NEW IS NULL THEN RETURN NEW; END IF; PERFORM to_jsonb(NEW), NEW.gone;')],
  [['gone'], block('PERFORM fresh.id, fresh.gone;', 'fresh ALIAS FOR NEW;')],
  [[], columnsWin('PERFORM new.note FROM log AS new; PERFORM old.n FROM (SELECT 1 AS n) old;')],
  [
    [],
    columnsWin(
      'UPDATE log old SET note = old.note; PERFORM (WITH a AS (SELECT), old AS (SELECT 1 AS n) SELECT old.n FROM a, old);',
    ),
  ],
  [['note'], columnsWin('PERFORM new.note FROM log new; PERFORM NEW.note;')],
  [['note'], block('PERFORM new.note FROM log new;')],
  [[], columnsWin('PERFORM old.id FROM old;'), ['task'], 'REFERENCING OLD TABLE AS old'],
  [[], block("new.note := 'x';", 'new log;')],
  [
    ['note'],
    block(
      "DECLARE old log; BEGIN IF true THEN old.note := CASE WHEN true THEN 'x' END; END IF; PERFORM old.note; END; PERFORM OLD.note;",
    ),
  ],
  [[], `<<old>> ${block('old.n := 1;', 'n int;')}`],
  [[], block("SELECT 'x' AS note INTO OLD; PERFORM OLD.note;")],
  [['gone'], block("NEW := jsonb_populate_record(NEW, '{}'); PERFORM NEW.gone;")],
  [
    [],
    block(
      'INSERT INTO old.archive VALUES (NEW.id); PERFORM old.archive.id FROM old.archive;',
      'kept old.archive%ROWTYPE;',
    ),
  ],
  [
    [],
    block('PERFORM fresh.id FROM fresh; PERFORM count(*) FROM log, old;'),
    ['task'],
    'REFERENCING NEW TABLE AS fresh OLD TABLE AS old',
  ],
  [[], block("IF to_jsonb(NEW) ? 'gone' THEN PERFORM NEW.gone; END IF;")],
  [[], block('BEGIN PERFORM NEW.gone; EXCEPTION WHEN undefined_column THEN NULL; END;')],
  [[], block("IF TG_TABLE_NAME = 'task' THEN PERFORM NEW.title; ELSE PERFORM NEW.price; END IF;"), ['task', 'item']],
  [
    [],
    block("CASE kind WHEN 'task' THEN PERFORM NEW.title; ELSE NULL; END CASE;", 'kind text := TG_ARGV[0];'),
    ['task', 'item'],
  ],
  [['gone', 'gone'], block("IF TG_TABLE_NAME = 'task' THEN PERFORM NEW.gone; END IF;"), ['task', 'item']],
  [['title'], block('INSERT INTO log VALUES (TG_TABLE_NAME || NEW.title);'), ['task', 'item']],
  [['title'], block("IF TG_OP = 'UPDATE' THEN PERFORM NEW.title; END IF;"), ['task', 'item']],
];

let database: Awaited<ReturnType<typeof createDatabase>>;
let objects = [];
const triggersOf = (at, [, , tables = ['task'], clause = '']: (typeof cases)[number]) =>
  tables
    .map(
      (table) =>
        `CREATE TRIGGER t${at} AFTER UPDATE ON ${table} ${clause} FOR EACH ROW EXECUTE FUNCTION f${at}('${table}');`,
    )
    .join('');
const columnsOf = (key) =>
  objects.filter(({ kind, parent }) => kind === 'column' && parent === key).map(({ name }) => name);

beforeAll(async () => {
  database = await createDatabase();
  await database.run(`
    CREATE TYPE place AS (city text);
    CREATE TABLE task (id int, title text, "OwnerId" int, "end" int, place place, ${long} int);
    CREATE TABLE item (id int, price int);
    CREATE TABLE log (note text);
    CREATE SCHEMA old; CREATE TABLE old.archive (id int);
    INSERT INTO task (id) VALUES (1); INSERT INTO item (id) VALUES (1);
    ${cases.map(([, body], at) => `CREATE FUNCTION f${at}() RETURNS trigger LANGUAGE plpgsql AS $body$${body}$body$;`).join('')}`);
  await database.run(`BEGIN; ${cases.map((each, at) => triggersOf(at, each)).join('')}`);
  const types = { getTypeParser: () => (text) => text };
  objects = await readObjects(
    async (text) => [await database.client.query({ text, rowMode: 'array', types })].flat().at(-1).rows,
  );
  await database.run('ROLLBACK');
});
afterAll(() => database.close());

test.each(cases.map((each, at) => [each[1], each, at] as const))('%s', async (body, each, at) => {
  const faults = triggerFieldFaults(objects, columnsOf).filter(({ routine }) => routine.name === `f${at}`);
  expect(faults.map(({ field }) => field)).toEqual(each[0]);
  for (const { field, start, end } of faults)
    expect(body.slice(start, end).toLowerCase()).toContain(field.toLowerCase());
  const failure = await database
    .run(`BEGIN; ${triggersOf(at, each)} UPDATE task SET id = 2; UPDATE item SET id = 2`)
    .catch((thrown) => thrown);
  await database.run('ROLLBACK');
  expect(failure.message ?? '').toMatch(faults.length > 0 ? new RegExp(each[0][0]) : /^$/);
});

test('an error stands at the field in its file, once, however the body is quoted', () => {
  const body = "BEGIN\n  PERFORM 'a', 'b',\n    NEW.titel;\nEND";
  const [trigger] = objects.filter(({ kind }) => kind === 'trigger');
  const errorsFor = (extra) => {
    const routine = { key: trigger.facts.function, facts: { language: 'plpgsql', body }, ...extra };
    return triggerFieldErrors(triggerFieldFaults([routine, trigger, { ...trigger, name: 'again' }], () => ['title']));
  };
  for (const quoted of [`$$${body}$$`, `'${body.replaceAll("'", "''")}'`]) {
    const text = `-- Touch.\nCREATE FUNCTION f() RETURNS trigger LANGUAGE plpgsql AS ${quoted};`;
    const errors = errorsFor({ span: { source: { path: 'f.sql', text }, start: 10, end: text.length } });
    expect(errors).toMatchObject([{ path: 'f.sql', hint: 'Did you mean `title`?' }]);
    expect(locate(errors[0].span)).toMatchObject({ line: 4, column: 9, endColumn: 14 });
  }
  expect(errorsFor({})).toMatchObject([{ message: expect.stringMatching(/^Line 3 of function .* uses `NEW.titel`/) }]);
});
