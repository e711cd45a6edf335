import { describe, expect, test } from 'vitest';
import { parseRecord } from '../../src/migrations/record';
import { editState } from '../../src/migrations/untouched/checksum';
import { MigrationFolder } from '../../src/project/migrations/migration-folder';
import { lostAttributes } from '../../src/project/migrations/replan/lost-attributes';
import { chooseReplacement } from '../../src/project/migrations/replan/replaceable';
import { releasedBundle } from '../support/releases';
import { runProcess } from '../support/workspace';
import { compiled, History } from './history';
import { generate, migratingProject, scriptsIn } from './project';

const table = (columns = 'a int') => `t { id int pk, ${columns} }`;
const contents = (project) => project.files().map((path) => [path, project.read(path)]);

/** The first template is committed, and each later one has a migration that is not. */
function planned(first, ...later) {
  const history = new History();
  history.generate(first);
  const project = migratingProject(first).write(Object.fromEntries(history.files)).commitAll();
  for (const template of later) history.generate(template, { allowDestructive: true });
  return project.write(Object.fromEntries(history.files));
}

async function refusal(project, template, ...options) {
  const before = contents(project.write({ 'schema.elephant': template }));
  const { code, stderr } = await project.cli(['generate', ...options]);
  expect(code).toBe(2);
  expect(contents(project)).toEqual(before);
  return stderr;
}

