import { setTimeout } from 'node:timers/promises';
import { describe, expect, test } from 'vitest';
import {
  customer,
  customerFiles,
  customerModel,
  customerWithAge,
  generateIn,
  shop,
  withMigrations,
} from '../support/generated-workspace';
import { bundle, runProcess, Workspace, workspace } from '../support/workspace';
import { commit, committed, expectConsistentCommit, listed, runAdvisedCommands, stage, template } from './committer';
import { hookCommand, installScript, lacksManagers, managers, prek } from './managers';

const withColumns = (...names) => customer.replace('}', `${names.map((name) => `  ${name} int null\n`).join('')}}`);
const contentOf = (repository, paths) => Object.fromEntries(paths.map((path) => [path, repository.read(path)]));
const work = ['notes.txt', template, ...customerFiles];

/** A file that was written within milliseconds of a commit may have been written by its hook manager. */
const pause = () => setTimeout(50);

async function managedBy(name, command = hookCommand('--stage'), files = shop) {
  const repository = await committed({ ...files, 'notes.txt': 'old\n' });
  return { repository, env: await managers[name](repository, command) };
}

/** A template is staged and edited again, and the output on disk is that of the edit. */
function withUnstagedOutput(repository, column = 'age') {
  stage(repository, { [template]: withColumns(column) });
  return generateIn(repository.write({ [template]: withColumns(column, 'draft'), 'notes.txt': `${column}\n` }));
}

/** Commits, and follows the advice if there is any. Gives the first try. */
async function commitKeeping(repository, paths, env, args = []) {
  const before = contentOf(repository, paths);
  const first = await commit(repository, args, env);
  expect(contentOf(repository, paths), first.output).toEqual(before);
  if (first.code !== 0) {
    await runAdvisedCommands(repository, first);
    const second = await commit(repository, [], env);
    expect(second.code, second.output).toBe(0);
    expect(contentOf(repository, paths)).toEqual(before);
  }
  await expectConsistentCommit(repository);
  return first;
}

