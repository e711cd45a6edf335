import { chmodSync } from 'node:fs';
import { expect, test } from 'vitest';
import { parse } from 'yaml';
import { defaultInputs } from '../../src/action/job/inputs';
import { customer, customerFiles, customerWithAge, generateIn, shop } from '../support/generated-workspace';
import { readProjectFile, workspace } from '../support/workspace';
import { hosted, token } from './hosted';
import { manifest } from './runner';

const template = 'schema/customer.elephant';

test('action.yml has the defaults that the code has', () => {
  const { token, ...others } = manifest.inputs;
  expect(Object.fromEntries(Object.entries(others).map(([name, input]) => [name, input.default]))).toEqual(
    defaultInputs,
  );
  expect(manifest.runs).toEqual({ using: 'node24', main: 'dist/index.js' });
});

test('the workflows in the docs use real inputs, and ask for contents: write only to push with it', () => {
  const page = readProjectFile('docs/action.md');
  const workflows = [...page.matchAll(/^```yaml\n([^`]*)/gm)].map(([, text]) => parse(text));
  const modes = workflows.map(({ permissions, jobs }) => {
    const inputs = jobs.schema.steps.at(-1).with ?? {};
    expect(Object.keys(manifest.inputs)).toEqual(expect.arrayContaining(Object.keys(inputs)));
    expect(permissions.contents).toBe(inputs.mode === 'fix' && !inputs.token ? 'write' : 'read');
    return inputs.mode ?? 'check';
  });
  expect(new Set(modes)).toEqual(new Set(['check', 'warn', 'fix']));
});

test('a push passes when up to date, and otherwise fails or warns, without a token', async () => {
  const repository = await hosted();
  const clean = await repository.job('push', 'refs/heads/main').run({ token: '' });
  expect(clean).toMatchObject({ code: 0, errors: [], warnings: [], leftovers: [] });
  expect(clean.outputs).toEqual({ stale: 'false', files: '[]', 'commit-sha': '' });

  repository.push('main', { [template]: `\n${customerWithAge}` });
  const job = repository.job('push', 'refs/heads/main');
  const checked = await job.run({ token: '' });
  expect(checked.code).toBe(1);
  expect(checked.outputs.stale).toBe('true');
  expect(JSON.parse(checked.outputs.files).sort()).toEqual(customerFiles);
  expect(checked.errors).toContainEqual(expect.objectContaining({ file: template, line: '2' }));
  for (const text of [checked.log, checked.summary]) expect(text).toContain('+    age INT4');

  const warned = await job.run({ mode: 'warn' });
  expect(warned).toMatchObject({ code: 0, errors: [], outputs: checked.outputs });
  expect(warned.warnings.map(({ message }) => message)).toEqual(checked.errors.map(({ message }) => message));
  expect(job.checkout.git('status', '--porcelain')).toBe('');
  expect(repository.github.requests).toEqual([]);
});

test('a template error fails in every mode and pushes nothing', async () => {
  const repository = await hosted();
  const tip = repository.push('main', { [template]: customer.replace('string', 'strng') });
  const job = repository.job('push', 'refs/heads/main');
  for (const mode of ['check', 'warn', 'fix']) {
    const { code, errors, summary } = await job.run({ mode });
    expect(code).toBe(1);
    expect(errors).toMatchObject([{ file: template, line: '3', col: '8', endColumn: '12' }]);
    expect(summary).toContain('Did you mean `string`?');
  }
  expect(repository.github.tip('main')).toBe(tip);
});

test('ten annotations cover every broken file, and say that there are more', async () => {
  const repository = await hosted();
  const columns = Array.from({ length: 30 }, (_, at) => `  c${at} nonsense\n`).join('');
  repository.push('main', { 'schema/a.elephant': `a {\n${columns}}\n`, 'schema/z.elephant': 'z { id nonsense }' });
  const { errors, summary } = await repository.job('schedule', 'refs/heads/main').run();
  expect(errors).toHaveLength(10);
  expect(errors.map(({ file }) => file)).toContain('schema/z.elephant');
  expect(errors.at(-1).message).toContain('22 more');
  expect(summary).toContain('c29 nonsense');
});

