import { execFileSync } from 'node:child_process';
import { copyFileSync, mkdirSync, readdirSync, readFileSync, statSync, utimesSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { planCommit } from '../../src/cli/hook/unstaged-migrations';
import { Git } from '../../src/git/git';
import { indexTree } from '../../src/git/trees/stored-tree';
import { FolderCache, mostEntries } from '../../src/project/cache/cache';
import { diskTree } from '../../src/project/disk/disk-tree';
import { planProjects } from '../../src/project/plan/plan';
import { customer, customerModel, customerWithAge, generateIn, withMigrations } from '../support/generated-workspace';
import { bundle, cleanEnvironment, runProcess, workspace } from '../support/workspace';

const cacheFolder = '.git/lazy-elephant/cache';
const template = 'schema/customer.elephant';
const committed = async (files = withMigrations) => (await generateIn(workspace(files))).commitAll();
const entriesOf = (folder, path = cacheFolder) => (folder.has(path) ? readdirSync(folder.path(path)) : []);

/** Whether a run of the bundle loads the code that generates files. */
async function plans(folder, args, { tool = bundle, env = {}, code = 0 } = {}) {
  const probe = workspace({
    'probe.cjs': `const vm = require('node:vm'), compile = vm.compileFunction;
      vm.compileFunction = (text, ...rest) => (text.includes('Two generated files') && console.error('PLANS'), compile(text, ...rest));`,
  });
  const result = await runProcess(process.execPath, ['-r', probe.path('probe.cjs'), tool, ...args], {
    cwd: folder.root,
    env,
  });
  expect(result.code, result.output).toBe(code);
  return result.stderr.includes('PLANS');
}

test.each(['check', 'hook', 'generate'])(
  '%s skips a project that was clean, unless given --no-cache',
  async (command) => {
    const folder = await committed();
    expect(await plans(folder, [command, '--no-cache'])).toBe(true);
    expect(entriesOf(folder)).toEqual([]);
    expect(await plans(folder, [command])).toBe(true);
    folder.write({ 'README.md': 'News' }).git('add', '-A');
    expect(await plans(folder.commitAll(), [command])).toBe(false);
    expect(await plans(folder, [command, '--no-cache'])).toBe(true);
    expect(folder.git('status', '--porcelain', '--ignored')).toBe('');
  },
);

test('the Action neither reads nor writes it', async () => {
  const folder = await committed();
  const env = { INPUT_MODE: 'check', GITHUB_WORKSPACE: folder.root };
  await plans(folder, [], { env });
  expect(entriesOf(folder)).toEqual([]);
  await folder.cli(['check']);
  expect(await plans(folder, [], { env })).toBe(true);
});

test.each([template, customerModel])('an edit of %s that keeps its size and time is seen', async (path) => {
  const folder = await committed();
  const keepTime = () => utimesSync(folder.path(path), 1e9, 1e9);
  keepTime();
  await folder.cli(['check']);
  folder.write({ [path]: folder.read(path).replace(/ame\b/, 'ome') });
  keepTime();
  expect((await folder.cli(['check'])).code).toBe(1);
});

test('another build of the tool does the work again, even with the same size and time', async () => {
  const folder = await committed();
  const tool = workspace().path('index.js');
  const install = (change) => {
    writeFileSync(tool, change(readFileSync(bundle, 'utf8')));
    utimesSync(tool, 1e9, 1e9);
  };
  install((text) => text);
  expect([await plans(folder, ['check'], { tool }), await plans(folder, ['check'], { tool })]).toEqual([true, false]);
  install((text) => text.replace(/(?<=bundleHash = ")./, 'x'));
  expect(await plans(folder, ['check'], { tool })).toBe(true);
  install((text) => text.replaceAll('Reads and writes', 'Reads or writes'));
  await plans(folder, ['check'], { tool, code: 1 });
});

test('a repeated run prints the same warnings, and the same review against a base', async () => {
  const folder = await committed();
  folder.git('checkout', '-q', '-b', 'topic');
  await generateIn(folder.write({ 'schema/odd.elephant': '\ufeff// É\r\nodd { insertAsync int }' }));
  for (const args of [['check'], ['generate'], ['check', '--format=json', '--base', 'main']]) {
    const uncached = await folder.cli([...args, '--no-cache']);
    expect(uncached.output).toContain('`InsertAsync` is taken');
    expect([await folder.cli(args), await folder.cli(args)]).toEqual([uncached, uncached]);
    expect(await plans(folder, args)).toBe(false);
  }
});

test('an edited migration of the base is reported although the project is clean in itself', async () => {
  const folder = await committed();
  const [migration] = folder.files('migrations');
  await folder.write({ [migration]: `${folder.read(migration)}-- Edited.\n` }).cli(['check']);
  await plans(folder, ['check', '--base', 'main'], { code: 2 });
});

test('a project is not planned because another one changed', async () => {
  const project = (name) => ({ [`${name}/lazy-elephant.json`]: {}, [`${name}/a.elephant`]: customer });
  const folder = await committed({ ...project('one'), ...project('two') });
  const request = { directory: '', now: new Date(), cache: new FolderCache(folder.path(cacheFolder), '') };
  const planned = async () =>
    (await planProjects(diskTree(folder.root), request)).projects.flatMap(({ directory, schema }) =>
      schema ? directory : [],
    );
  expect(await planned()).toEqual(['one', 'two']);
  folder.write({ 'two/a.elephant': customerWithAge, ...project('three') });
  expect(await planned()).toEqual(['three', 'two']);
});

test('nor is it planned when the hook takes in an unstaged migration of another', async () => {
  const project = (name) => ({ [`${name}/lazy-elephant.json`]: { migrations: 'm' }, [`${name}/a.elephant`]: customer });
  const folder = await committed({ ...project('one'), ...project('two') });
  const git = new Git(folder.root, cleanEnvironment);
  const request = { directory: '', now: new Date(), cache: new FolderCache(folder.path(cacheFolder), '') };
  const commitPlan = async () => planCommit({ index: await indexTree(git), disk: diskTree(folder.root) }, request);
  await commitPlan();
  const cached = entriesOf(folder).length;
  (await generateIn(folder.write({ 'two/a.elephant': customerWithAge }))).git('add', 'two/a.elephant');
  const { plan, unstagedMigrations } = await commitPlan();
  expect([unstagedMigrations.length, entriesOf(folder).length]).toEqual([2, cached]);
  expect(plan.projects.flatMap(({ directory, schema }) => (schema ? directory : []))).toEqual(['two']);
});

test('a file that changes during a run is not cached with the content that it had before', async () => {
  const folder = (await committed()).write({ [template]: customerWithAge });
  const request = { directory: '', now: new Date(), cache: new FolderCache(folder.path(cacheFolder), '') };
  const tree = diskTree(folder.root);
  const read = async (paths) => {
    const files = await tree.read(paths);
    if (paths.includes(template)) folder.write({ [template]: customer });
    return files;
  };
  const racing = { findProjectFiles: tree.findProjectFiles, listFolders: tree.listFolders, read };
  expect((await planProjects(racing, request)).changes).toEqual([]);
  folder.write({ [template]: customerWithAge });
  expect((await planProjects(diskTree(folder.root), request)).changes).not.toEqual([]);
});

test('a damaged or unwritable cache only costs time', async () => {
  const folder = await committed();
  await folder.cli(['check']);
  const entry = entriesOf(folder)
    .map((name) => `${cacheFolder}/${name}`)
    .find((path) => folder.read(path).endsWith('\n[]'));
  const whole = folder.read(entry);
  const damages = [
    ...['', whole.slice(0, -1), whole.replace('[]', '{}'), Buffer.alloc(100)].map(
      (text) => () => folder.write({ [entry]: text }),
    ),
    () => mkdirSync(folder.write({ [entry]: null }).path(entry)),
    () => execFileSync('mkfifo', [folder.write({ [entry]: null }).path(entry)]),
  ];
  for (const damage of damages) {
    damage();
    expect([await plans(folder, ['check']), folder.read(entry)]).toEqual([true, whole]);
  }
  folder.write({ '.git/lazy-elephant': null }).write({ '.git/lazy-elephant': 'A file, where a folder belongs.' });
  expect(await folder.cli(['check'])).toMatchObject({ code: 0, output: 'Generated files are up to date.\n' });
});

test('runs at the same time agree, and leave entries that serve', async () => {
  const folder = await committed();
  const results = await Promise.all(Array.from({ length: 6 }, () => folder.cli(['check'])));
  expect(results.map(({ code, stderr }) => [code, stderr])).toEqual(Array(6).fill([0, '']));
  // One for the configuration, and one for the project.
  expect([entriesOf(folder).length, await plans(folder, ['check'])]).toEqual([2, false]);
});

test('it is bounded in size, and forgets the oldest entries', () => {
  const folder = workspace();
  const cache = new FolderCache(folder.root, '');
  cache.set('old', '[]');
  const [old] = readdirSync(folder.root);
  utimesSync(folder.path(old), 1, 1);
  for (let count = 1; count < mostEntries; count++) {
    copyFileSync(folder.path(old), folder.path(String(count).padStart(64, '0')));
  }
  cache.set('new', '[]');
  cache.set('large', 'x'.repeat(20_000_000));
  expect([cache.get('old'), cache.get('new'), cache.get('large')]).toEqual([undefined, '[]', undefined]);
  expect(readdirSync(folder.root).length).toBeLessThan(mostEntries);
});

test('it lives in the git folder of a linked work tree, and nowhere outside a repository', async () => {
  const folder = await committed();
  const linked = workspace();
  folder.git('worktree', 'add', '-q', linked.root);
  const args = ['-C', 'schema', 'check'];
  expect([await plans(linked, args), await plans(linked, args)]).toEqual([true, false]);
  expect(statSync(join(linked.git('rev-parse', '--absolute-git-dir'), 'lazy-elephant/cache')).isDirectory()).toBe(true);

  const plain = await generateIn(workspace(withMigrations));
  const files = plain.files();
  expect([await plans(plain, ['check']), await plans(plain, ['check']), plain.files()]).toEqual([true, true, files]);
});
