import { readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { History } from './history';

const first = 'migrations/20260501_120000_initial.sql';
const firstRecord = 'migrations/meta/20260501_120000_initial.json';

function started(template = 't { a int }') {
  const history = new History();
  history.generate(template);
  return history;
}

const pathsOf = ({ scripts }) => scripts.map(({ path }) => path);

describe('file names', () => {
  test('the first is `initial`, has no header, and comes after its record', () => {
    const { changes } = new History().plan('t { a int }');
    expect(changes.map(({ path }) => path)).toEqual([firstRecord, first]);
    expect(changes[1].after).toBe('CREATE TABLE public.t (\n    a INT4 NOT NULL\n);\n');
  });

  test.for([
    ['t { a int, b int? }', undefined, 'add_t_b'],
    ['t { b int was [a] }, u {}', undefined, 'rename_t_b_and_add_u'],
    ['t { a int ix }', undefined, 'add_t_a_idx'],
    ['/// Doc\nt { a int }', undefined, 'update_schema'],
    ['t { a int }, u {}', '../Add the "u" table!', 'Add_the_u_table'],
  ])('%s is named after the change, or by --name', ([template, migrationName, words]) => {
    expect(pathsOf(started().plan(template, { migrationName }))).toEqual([`migrations/20260501_120001_${words}.sql`]);
  });

  test('a name with no letter is refused', () => {
    expect(started().plan('u {}', { migrationName: '//' }).errors).toEqual([expect.stringContaining('`--name`')]);
  });

  test.for([
    ['20301231_235959_from_a_fast_clock.sql', '20310101_000000'],
    ['20300101093000_other_tool.sql', '20300102_000000'],
    ['0001_by_hand.sql', '20260501_120001'],
  ])('a new file sorts after %s', ([name, timestamp]) => {
    const history = started();
    history.files.set(`migrations/${name}`, 'SELECT 1;');
    expect(pathsOf(history.plan('t { a int }, u {}'))).toEqual([`migrations/${timestamp}_add_u.sql`]);
  });

  test('a file that no timestamp can follow is pointed out', () => {
    const history = started();
    history.files.set('migrations/seed.sql', 'SELECT 1;');
    expect(history.plan('t { a int }, u {}').warnings).toEqual([expect.stringContaining('seed.sql sorts after')]);
  });

  test('the clock decides the name and nothing else', () => {
    const [early, late] = ['1999-01-01', '2099-01-01'].map((day) => ({ now: new Date(day) }));
    const texts = (request) =>
      started()
        .plan('t { a long }', request)
        .changes.map(({ after }) => after);
    expect(texts(early)).toEqual(texts(late));
    expect(started().plan('t { a int }', early).changes).toEqual([]);
  });
});

describe('the folder', () => {
  test('an edited file and a hand-written one are left alone', () => {
    const history = started();
    history.files.set(first, '-- Mine now.\nCREATE TABLE t (a int NOT NULL);');
    history.files.set('migrations/20260502_000000_view.sql', 'CREATE VIEW v AS SELECT 1;');
    history.files.set('migrations/meta/_journal.json', '{"another": "tool"}');
    expect(history.plan('t { a int }').changes).toEqual([]);
  });

  test('a deleted file is planned again, with what has changed since', () => {
    const history = started();
    history.files.delete(pathsOf(history.generate('t { b int was [a] }'))[0]);
    const { sql, changes } = history.generate('t { c int was [a] }');
    expect(sql).toBe('ALTER TABLE public.t RENAME COLUMN a TO c;\n');
    expect(changes.map(({ kind }) => kind)).toEqual(['orphaned', 'missing', 'missing']);
    expect(history.files.size).toBe(4);
  });

  test('a file that a later one builds on cannot be deleted alone', () => {
    const history = started();
    history.generate('t { a int, b int? }');
    history.files.delete(first);
    expect(history.plan('t { a int, b int? }').errors).toEqual([
      expect.stringContaining('120001_add_t_b.sql builds on a migration that is gone: table public.t does not exist'),
    ]);
  });

  test('a lost record is written again, and makes no second migration', () => {
    const history = started();
    const record = history.files.get(firstRecord);
    history.files.delete(firstRecord);
    expect(history.plan('t { a int }').changes).toMatchObject([{ path: firstRecord, after: record }]);
  });

  test('the record follows a file that was renamed after its timestamp', () => {
    const history = started();
    history.files.delete(first);
    history.files.set('migrations/20260501_120000_better.sql', '-- Edited too.');
    history.generate('t { a int }');
    expect([...history.files.keys()].sort()).toEqual([
      'migrations/20260501_120000_better.sql',
      'migrations/meta/20260501_120000_better.json',
    ]);
  });

  test('a run that stops after any of its writes is finished by the next', () => {
    const template = 't { e E df [C] }, enum E native { Z was [A], C, A2 was [B] }';
    const base = started('t { e E df [A] }, enum E native { A, B }');
    const { changes, scripts } = base.plan(template);
    expect(scripts).toHaveLength(2);
    for (const written of changes.keys()) {
      const history = base.branch();
      history.write(changes.slice(0, written));
      history.generate(template);
      expect(history.scripts().slice(1)).toEqual(scripts.map(({ after }) => after));
      expect(history.files.size).toBe(6);
    }
  });
});

describe('the record', () => {
  test.for([
    [(text) => text.slice(0, 90), 'it is not valid JSON'],
    [(text) => `<<<<<<< HEAD\n${text}`, 'it holds merge-conflict markers'],
    [(text) => text.replace('"type":"int4"', '"type":4'), '`changes.0.columns.0.type` is not text'],
    [(text) => text.replace(',"type":"int4"', ''), '`changes.0.columns.0.type` is missing'],
    [(text) => text.replace('"type"', '"size":1,"type"'), '`changes.0.columns.0.size` is unknown'],
    [(text) => text.replace('create table', 'create view'), '`changes.0.do`'],
    [() => 'null', 'it is not an object'],
    [
      (text) => text.replace('"version": 1', '"version": 3, "new": true'),
      'has version 3, and this release reads only up to version 2. Upgrade',
    ],
  ])('one that cannot be read stops the run: %#', ([damage, message]) => {
    const history = started();
    history.files.set(firstRecord, damage(history.files.get(firstRecord)));
    expect(history.plan('u {}')).toMatchObject({
      changes: [],
      errors: [expect.stringContaining(message)],
      diagnostics: [{ path: firstRecord }],
    });
  });

  test('one of a newer version is not deleted, even without its .sql file', () => {
    const history = started();
    history.files.set(firstRecord, history.files.get(firstRecord).replace('"version": 1', '"version": 3'));
    history.files.delete(first);
    expect(history.plan('t { a int }').errors).toEqual([expect.stringContaining('Upgrade')]);
  });

  // These files are as the first release wrote them. Never write them again: users have such files too.
  test('version 1, with every kind of change, still replays to its templates', () => {
    const read = (name) => readFileSync(new URL(`version-1/${name}`, import.meta.url), 'utf8');
    const files = ['1', '2'].flatMap((name) => [
      [`migrations/${name}.sql`, ''],
      [`migrations/meta/${name}.json`, read(`migrations/meta/${name}.json`)],
    ]);
    expect(new History(new Map(files)).plan(read('schema.txt'))).toMatchObject({ changes: [], diagnostics: [] });
  });
});

test('a chain of 3,000 foreign keys is created and dropped without recursion', () => {
  const chain = Array.from({ length: 3000 }, (_, index) => `t${index} { id int pk fk t${Math.max(0, index - 1)}(id) }`);
  const history = started(chain.join('\n'));
  const { sql } = history.generate('other {}', { allowDestructive: true });
  expect(sql.match(/^DROP TABLE \S+/gm)).toEqual(chain.map((_, index) => `DROP TABLE public.t${2999 - index};`));
});