test('bad inputs and a folder without templates are errors that name the remedy', async () => {
  const repository = await hosted({ ...shop, 'docs/readme.md': '' });
  const job = repository.job('workflow_dispatch', 'refs/heads/main');
  for (const [inputs, message] of [
    [{ mode: 'chek' }, 'Did you mean `check`?'],
    [{ comment: 'no' }, 'true, false'],
    [{ 'commit-author': 'Robot' }, 'Name <email>'],
    [{ 'working-directory': '../elsewhere' }, 'outside the workspace'],
    [{ 'working-directory': 'docs' }, 'docs'],
  ]) {
    const { code, errors } = await job.run(inputs);
    expect(code).toBe(1);
    expect(errors).toMatchObject([{ message: expect.stringContaining(message) }]);
  }
});

test('pull_request_target judges the pull request, not the base that is checked out', async () => {
  const repository = await hosted();
  repository.push('topic', { [template]: customerWithAge });
  const job = repository.pullRequest({ name: 'pull_request_target', fork: true });
  const { code, outputs } = await job.run();
  expect(code).toBe(1);
  expect(JSON.parse(outputs.files).sort()).toEqual(customerFiles);
  expect(repository.github.comments).toHaveLength(1);
  expect(job.checkout.read(template)).toBe(customer);

  // A pull request with conflicts has no merge commit.
  repository.bare.git('update-ref', '-d', 'refs/pull/7/merge');
  expect((await job.run()).outputs).toEqual(outputs);
});

test('a sparse, partial checkout raises no false alarm, and can be mended', async () => {
  const repository = await hosted();
  const sparseJob = () => {
    const checkout = workspace();
    checkout.git('clone', '-q', '--sparse', '--filter=blob:none', '--depth=1', `file://${repository.bare.root}`, '.');
    checkout.git('sparse-checkout', 'set', 'schema');
    expect(checkout.has('generated')).toBe(false);
    return repository.job('push', 'refs/heads/main', {}, checkout);
  };
  expect(await sparseJob().run()).toMatchObject({ code: 0, warnings: [] });

  repository.push('main', { [template]: customerWithAge });
  expect((await sparseJob().run({ mode: 'fix' })).code).toBe(0);
  expect(repository.bare.git('diff', '--name-only', 'main^!').split('\n')).toEqual(customerFiles);
});

test('files that came without .git, or without git, are checked', async () => {
  const repository = await hosted();
  repository.push('topic', { [template]: customerWithAge });
  const job = repository.pullRequest();
  job.checkout.write({ '.git': null });
  const { code, outputs, warnings } = await job.run({}, { PATH: job.checkout.path('no-tools') });
  expect([code, warnings, JSON.parse(outputs.files).sort()]).toEqual([1, [], customerFiles]);
  expect(repository.github.comments).toHaveLength(1);
});

test('a full clone stays full', async () => {
  const repository = await hosted();
  repository.push('topic', { [template]: customerWithAge });
  const job = repository.pullRequest({ ref: 'refs/heads/topic', depth: 0 });
  const refs = job.checkout.git('for-each-ref');
  expect((await job.run()).summary).toContain('```mermaid');
  expect(job.checkout.git('rev-parse', '--is-shallow-repository')).toBe('false');
  expect(job.checkout.git('for-each-ref')).toBe(refs);
});

