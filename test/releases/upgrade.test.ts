// A project that a real earlier release generated, under today's command line and hook and under releases to come.
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { outputRevision } from '../../src/project/plan/revisions';
import { releasedBundle, releases } from '../support/releases';
import { bundle, runProcess, Workspace, workspace } from '../support/workspace';
import { buildFutureRelease } from './future-release';

const config = { namespace: 'Shop', migrations: 'migrations', diagram: 'schema.md' };
const template = `enum Mood native { Happy, Sad }
enum Level { Low, High = 5 }
customer {
  id Guid pk ag
  name string uq
  secret string convert [Shop.Encrypted]
  prefs json<Shop.Prefs>?
  mood Mood
  level Level
  active bool df sql [1 = 1]
}
`;
const model = 'generated/csharp/Models/Customer.cs';
const repository = 'generated/csharp/Repositories/CustomerRepository.cs';
const plumbing = 'generated/csharp/Repositories/Plumbing.SqlRunner.cs';
const withAge = template.replace('  mood Mood', '  age int?\n  mood Mood');

const built = new Workspace();
const tools = { today: bundle };
beforeAll(async () => {
  tools.next = await buildFutureRelease(built.root, 1);
  tools.later = await buildFutureRelease(built.root, 2);
});
afterAll(() => built.remove());

const run = (tool, folder, ...args) =>
  runProcess(process.execPath, [tools[tool] ?? releasedBundle(tool), ...args], { cwd: folder.root });
const notices = ({ output }) => output.match(/^notice: .*\n.*/gm) ?? [];
const edit = (folder, path, from, to) => {
  expect(folder.read(path)).toMatch(from);
  return folder.write({ [path]: folder.read(path).replace(from, to) });
};

async function generatedBy(tool, files = {}) {
  const folder = workspace({ 'lazy-elephant.json': config, 'shop.elephant': template, ...files });
  expect((await run(tool, folder, 'generate')).code).toBe(0);
  return folder.commitAll();
}

