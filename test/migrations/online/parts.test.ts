import { expect, test } from 'vitest';
import { generate, migratingProject } from '../project';
import { generateInto } from './online-history';

const before = 'task { id int pk, a int, z int }';
const after = 'task { id int pk, a int, z int, b int fill sql [a] ck [b > 0] }';
const stem = 'migrations/20260501_120001_add_task_b';

function started() {
  const files = new Map();
  generateInto(files, before);
  return files;
}

function finished() {
  const files = started();
  generateInto(files, after);
  return files;
}

test('a first migration is the same with `online` on and off', () => {
  const template = 'team { id int pk, code int uq } task { id int pk, a int fk team(code) ix ck [a > 0] }';
  expect(generateInto(new Map(), template).changes).toEqual(generateInto(new Map(), template, false).changes);
});

test('a run that is killed after any write is finished by the next', () => {
  const { changes, scripts } = generateInto(started(), after);
  expect(scripts).toHaveLength(3);
  for (let written = 2; written < changes.length; written++) {
    const files = new Map([...started(), ...changes.slice(0, written).map(({ path, after }) => [path, after])]);
    expect(generateInto(files, after).errors).toEqual([]);
    expect(files).toEqual(finished());
  }
});

test.for([[1], [2], [3], [1, 2, 3]])('the lost records of parts %j are written again', (parts) => {
  const files = finished();
  for (const part of parts) expect(files.delete(`${stem.replace('/', '/meta/')}_part_${part}.json`)).toBe(true);
  generateInto(files, after);
  expect(files).toEqual(finished());
});

test.for([
  { part: 1, template: after },
  { part: 2, template: `${after} other { id int pk }` },
  { part: 3, template: before },
  { part: 3, template: 'task { id int pk, a int, z int, b int? }' },
])('part $part cannot go missing unnoticed, with $template', ({ part, template }) => {
  const files = finished();
  files.delete(`${stem}_part_${part}.sql`);
  const { errors, changes } = generateInto(files, template);
  expect(errors).toEqual([expect.stringContaining(`one of 3 parts of a migration, and part ${part} is missing`)]);
  expect(changes).toEqual([]);
});

test('a part that is renamed out of its turn is refused', () => {
  const files = finished();
  files.set(`${stem}_a.sql`, files.get(`${stem}_part_2.sql`));
  files.delete(`${stem}_part_2.sql`);
  expect(generateInto(files, after).errors).not.toEqual([]);
});

test('two branches of the same second merge, and each keeps its parts together', () => {
  const theirs = started();
  generateInto(theirs, 'task { id int pk, a int, z int ck [z > 0] }');
  const merged = new Map([...finished(), ...theirs]);
  const { changes, errors } = generateInto(merged, after.replace('z int', 'z int ck [z > 0]'));
  expect([...changes, ...errors]).toEqual([]);
  const names = [...merged.keys()].filter((path) => /part_\d\.sql/.test(path)).sort();
  expect(names.map((name) => name.at(-5)).join('')).toBe('12312');
});

test('the hook takes in every part, and `check --base` lists their marks', async () => {
  const project = migratingProject(before).write({ 'lazy-elephant.json': { migrations: 'migrations', online: true } });
  await generate(project);
  project.commitAll().git('checkout', '-q', '-b', 'change');
  project.write({ 'schema.elephant': after }).git('add', '-A');
  await project.cli(['hook']);
  project.git('add', '-A');
  expect(project.git('diff', '--cached', '--name-only', 'migrations').split('\n')).toHaveLength(6);
  const { code, output } = await project.commitAll().cli(['check', '--base', 'main']);
  expect(output).toMatch(/part_2\.sql[\s\S]*Filling public\.task\.b[\s\S]*part_3\.sql[\s\S]*Adding the check/);
  expect(code).toBe(0);
});