describe.skipIf(lacksManagers())('under a hook manager', () => {
  test.for(Object.keys(managers))('%s: --stage passes the ordinary commit, and never costs an edit', async (name) => {
    // husky alone sets nothing aside.
    const code = name === 'husky' ? 0 : 1;
    const { repository, env } = await managedBy(name);
    stage(repository, { [template]: withColumns('a'), 'schema/more.elephant': 'more { id int pk }' });
    repository.write({ [template]: withColumns('a', 'draft'), 'notes.txt': 'new\n' });
    expect(await commitKeeping(repository, ['notes.txt', template], env)).toMatchObject({ code: 0 });
    expect(repository.git('status', '--porcelain')).toBe(` M notes.txt\n M ${template}`);

    await withUnstagedOutput(repository, 'b');
    expect(await commitKeeping(repository, work, env)).toMatchObject({ code });

    repository.git('add', 'generated');
    await withUnstagedOutput(repository, 'c');
    expect(await commitKeeping(repository, work, env)).toMatchObject({ code });
    expect(repository.git('stash', 'list')).toBe('');
  });

  test('without --stage it writes no file that is set aside, since lefthook would undo every edit', async () => {
    const { repository, env } = await managedBy('lefthook 2', hookCommand(''));
    (await withUnstagedOutput(repository, 'a')).git('add', 'generated');
    const before = contentOf(await withUnstagedOutput(repository, 'b'), work);
    const refused = await commit(repository, [], env);
    expect([refused.code, contentOf(repository, work)]).toEqual([1, before]);
    const [byHand] = await runAdvisedCommands(repository, refused);
    expect(byHand.output).toContain('there is a copy in');
    repository.git('add', 'generated');
    expect((await commit(repository, [], env)).code).toBe(0);
    await expectConsistentCommit(repository);
  });

  test('without --stage it says what to do when lint-staged undoes its files', async () => {
    const { repository, env } = await managedBy('lint-staged', hookCommand(''));
    await runAdvisedCommands(repository, await commit(stage(repository, { [template]: customerWithAge }), [], env));
    repository.git('add', 'generated');
    expect((await commit(repository, [], env)).code).toBe(0);
    await expectConsistentCommit(repository);
  });

  test('an edited migration outlives the rollback of lint-staged after another task fails', async () => {
    const { repository } = await managedBy('lint-staged', [hookCommand('--stage'), 'false'], withMigrations);
    // The stash then seems old.
    const env = { GIT_COMMITTER_DATE: '2020-01-01T12:00:00' };
    await generateIn(stage(repository, { [template]: customerWithAge }));
    const script = repository.files('migrations')[1];
    const edited = `${repository.read(script)}UPDATE public.customer SET age = 0;\n`;
    await runAdvisedCommands(repository, await commit(repository.write({ [script]: edited }), [], env));
    expect((await commit(repository, [], env)).code).toBe(1);
    expect([repository.read(script), repository.git('show', `:${script}`)]).toEqual([edited, edited.trimEnd()]);
  });

  test('under lint-staged, output that `generate` has renamed and nobody has staged', async () => {
    const { repository, env } = await managedBy('lint-staged 17');
    const renamed = customer.replace('customer', 'customer class [Client]');
    await generateIn(stage(repository, { [template]: renamed }));
    repository.write({ [template]: `${renamed}\n`, 'notes.txt': 'new\n' });
    await commitKeeping(repository, ['notes.txt', template], env);
  });

  test('a manager that is run without a commit', async () => {
    const { repository, env } = await managedBy('prek');
    const run = () => runProcess(prek, ['run'], { cwd: repository.root, env });
    stage(repository, { [template]: withColumns('a') }).write({ 'notes.txt': 'new\n' });
    expect(await run()).toMatchObject({ code: 0 });
    const before = contentOf(await withUnstagedOutput(repository, 'b'), work);
    expect([(await run()).code, contentOf(repository, work)]).toEqual([1, before]);
  });

  test.for([
    ['without a commit', [prek, ['run']], 'linux'],
    ['where other processes cannot be seen', ['git', ['commit', '-qm', 'Change']], 'darwin'],
  ])('an earlier hook that stages the template anew hides nothing, %s', async ([, [program, args], platform]) => {
    const tools = workspace({ 'system.cjs': `Object.defineProperty(process, 'platform', { value: '${platform}' });` });
    const formatter = `sleep 0.05; echo >> ${template}; git add ${template}`;
    const { repository, env } = await managedBy('prek', `sh -c '${formatter}; ${hookCommand('--stage')}'`);
    await generateIn(stage(repository, { [template]: customerWithAge }).write({ 'notes.txt': 'new\n' }));
    const before = contentOf(repository, ['notes.txt', ...customerFiles]);
    const options = { cwd: repository.root, env: { ...env, NODE_OPTIONS: `--require ${tools.path('system.cjs')}` } };
    const { code } = await runProcess(program, args, options);
    expect([code, contentOf(repository, Object.keys(before))]).toEqual([1, before]);
  });

  test('git commit -a, git commit <path> and --amend, in a linked worktree with an intent to add', async () => {
    const { repository: main, env } = await managedBy('prek');
    const repository = new Workspace(workspace().path('linked'));
    main.git('worktree', 'add', '-q', repository.root);
    await pause();
    repository.write({ [template]: withColumns('a') });
    expect(await commitKeeping(repository, [template], env, ['-a'])).toMatchObject({ code: 0 });

    repository.write({ [template]: withColumns('b', 'a'), 'notes.txt': 'new\n', 'idea.txt': 'later\n' });
    repository.git('add', '--intent-to-add', 'idea.txt');
    const edits = ['notes.txt', 'idea.txt', template];
    expect(await commitKeeping(repository, edits, env, [template])).toMatchObject({ code: 0 });

    await withUnstagedOutput(repository, 'c');
    expect(await commitKeeping(repository, [...work, 'idea.txt'], env, ['--amend'])).toMatchObject({ code: 1 });
  });

  test('an old patch whose process id is in use again causes no refusal', async () => {
    const { repository, env } = await managedBy('pre-commit');
    const patch = `${(await withUnstagedOutput(repository)).git('diff')}\n`;
    new Workspace(env.PRE_COMMIT_HOME).write({ [`patch1700000000-${process.pid}`]: patch });
    repository.write({ '.git/lint-staged_unstaged.patch': patch, '.git/info/lefthook-unstaged.patch': patch });
    repository.git('restore', 'generated');
    await pause();
    stage(repository, { [template]: withColumns('other') });
    expect(await commitKeeping(repository, ['notes.txt'], env)).toMatchObject({ code: 0 });
  });
});