describe.each(releases)('a project of release %s', (release) => {
  test.each(['today', 'next', 'later'])(
    'stays green under %s, also when its own release regenerates it',
    async (tool) => {
      const folder = await generatedBy(release, {
        'other/lazy-elephant.json': { indent: 2 },
        'other/a.elephant': template,
      });
      const isEarlier = tool !== 'today' || !folder.read(repository).includes(`revision: ${outputRevision}\n`);
      for (const args of [
        ['check'],
        ['check'],
        ['check', '--base', 'main'],
        ['hook', '--stage'],
        ['hook', '--check'],
      ]) {
        const result = await run(tool, folder, ...args);
        expect([result.code, notices(result)]).toEqual([0, isEarlier ? [expect.stringContaining('To upgrade')] : []]);
      }
      expect(folder.git('status', '--porcelain')).toBe('');

      await run(release, folder.write({ 'shop.elephant': `${withAge}order { id int pk }` }), 'generate');
      folder.git('add', '-A');
      expect((await run(tool, folder, 'check', '--base', 'main')).code).toBe(0);
      expect((await run(tool, folder, 'hook')).code).toBe(0);
    },
  );

  test('has its real drift caught, whether or not that shows in the SQL', async () => {
    const folder = await generatedBy(release);
    const configured = (settings) => () => folder.write({ 'lazy-elephant.json': { ...config, ...settings } });
    const changed = (path, from, to) => () => edit(folder, path, from, to);
    const leftBehind = (path, text) => async () => {
      await run(release, folder.write({ 'shop.elephant': text }), 'generate');
      folder.git('checkout', '--', path);
    };
    const drifts = {
      column: () => folder.write({ 'shop.elephant': withAge }),
      'class name': changed('shop.elephant', 'customer {', 'customer class [Client] {'),
      'property name': changed('shop.elephant', 'name string uq', 'title string uq col [name]'),
      'ignored property': changed('shop.elephant', '  mood Mood', '  online bool ignore\n  mood Mood'),
      'json type': changed('shop.elephant', 'Shop.Prefs', 'Shop.Settings'),
      converter: changed('shop.elephant', 'Shop.Encrypted', 'Shop.Hashed'),
      'enum member': changed('shop.elephant', 'High = 5', 'High = 5, Top'),
      'moved template': () => folder.write({ 'shop.elephant': null, 'store.elephant': template }),
      namespace: configured({ namespace: 'Store' }),
      'repository namespace': configured({ repositoryNamespace: 'Shop.Data' }),
      interfaces: configured({ interfaces: true }),
      builders: configured({ builders: false }),
      'deleted model': () => folder.write({ [model]: null }),
      'deleted plumbing': () => folder.write({ [plumbing]: null }),
      'plumbing cut short': changed(plumbing, /\}\n$/, ''),
      orphan: () => folder.write({ [model.replace('Customer', 'Gone')]: folder.read(model) }),
      'edited SQL': changed('generated/sql/schema.sql', ' UNIQUE', ''),
      'edited property': changed(model, 'public bool Active', 'public int Active'),
      conflict: changed(repository, /^ {4}private readonly.*\n/m, '<<<<<<< ours\n$&=======\n>>>>>>> theirs\n'),
      'repository left behind': leftBehind(repository, withAge),
      'repository without a default': leftBehind(
        repository,
        template.replace('name string uq', "name string uq df ['x']"),
      ),
      'labels left behind': leftBehind(
        plumbing.replace('SqlRunner', 'EnumLabels'),
        template.replace('Sad', 'Sad, Odd'),
      ),
      'missing migration': () => folder.write({ migrations: null }),
    };
    const missed = [];
    for (const [name, cause] of Object.entries(drifts)) {
      await cause();
      if ((await run('later', folder, 'check')).code !== 1) missed.push(name);
      folder.git('checkout', '--', '.');
      folder.git('clean', '-fdq');
    }
    expect(missed).toEqual([]);
    expect((await run('later', folder, 'check')).code).toBe(0);
  });

  test('is upgraded by `generate`, with no migration, and goes back down only when told to', async () => {
    const folder = await generatedBy(release);
    // A result that `check` has cached must not keep `generate` from its work.
    await run('later', folder, 'check');
    const upgrade = await run('later', folder, 'generate');
    expect([upgrade.code, notices(upgrade)]).toEqual([0, [expect.stringContaining('Move pinned hooks')]]);
    expect(folder.git('status', '--porcelain', 'migrations', 'generated/sql')).toBe('');
    expect(await run('later', folder, 'check')).toMatchObject({ code: 0, output: 'Generated files are up to date.\n' });

    folder.commitAll();
    expect((await run(release, folder, 'hook')).code).toBe(2);
    const refused = await run('today', folder, 'generate');
    expect(refused).toMatchObject({ code: 2, stderr: expect.stringContaining('`generate --allow-downgrade`') });
    expect(folder.git('status', '--porcelain')).toBe('');

    expect((await run('today', folder, 'generate', '--allow-downgrade')).code).toBe(0);
    expect(folder.files('generated')).toEqual((await generatedBy('today')).files('generated'));
    expect((await run('today', folder, 'check', '--base', 'main')).code).toBe(0);
    expect(folder.git('status', '--porcelain', 'migrations')).toBe('');
  });

  test('is upgraded as a whole by a hook that must regenerate, but not for a missing migration alone', async () => {
    const folder = await generatedBy(release);
    await run(release, folder.write({ 'shop.elephant': withAge }), 'generate');
    folder.git('clean', '-fdq', 'migrations');
    folder.git('add', '-A');
    // Without the flag, the migration that has just gone could be one that a hook manager holds.
    expect((await run('next', folder, 'hook', '--stage', '--by-hand')).code).toBe(0);
    expect((await run(release, folder.commitAll(), 'check')).code).toBe(0);

    folder.write({ 'more.elephant': 'more { id int pk }' }).git('add', '-A');
    const result = await run('next', folder, 'hook', '--stage');
    expect([result.code, notices(result)]).toEqual([0, [expect.stringContaining('Move pinned hooks')]]);
    expect(await run('next', folder, 'check')).toMatchObject({ code: 0, stderr: '' });
  });

  test('drifts when its revisions are mixed, or lower than those of the base branch', async () => {
    const folder = await generatedBy(release);
    await run('later', folder, 'generate');
    folder.commitAll();
    for (const path of [repository, 'generated/csharp/Repositories', 'schema.md']) {
      folder.git('checkout', 'main~', '--', path);
      // The pinned release refuses such a project, so it must not be advised.
      const { code, stderr } = await run('later', folder, 'check');
      expect([path, code, stderr]).toEqual([path, 1, expect.not.stringContaining('put the upgrade off')]);
      folder.git('reset', '-q', '--hard');
    }

    folder.git('checkout', '-q', '-b', 'topic');
    folder.git('revert', '--no-edit', 'HEAD');
    expect((await run('later', folder, 'check')).code).toBe(0);
    const lower = await run('later', folder, 'check', '--base', 'main');
    expect(lower).toMatchObject({ code: 1, stderr: expect.stringContaining('The base branch has output revision') });
  });
});

test('a kind of file that no later revision has changed is still compared byte for byte', async () => {
  const folder = await generatedBy('today');
  expect((await run('next', edit(folder, model, /\n$/, '\n// Mine.\n'), 'check')).code).toBe(1);
});

test('a project of a revision in between is green too', async () => {
  const result = await run('later', await generatedBy('next'), 'check', '--format=json');
  expect([result.code, JSON.parse(result.stdout)]).toMatchObject([
    0,
    { stale: false, diagnostics: [{ severity: 'notice' }] },
  ]);
});

test('the first file of a kind that has changed comes with the notice too', async () => {
  const folder = await generatedBy('today', { 'shop.elephant': 'enum Level { Low }' });
  const result = await run('next', folder.write({ 'more.elephant': 'more {}' }), 'generate');
  expect(notices(result)).toEqual([expect.stringContaining('Move pinned hooks')]);
});

test("the hook's advice regenerates with the hook's own release", async () => {
  const folder = await generatedBy('today');
  folder.write({ 'shop.elephant': withAge }).git('add', '-A');
  const [, advice] = /Run `(.*)`, and stage/.exec((await run('today', folder, 'hook', '--check')).output);
  expect([advice.includes(bundle), (await runProcess('sh', ['-c', advice], { cwd: built.root })).code]).toEqual([
    true,
    0,
  ]);
  folder.git('add', '-A');
  expect((await run('today', folder, 'hook', '--check')).code).toBe(0);
});
