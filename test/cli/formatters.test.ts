import { describe, expect, test } from 'vitest';
import { parse } from 'yaml';
import { docBlock } from '../support/doc-blocks';
import { example } from '../support/example';
import { generateIn, withMigrations } from '../support/generated-workspace';
import { packagedFile } from '../support/packaged-tools';
import { isMissing } from '../support/tools';
import { runProcess, workspace } from '../support/workspace';

const prettier = packagedFile('prettier', 'prettier/bin/prettier.cjs');
const advice = (name) => docBlock('docs/configuration.md', `# ${name}`);
const changed = (folder) => folder.git('diff', '--name-only').split('\n').filter(Boolean);
const clean = { code: 0, stderr: '' };

/** The same JSON with its keys backwards, and every letter of its strings as an escape. */
function respelled(text, edit = (record) => record) {
  const backwards = (_key, value) =>
    value?.constructor === Object ? Object.fromEntries(Object.entries(value).reverse()) : value;
  return JSON.stringify(edit(JSON.parse(text)), backwards, '\t').replace(
    /"(?:[^"\\]|\\.)*"/g,
    (string) => `${string.replace(/\\.|[a-z]/g, (one) => (one[1] ? one : `\\u00${one.charCodeAt(0).toString(16)}`))} `,
  );
}

describe('a record in another spelling', () => {
  async function project() {
    const folder = (await generateIn(workspace(withMigrations))).commitAll();
    const [record] = folder.files('migrations/meta');
    return { folder, record, text: folder.read(record), script: folder.files('migrations')[0] };
  }

  test('is not edited, on either branch, unless it says something else', async () => {
    const { folder, record, text } = await project();
    const check = () => folder.cli(['check', '--base', 'main']);
    folder.git('checkout', '-q', '-b', 'change');
    folder.write({ [record]: respelled(text) });
    expect(await check()).toMatchObject(clean);
    const edits = [
      (json) => ({ ...json, hazards: [{ kind: 'lock', message: '' }] }),
      (json) => ({ ...json, changes: json.changes.toReversed() }),
    ];
    for (const edit of edits) {
      folder.write({ [record]: respelled(text, edit) });
      expect(await check()).toMatchObject({ code: 2, stderr: expect.stringMatching(/The record of .* was edited/) });
    }
    folder.git('checkout', '-q', 'main');
    folder.commitAll().git('checkout', '-q', 'change');
    folder.write({ [record]: JSON.stringify(JSON.parse(text)) });
    expect(await check()).toMatchObject(clean);
  });

  test('follows its renamed migration', async () => {
    const { folder, record, text, script } = await project();
    const renamed = script.replace('initial', 'start');
    folder.write({ [record]: respelled(text), [renamed]: folder.read(script), [script]: null });
    expect((await generateIn(folder)).files('migrations')).toEqual([renamed, record.replace('initial', 'start')]);
  });

  test('is kept when a newer release wrote it', async () => {
    const { folder, text } = await project();
    folder.write({ 'migrations/meta/later.json': respelled(text, (json) => ({ ...json, version: 3 })) });
    await expect(generateIn(folder)).rejects.toThrow('has version 3');
  });
});

describe.skipIf(!prettier)('Prettier', () => {
  const format = (folder, ...args) => runProcess(process.execPath, [prettier, ...args, '.'], { cwd: folder.root });

  test('changes only the records, which is no drift and no edit, and not even those when told', async () => {
    const folder = example();
    await format(folder, '--write', '--prose-wrap=always', '--use-tabs', '--print-width=40');
    expect(changed(folder)).toEqual(['lazy-elephant.json', ...folder.files('migrations/meta')]);
    expect(await folder.cli(['check', '--base', 'main'])).toMatchObject(clean);
    folder.git('restore', '.');
    expect((await format(folder.write({ '.prettierignore': advice('.prettierignore') }), '--check')).code).toBe(0);
  });

  test('has nothing to change in what init writes', async () => {
    const many = Object.fromEntries([...'abcdefghijklmnop'].map((name) => [`${name}/${name}.elephant`, '']));
    const folder = workspace({ 'few/Generated/A.cs': '' }).write(many);
    for (const directory of ['few', '.']) await folder.cli(['-C', directory, 'init']);
    expect(await format(folder, '--check')).toMatchObject(clean);
  });
});

describe.skipIf(isMissing('sqlfluff') || isMissing('pre-commit'))('sqlfluff', () => {
  const fix = 'sqlfluff fix --dialect postgres --force';
  const files = { 'lazy-elephant.json': { migrations: 'migrations' }, 'a.elephant': "a { name string ck [name<>''] }" };

  test.each([
    ['no exclusion', fix, () => ({})],
    ['.sqlfluffignore', fix, () => ({ '.sqlfluffignore': advice('.sqlfluffignore') })],
    [
      "pre-commit's exclude",
      'pre-commit run --all-files',
      () => {
        const hook = { id: 'fix', name: 'fix', entry: fix, language: 'system', types: ['sql'], require_serial: true };
        const hooks = [{ ...hook, ...parse(advice('.pre-commit-config.yaml')) }];
        return { '.pre-commit-config.yaml': { repos: [{ repo: 'local', hooks }] } };
      },
    ],
  ])('with %s', async (kind, command, settings) => {
    const folder = (await generateIn(workspace({ ...files, 'own.sql': 'SELECT  1\n', ...settings() }))).commitAll();
    await runProcess('sh', ['-c', command], { cwd: folder.root, env: { PRE_COMMIT_HOME: workspace().root } });
    expect(changed(folder)).toContain('own.sql');
    expect(changed(folder).length > 1).toBe(kind === 'no exclusion');
  });
});

test('the attributes mark generated code and records, and no migration or template', () => {
  const folder = example().write({ '.gitattributes': advice('.gitattributes') });
  const marked = folder.git('ls-files', ':(attr:linguist-generated)').split('\n');
  expect(marked).toEqual([...folder.files('generated'), ...folder.files('migrations/meta')]);
});
