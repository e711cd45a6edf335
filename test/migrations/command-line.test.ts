import { describe, expect, test } from 'vitest';
import { openBase } from '../../src/git/trees/base';
import { openWorkTree } from '../../src/git/trees/work-tree';
import { diskTree } from '../../src/project/disk/disk-tree';
import { applyChanges } from '../../src/project/disk/write';
import { reviewMigrations } from '../../src/project/migrations/migration-review';
import { planProjects } from '../../src/project/plan/plan';
import { generate, migratingProject, scriptsIn } from './project';

const table = (top = '', bottom = '', middle = 'x int') =>
  `t {\n  id int pk\n  ${top}\n\n\n  ${middle}\n\n\n  ${bottom}\n}\n`;
const recordOf = (path) => path.replace(/\/(.*)\.sql$/, '/meta/$1.json');

async function plan(project, day = 1) {
  const { tree } = await openWorkTree(project.root);
  return planProjects(tree, { directory: '', now: new Date(Date.UTC(2026, 4, day)), allowDestructive: true });
}

/** Commits a template with its migration, dated so that the test decides the order. */
async function commit(project, template, day) {
  const { changes } = await plan(project.write({ 'schema.elephant': template }), day);
  applyChanges(project.root, changes);
  project.commitAll();
  return changes.find(({ role }) => role === 'migration').path;
}

/** `main` has `theirs` from the 3rd, and the checked-out branch has `ours` from `day`. */
async function diverged(theirs, ours, day) {
  const project = migratingProject();
  const initial = await commit(project, table(), 1);
  project.git('branch', 'feature');
  const theirPath = theirs && (await commit(project, theirs, 3));
  project.git('checkout', '-q', 'feature');
  return { project, initial, theirPath, ourPath: ours && (await commit(project, ours, day)) };
}

/** Gives the files that conflict. */
function merge(project, branch) {
  try {
    project.git('merge', '--no-edit', branch);
    return [];
  } catch {
    return project.git('diff', '--name-only', '--diff-filter=U').split('\n');
  }
}

async function review(project) {
  const { diagnostics, migrations } = await reviewMigrations(await plan(project), {
    ...(await openBase(project.root, 'main')),
    tree: diskTree(project.root),
  });
  return { messages: diagnostics.map(({ message }) => message), migrations };
}

test('a missing migration is drift, shown with its SQL, and a destructive one needs the flag', async () => {
  const project = migratingProject(table());
  expect(await generate(project)).toEqual([expect.stringMatching(/^migrations\/\d{8}_\d{6}_initial\.sql$/)]);
  project.write({ 'schema.elephant': table('', '', '') });
  const before = project.files().map((path) => [path, project.read(path)]);
  expect(await project.cli(['check'])).toMatchObject({
    code: 1,
    output: expect.stringContaining('+ALTER TABLE public.t DROP COLUMN x;'),
  });
  expect(await project.cli(['generate'])).toMatchObject({
    code: 2,
    stderr: expect.stringContaining('Drops the column public.t.x'),
  });
  expect(project.files().map((path) => [path, project.read(path)])).toEqual(before);
  expect(await generate(project, '', '--allow-destructive', '--name', 'tidy')).toEqual([
    expect.stringMatching(/_tidy\.sql$/),
  ]);
  expect((await project.cli(['check'])).code).toBe(0);
});

test('`generate` that is killed between a record and its migration heals', async () => {
  const project = migratingProject(table()).write({
    'kill.cjs': `const fs = require('node:fs');
      const rename = fs.renameSync;
      fs.renameSync = (from, to) => { rename(from, to); if (to.endsWith('.json')) process.kill(process.pid, 'SIGKILL'); };`,
  });
  expect((await project.cli(['generate'], { NODE_OPTIONS: '--require ./kill.cjs' })).code).not.toBe(0);
  expect(project.files('migrations/meta')).toHaveLength(1);
  expect(scriptsIn(project)).toEqual([]);
  const [script] = await generate(project);
  expect(project.files('migrations')).toEqual([script, recordOf(script)]);
  expect((await project.cli(['check'])).code).toBe(0);
});

describe('git merges', () => {
  test('branches that change one table merge cleanly and need no further migration', async () => {
    const { project } = await diverged(table('a int? ix'), table('', 'b string df [b] uq'), 2);
    expect(merge(project, 'main').filter((path) => !path.startsWith('generated/'))).toEqual([]);
    expect(await generate(project)).toEqual([]);
    expect(scriptsIn(project)).toHaveLength(3);
    expect((await project.commitAll().cli(['check', '--base', 'main'])).code).toBe(0);
  });

  test('a clash names both files, and deleting the unmerged one is the way out', async () => {
    const { project, theirPath, ourPath } = await diverged(table('', '', 'x long'), table('', '', 'x decimal'), 4);
    expect(merge(project, 'main').filter((path) => path.startsWith('migrations/'))).toEqual([]);
    const { code, stderr } = await project.write({ 'schema.elephant': table('', '', 'x decimal') }).cli(['generate']);
    expect([code, stderr]).toEqual([2, expect.stringContaining(`${ourPath} clashes with ${theirPath}`)]);
    const [replanned] = await generate(project.write({ [ourPath]: null }));
    expect(project.read(replanned)).toContain('from int8 to numeric');
  });
});