test('a typo that is not committed leaves no trace, and the refusal says how', async () => {
  const project = planned(table(), table('a int, webiste string?'), table('a long, webiste string?'));
  const [initial, typo] = scriptsIn(project);
  project.write({ [typo]: project.read(typo).replaceAll('\n', '\r\n') }).git('add', typo);
  expect(await refusal(project, table('a long, website string?'))).toContain('`generate --replan`');
  const { code, output } = await project.cli(['generate', '--replan']);
  expect([code, output]).toEqual([0, expect.stringMatching(/deleted.*keeps their effects.*still in git's index/s)]);
  const scripts = scriptsIn(project);
  expect(scripts).toEqual([initial, expect.any(String)]);
  expect(project.files('migrations/meta')).toHaveLength(2);
  expect(project.read(scripts[1])).toMatch(/TYPE INT8.*ADD COLUMN website TEXT/s);
  expect(String(contents(project))).not.toContain('webiste');
  // The same plan keeps its name, since a database may have had it.
  expect(await generate(project, '', '--replan')).toEqual([]);
  expect(await generate(project, table(), '--replan')).toEqual([]);
  expect(project.files('migrations')).toHaveLength(2);
});

test('committed data is dropped only with the flag, and --replan is no advice then', async () => {
  const project = planned(table(), table('b int was [a]'));
  expect(await refusal(project, table('c string?'))).not.toContain('--replan');
  expect(await refusal(project, table('c string?'), '--replan')).toContain('Drops the column public.t.a');
  expect(await refusal(project, table('b int'), '--replan', '--allow-destructive')).toContain('`was [a]`');
});

test('--base reaches committed migrations, and a merge under way keeps those of the other branch', async () => {
  const project = planned(table(), table('a int, b int?'), table('a int, b int?, c int?'));
  project.git('checkout', '-q', '-b', 'feature');
  project.commitAll().git('checkout', '-q', 'main');
  project.git('merge', '--no-ff', '--no-commit', 'feature');
  expect(await generate(project, table('a int, b int?, c int?'), '--replan')).toEqual([]);
  project.git('merge', '--abort');
  project.git('checkout', '-q', '-f', 'feature');
  expect(await generate(project, table('a int, c int?'), '--replan', '--base', 'main')).toHaveLength(1);
  expect(scriptsIn(project)).toHaveLength(2);
});

test('it needs a repository that tracks the migrations, but no commit', async () => {
  const project = migratingProject(table());
  await generate(project);
  expect(await refusal(project, table('b int'), '--replan')).toContain('no repository tracks');
  expect(await refusal(project, table(), '--base', 'main')).toContain('Add `--replan`');
  expect(await refusal(project, table(), '--replan', 'schema.elephant')).toContain('A one-off');
  project.write({ '.gitignore': 'migrations' }).git('init', '-q');
  expect(await refusal(project, table('b int'), '--replan')).toContain('Git ignores');
  await generate(project.write({ '.gitignore': null }), '', '--replan');
  expect(scriptsIn(project)).toEqual([expect.stringMatching(/_initial\.sql$/)]);
});

test('a run that is killed after its first deletion is finished by the next', async () => {
  const project = planned(table(), table('a int, b int?'), table('a int, b long?')).write({
    'schema.elephant': table('a int, c int?'),
    'kill.cjs': `const fs = require('node:fs');
      for (const name of ['rmSync', 'unlinkSync']) {
        const remove = fs[name];
        fs[name] = (path, ...more) => { remove(path, ...more); if (path.endsWith('.sql')) process.kill(process.pid, 'SIGKILL'); };
      }`,
  });
  await project.cli(['generate', '--replan'], { NODE_OPTIONS: '--require ./kill.cjs' });
  expect(scriptsIn(project)).toHaveLength(2);
  const [script] = await generate(project, '', '--replan');
  expect(project.read(script)).toBe('ALTER TABLE public.t ADD COLUMN c INT4;\n');
  expect(project.files('migrations')).toHaveLength(4);
});

test('an edited file in one project stops the run for all, and a run in the other goes through', async () => {
  const project = planned(table(), table('a int, b int?'));
  const other = project.files().map((path) => [`other/${path}`, project.read(path)]);
  const [, script] = scriptsIn(project);
  project.write({ ...Object.fromEntries(other), [script]: `${project.read(script)}UPDATE t SET b = a;\n` });
  expect(await refusal(project, table('a int, c int?'), '--replan')).toContain(
    `${script}: error: This migration has been edited`,
  );
  expect(await refusal(project, table('a int, c int?'))).not.toContain('--replan');
  expect((await project.cli(['-C', 'other', 'generate', '--replan'])).code).toBe(0);
  expect(project.files('other/migrations')).toHaveLength(2);
  expect(project.read(script)).toContain('UPDATE');
});

test("the first release's files are told from edited ones by their records", async () => {
  const project = migratingProject();
  const owner =
    '/// People.\nowner { id int pk ag,\n/// Mail.\nmail string uq [1..9], made DateTime df [now], ix (made desc) }';
  for (const template of [
    `enum Mood native { Glad }\nenum Size { S }\n${owner}\n${table('a int fk owner(id), mood Mood?')}`,
    `enum Mood native { Glad, Sad }\nenum Size { S, M }\n${owner}\n${table('b long was [a] ix, c int fill [1], mood Mood?')}`,
  ]) {
    project.write({ 'schema.elephant': template });
    const { code, output } = await runProcess(process.execPath, [releasedBundle('15e685d'), 'generate'], {
      cwd: project.root,
    });
    expect(code, output).toBe(0);
    const path = scriptsIn(project).at(-1);
    const record = parseRecord('', project.read(path.replace(/\/(.*)\.sql$/, '/meta/$1.json')));
    const text = project.read(path);
    expect(editState(text, record), text).toBe('untouched');
    const edits = [`${text}-- Why.\n`, `SELECT 1;\n${text}`, text.replace('INT4', 'INT2'), text.replace(/.*;\n$/, '')];
    expect(edits.map((edited) => editState(edited, record))).toEqual(edits.map(() => 'unknown'));
  }
});

describe('what would be lost', () => {
  /** The errors of a replan for the last template, when only the first is committed. */
  function errors(templates, alter = () => {}) {
    const history = new History();
    for (const template of templates.slice(0, -1)) history.generate(template, { allowDestructive: true });
    const [first, ...later] = [...history.files.keys()].filter((path) => path.endsWith('.sql'));
    alter(history.files, later);
    const folder = new MigrationFolder('migrations', history.files);
    const found = [];
    const replacement = chooseReplacement(folder, new Set([first.slice('migrations/'.length)]), found);
    found.push(...lostAttributes(compiled(templates.at(-1)).schema, 'public', replacement, folder));
    return found.map(({ message, hint }) => `${message} ${hint}`);
  }
  const converted = [table(), table('a long using [a * 100]'), table('a long using [a * 100]')];

  test.for([
    ['an added line', (text) => `${text}UPDATE t SET a = 1;\n`],
    ['a changed conversion', (text) => text.replace('100', '10')],
  ])('%s is an edit', ([, edit]) => {
    expect(errors(converted, (files, [path]) => files.set(path, edit(files.get(path))))).toEqual([
      expect.stringContaining('This migration has been edited, so'),
    ]);
  });

  test('a hand-written file may stand before the replaced ones, and not after one', () => {
    expect(errors(converted, (files) => files.set('migrations/20200101_000000_a.sql', 'SELECT 1;'))).toEqual([]);
    expect(errors(converted, (files) => files.set('migrations/20300101_000000_a.sql', 'SELECT 1;'))).toEqual([
      expect.stringContaining('written by hand'),
    ]);
  });

  const kinds = (members, kind = '') => `enum E ${kind} { ${members} }\n${table('e E')}`;
  const flags = (set) => `enum E table { A }\n${table(set)}`;
  test.for([
    ['`was [a]`', table(), table('b int was [a]'), table('c int was [b]')],
    ['`was [b]`', table('a int, b int'), table('a int was [b], b int was [a]'), table('a int, b int')],
    ['`was [public.t]`', table(), 'u was [t] { id int pk, a int }', 'u { id int pk, a int }'],
    ['`was [A]`', kinds('A, B'), kinds('C was [A], B'), kinds('C, B')],
    ['`was [A]`', kinds('A, B', 'native'), kinds('B, C was [A]', 'native'), kinds('B, C', 'native')],
    ['on these flags', flags('x E flags'), flags('y E flags was [x]'), flags('y E flags')],
    ['`using [a * 100]`', ...converted.slice(0, 2), table('a long')],
    ['one `using` after another', ...converted.slice(0, 2), table('a decimal using [a / 3]')],
    ['the `fill`', table(), table('b int? fill sql [a]'), table('b int?')],
    ['the `fill`', table(), table('a int, b int df [1] fill [2]'), table('a int, b int df [1]')],
    ['the `fill`', table('a int?'), table('a int fill [2]'), table()],
  ])('a template that has lost what a migration acted on is asked for %s', ([remedy, ...templates]) => {
    expect(errors(templates)[0]).toContain(remedy);
  });

  test.for([
    [table(), table('b int was [a]'), table('c int was [a]')],
    [table(), table('b int was [a]'), table()],
    [table(), table('a int, b int?'), table('a int, c int? was [b]')],
    [...converted.slice(0, 2), table('a long using [a * 10]')],
    [...converted.slice(0, 2), table()],
    [table('a int? df [1]'), table('a int df [1]'), table('a int df [1]')],
    [table(), table('a int, b int df [1]'), table('a int, b int df [2]'), table('a int, b int')],
  ])('a correction is no loss: %s, %s, %s', (templates) => {
    expect(errors(templates)).toEqual([]);
  });
});