test('a file that is set aside and then written by an earlier hook is not staged', async () => {
  const command = `{ ${process.execPath} ${bundle} generate; ${hookCommand('--stage')}; }`;
  const { repository, env } = await managedBy('a made-up manager', `sh -c '${command}'`);
  const before = contentOf(await withUnstagedOutput(repository), work);
  expect([(await commit(repository, [], env)).code, contentOf(repository, work)]).toEqual([1, before]);
});

test.for([
  ['stashes', 'git stash -q --keep-index --include-untracked', 'git stash pop -q'],
  ['moves', 'mv generated/csharp/Models/More.cs .git/kept', 'mv -n .git/kept generated/csharp/Models/More.cs'],
])('no file is created where a manager %s an untracked one away', async ([, hide, restore]) => {
  const repository = await committed();
  const model = 'generated/csharp/Models/More.cs';
  await generateIn(stage(repository, { 'more.elephant': 'more { id int pk }' }));
  repository.git('add', 'generated/sql', 'generated/csharp/Repositories');
  const edited = `${repository.read(model)}// mine\n`;
  installScript(repository, `${hide}\n${hookCommand('--stage')}; code=$?\n${restore}\nexit $code`);
  const refused = await commit(repository.write({ [model]: edited }));
  expect([refused.code, listed(refused), repository.read(model)]).toEqual([1, [model], edited]);
});

test('work that a post-commit hook puts back is safe too', async () => {
  const repository = await withUnstagedOutput(await committed());
  installScript(repository, 'git apply .git/kept', 'post-commit');
  installScript(repository, `git diff > .git/kept\ngit checkout -- .\nexec ${hookCommand('--stage')}`);
  const refused = await commit(repository);
  expect([refused.code, listed(refused)]).toEqual([1, customerFiles]);
  repository.git('apply', '.git/kept');
  expect(repository.read(customerModel)).toContain('Draft');
});

test('where other processes cannot be seen, as on Windows and macOS, it goes by the date that git gives', async () => {
  const tools = workspace({ 'elsewhere.cjs': "Object.defineProperty(process, 'platform', { value: 'darwin' });" });
  const env = { NODE_OPTIONS: `--require ${tools.path('elsewhere.cjs')}` };
  const { repository } = await managedBy('a made-up manager');
  stage(repository, { [template]: withColumns('a') }).write({ 'notes.txt': 'new\n' });
  expect(await commitKeeping(repository, ['notes.txt'], env)).toMatchObject({ code: 0 });
  for (const args of [[], ['--amend'], ['--date=2090-01-01T00:00:00']]) {
    await withUnstagedOutput(repository, `column${args.join('').length}`);
    expect(listed(await commitKeeping(repository, work, env, args))).toContain(customerModel);
  }
});

test('run again and again without a commit or a manager, it goes on staging', async () => {
  const repository = await committed();
  for (const column of ['a', 'b', 'c']) {
    expect((await stage(repository, { [template]: withColumns(column) }).cli(['hook', '--stage'])).code).toBe(0);
  }
  await expectConsistentCommit(repository.commitAll());
});

test('after a declined `git commit -a`, the advice says that its changes are not staged', async () => {
  const repository = await committed();
  installScript(repository, `sleep 0.05; touch ${customerModel}; ${hookCommand('--stage')}`);
  const refused = await commit(repository.write({ [template]: customerWithAge }), ['-a']);
  expect(refused.output).toContain('`git add --update`');
  expect((await runAdvisedCommands(repository, refused))[0].output).toContain('Stage your changes');
});