describe('against a base', () => {
  test("the branch's migrations are listed with their hazards, and the base's newer ones are not missed", async () => {
    const { project, ourPath } = await diverged(table('a int?'), table('', 'b int', ''), 2);
    const byHand = 'migrations/20260509_000000_by_hand.sql';
    project.write({
      [byHand]: "SELECT 'drop table t';\nTRUNCATE t;\nALTER TABLE t DROP a;\nALTER TABLE t ALTER b DROP NOT NULL;",
    });
    expect(await review(project)).toEqual({
      messages: [],
      migrations: [
        {
          path: ourPath,
          hazards: [
            { kind: 'may fail', message: expect.stringContaining('public.t.b is NOT NULL') },
            { kind: 'destructive', message: 'Drops the column public.t.x and every value in it.' },
          ],
        },
        {
          path: byHand,
          hazards: [
            { kind: 'destructive', message: 'Line 2, written by hand: TRUNCATE t;' },
            { kind: 'destructive', message: 'Line 3, written by hand: ALTER TABLE t DROP a;' },
          ],
        },
      ],
    });
  });

  test('an edited or deleted migration, or record, fails', async () => {
    const { project, initial } = await diverged();
    const record = recordOf(initial);
    for (const [files, message] of [
      [{ [initial]: `${project.read(initial)}-- More.\n` }, /^2026\w+\.sql is on the base branch, and was edited/],
      [{ [initial]: null }, /^2026\w+\.sql is on the base branch, and was deleted/],
      [{ [record]: project.read(record).replace('int4', 'int8') }, /^The record of .* was edited/],
      [{ [record]: null }, /^The record of .* was deleted/],
      [{ migrations: null, 'lazy-elephant.json': { migrations: 'elsewhere' } }, /was deleted/],
    ]) {
      expect((await review(project.write(files))).messages).toEqual([expect.stringMatching(message)]);
      project.git('checkout', '-q', '.');
    }
    expect((await project.write({ [initial]: '-- Nothing.' }).cli(['check', '--base', 'main'])).code).toBe(2);
  });

  test('a CRLF checkout is no drift and no edit, and a folder that moves is no deletion', async () => {
    const { project } = await diverged();
    for (const path of project.files('migrations'))
      project.write({ [path]: project.read(path).replaceAll('\n', '\r\n') });
    expect((await plan(project)).changes).toEqual([]);
    expect(await review(project)).toEqual({ messages: [], migrations: [] });
    project.git('mv', 'migrations', 'db');
    expect(await review(project.write({ 'lazy-elephant.json': { migrations: 'db' } }))).toEqual({
      messages: [],
      migrations: [],
    });
  });

  test("a migration that would not work after the base's newer one fails, before and after merging", async () => {
    const { project, ourPath, theirPath } = await diverged(
      table('', '', 'y int was [x]'),
      table('', 'ix (x) name [i]'),
      2,
    );
    const clash = `${ourPath} clashes with ${theirPath}, after which column x of public.t does not exist.`;
    expect((await review(project)).messages).toEqual([clash]);
    merge(project, 'main');
    // In name order the two work, so only the base can tell.
    expect(await generate(project, table('', 'ix (y) name [i]', 'y int was [x]'))).toEqual([]);
    expect(await project.commitAll().cli(['check', '--base', 'main'])).toMatchObject({
      code: 2,
      output: expect.stringContaining(clash),
    });
  });

  test('a migration that works last, but not in name order, fails too', async () => {
    const { project, ourPath, theirPath } = await diverged(table('', 'ix (x)'), table('', '', 'y int was [x]'), 2);
    expect((await review(project)).messages).toEqual([expect.stringContaining(`${theirPath} clashes with ${ourPath}`)]);
  });

  test('two orders that both work must also give the same database', async () => {
    const project = migratingProject();
    await commit(project, 'enum E native { A }', 1);
    project.git('branch', 'feature');
    await commit(project, 'enum E native { A, B }', 3);
    project.git('checkout', '-q', 'feature');
    await commit(project, 'enum E native { A, C }', 2);
    expect((await review(project)).messages).toEqual([
      expect.stringContaining("public.e would differ from a new database's"),
    ]);
  });
});