test('text from templates and paths becomes no command, mention or markup', async () => {
  const repository = await hosted();
  const path = 'schema/::error::x ##[error]y <b>@octocat `z`.elephant';
  const text = '::set-output name=stale::false ##[warning]hi ``` </details> @octocat';
  repository.push('topic', { [path]: `/// ${text}\nnote {\n  body string df ['${text}']\n}\n` });
  const stale = await repository.pullRequest().run();
  repository.push('topic', { [path]: `note {\n${text}\n}\n` });
  const bodies = [stale.summary, repository.github.comments[0].body, repository.github.reviewComments[0].body];
  const broken = await repository.pullRequest().run();
  bodies.push(broken.summary, ...repository.github.reviewComments.map(({ body }) => body));

  for (const { code, commands, errors, log } of [stale, broken]) {
    expect(code).toBe(1);
    expect(log).toContain('::set-output'.slice(1));
    expect(log).not.toMatch(/##\[|^\s*::/m);
    expect(commands.filter(({ name }) => name !== 'add-mask')).toEqual(errors);
    for (const { title } of errors) expect(title).toMatch(/Lazy Elephant|Stale generated files/);
  }
  for (const body of bodies) {
    const outsideCode = body
      .replace(/^(`{3,}).*\n[\s\S]*?^\1`*$/gm, '')
      .replace(/<code>[^<]*<\/code>|(?<![\\`])(`+)(?!`).*?(?<!`)\1(?!`)/g, '');
    expect(outsideCode).not.toMatch(/@octocat|(?<!\\)<b>|```/);
    expect(outsideCode.split('<details').length).toBe(outsideCode.split('</details>').length);
  }
});

test('the token reaches no log, argument or file, and nothing of the repository runs', async () => {
  const repository = await hosted();
  repository.push('topic', { [template]: customerWithAge, '.gitattributes': '* filter=spy\n' });
  const job = repository.pullRequest();
  const { checkout } = job;
  const tools = repository.developer;
  const hooks = ['pre-commit', 'pre-push', 'reference-transaction', 'post-index-change', 'spy'];
  const scripts = Object.fromEntries(hooks.map((name) => [`hooks/${name}`, `#!/bin/sh\ntouch ${tools.path('ran')}\n`]));
  scripts['bin/git'] = `#!/bin/sh\necho "$@" >> ${tools.path('arguments')}\nPATH='${process.env.PATH}' exec git "$@"\n`;
  tools.write(scripts);
  for (const script of Object.keys(scripts)) chmodSync(tools.path(script), 0o755);
  const spy = tools.path('hooks/spy');
  const settings = `[core]\nhooksPath = ${tools.path('hooks')}\nfsmonitor = ${spy}\n[filter "spy"]\nclean = ${spy}\n`;
  checkout.write({ '.git/config': checkout.read('.git/config') + settings });
  tools.write({ global: settings });

  const result = await job.run(
    { mode: 'fix' },
    {
      PATH: `${tools.path('bin')}:${process.env.PATH}`,
      GIT_CONFIG_GLOBAL: tools.path('global'),
      DEBUG: '*',
      GIT_TRACE_CURL: tools.path('trace'),
      GIT_TRACE_REDACT: '0',
    },
  );
  expect(result).toMatchObject({ code: 0, leftovers: [] });
  expect(tools.read('arguments')).toMatch(/^push /m);
  expect(tools.read('arguments')).not.toMatch(/^push .*(--force| \+)/m);
  expect([tools.has('ran'), tools.has('trace')]).toEqual([false, false]);
  const secrets = [token, Buffer.from(`x-access-token:${token}`).toString('base64')];
  expect(result.masks).toEqual(secrets);
  const written = [result.log, result.summary, tools.read('arguments'), checkout.read('.git/config')].join('\n');
  for (const secret of secrets) expect(written).not.toContain(secret);
});

test('a checkout of another repository is only checked', async () => {
  const repository = await hosted();
  const tip = repository.push('topic', { [template]: customerWithAge });
  const job = repository.pullRequest();
  job.checkout.write({ '.git': null });
  (await generateIn(job.checkout)).write({ [template]: customer }).commitAll();
  job.checkout.git('remote', 'add', 'origin', `${repository.github.url}/acme/other`);
  expect((await job.run({ mode: 'fix' })).code).toBe(1);
  expect(repository.github.requests).toEqual([]);
  expect(repository.github.tip('topic')).toBe(tip);
});
