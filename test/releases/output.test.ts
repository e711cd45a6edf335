// Runs each release's real bundle and today's over the same templates, and compares what they write.
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { typeMatrix } from '../csharp/type-matrix';
import { cases } from '../language/case-folders';
import { docExamples } from '../language/doc-examples';
import { randomTemplate } from '../language/random-templates';
import { releasedBundle, releases } from '../support/releases';
import { bundle, projectRoot, readProjectFile, runProcess, Workspace, workspace } from '../support/workspace';
import { buildFutureRelease } from './future-release';

const filesIn = (folder) => readdirSync(join(projectRoot, folder));
const firstBlock = (path, language) =>
  new RegExp(`^\`\`\`${language}\\n(.*?)^\`\`\``, 'ms').exec(readProjectFile(path))[1];

function caseInput({ name, templates }) {
  const folder = `test/cases/${name}`;
  const hasConfig = filesIn(folder).includes('lazy-elephant.json');
  const config = hasConfig ? JSON.parse(readProjectFile(`${folder}/lazy-elephant.json`)) : {};
  return { name, template: templates['schema.ele'], config };
}

const written = [
  ...cases.filter(({ probes }) => probes).map(caseInput),
  ...filesIn('test/csharp/templates')
    .filter((name) => name.endsWith('.ele'))
    .map((name) => ({
      name: name.replace('.ele', ''),
      // The constants use the matrix's enums.
      template: `${name === 'constants.ele' ? typeMatrix.template : ''}\n${readProjectFile(`test/csharp/templates/${name}`)}`,
    })),
  { name: 'type-matrix', template: typeMatrix.template },
  {
    name: 'shop',
    files: Object.fromEntries(
      filesIn('examples/shop/schema').map((name) => [
        `schema/${name}`,
        readProjectFile(`examples/shop/schema/${name}`),
      ]),
    ),
    config: JSON.parse(readProjectFile('examples/shop/lazy-elephant.json')),
  },
  ...[
    ...docExamples.map(({ template }) => template),
    firstBlock('docs/csharp.md', ''),
    firstBlock('docs/import.md', 'elephant'),
  ].map((template, index) => ({ name: `docs${index}`, template })),
];
const random = Array.from({ length: Number(process.env.PROPERTY_RUNS ?? 1000) / 10 }, (_, seed) => ({
  name: `random${seed}`,
  template: randomTemplate(seed),
}));
const variations = [
  { diagram: 'schema.md' },
  { diagram: 'schema.mmd', builders: false, interfaces: true, indent: 'tab', ifNotExists: true },
  { diagram: 'schema.md', interfaces: true, indent: 2, namespace: 'Shop.Models', repositoryNamespace: 'Shop.Data' },
];

/** A folder for each input and variation, so that one run of a bundle serves them all. */
const projects = [
  ...written.flatMap((input) => variations.map((_, index) => projectOf(input, index))),
  ...random.map((input, index) => projectOf(input, index % variations.length)),
];

function projectOf({ name, template, files = { 'schema.elephant': template }, config }, variation) {
  const folder = `${name}-${variation}`;
  const all = { ...files, 'lazy-elephant.json': { migrations: 'migrations', ...variations[variation], ...config } };
  return { folder, files: Object.entries(all).map(([path, content]) => [`${folder}/${path}`, content]) };
}

const filesOf = (chosen) => Object.fromEntries(chosen.flatMap(({ files }) => files));
const generate = (program, { root }) => runProcess(process.execPath, [program, 'generate'], { cwd: root });

/** Removes projects until the release accepts the rest: random templates have errors, and newer ones newer syntax. */
async function generateAccepted(program, folder, chosen) {
  const { code, output } = await generate(program, folder);
  if (code === 0) return chosen;
  const faulty = new Set(output.match(/^[\w-]+(?=\/\S*: error)/gm));
  expect(faulty.size, output).toBeGreaterThan(0);
  folder.write(Object.fromEntries([...faulty].map((name) => [name, null])));
  const rest = chosen.filter((project) => !faulty.has(project.folder));
  return generateAccepted(program, folder, rest);
}

/** The files that match, by path without a migration's timestamp. Latin-1 keeps every byte apart. */
function outputOf(folder, pattern) {
  const paths = folder.files().filter((path) => pattern.test(path));
  return new Map(paths.map((path) => [path.replace(/\d{8}_\d{6}_/, ''), readFileSync(folder.path(path), 'latin1')]));
}

function expectSameFiles(actual, expected) {
  expect(expected.size).toBeGreaterThan(0);
  expect([...actual.keys()]).toEqual([...expected.keys()]);
  for (const [path, text] of expected) expect(actual.get(path), path).toBe(text);
}

/**
 * A first migration now asks for no right to create a schema that is there, finds extensions off the search path, and
 * may end with a checksum. None of these changes what it makes in an empty database.
 */
function inFirstSpelling(sql) {
  return sql
    .replace(
      /^DO (\$q*\$) BEGIN IF to_regnamespace\(.*\) IS NULL THEN CREATE SCHEMA (.*); END IF; END \1;$/gm,
      'CREATE SCHEMA IF NOT EXISTS $2;',
    )
    .replace(/^-- Finds the extensions .*\nDO \$\$ BEGIN\n\s+PERFORM set_config\('search_path'[^;]*;\nEND \$\$;\n/m, '')
    .replace(/^-- lazy-elephant: checksum .*\n/m, '')
    .replace(/\n+/g, '\n');
}

function comparable(files) {
  const isMigration = (path) => /\/migrations\/.*\.sql$/.test(path);
  return new Map([...files].map(([path, text]) => [path, isMigration(path) ? inFirstSpelling(text) : text]));
}

const revisionOf = (files) => Number(/Output revision: (\d+)/.exec([...files.values()][0])[1]);

describe.each(releases)('against release %s', (release) => {
  const [before, today] = [new Workspace(), new Workspace()];
  let accepted = [];
  beforeAll(async () => {
    accepted = await generateAccepted(releasedBundle(release), before.write(filesOf(projects)), projects);
    const { code, output } = await generate(bundle, today.write(filesOf(accepted)));
    expect(code, output).toBe(0);
  });
  afterAll(() => {
    before.remove();
    today.remove();
  });

  test('only a random template, or one that is too new for the release, goes uncompared', async () => {
    const tooNew = projects.filter((project) => !accepted.includes(project) && !project.folder.startsWith('random'));
    expect(tooNew.length).toBeLessThan(accepted.length);
    if (tooNew.length > 0) expect(await generate(bundle, workspace(filesOf(tooNew)))).toMatchObject({ code: 0 });
  });

  test.for([
    ['the SQL', /\/generated\/sql\/(schema|tables\/.*)\.sql$/],
    ['what a first migration does, with its record,', /\/migrations\//],
  ])('%s is the same for ever', ([, pattern]) => {
    expectSameFiles(comparable(outputOf(today, pattern)), comparable(outputOf(before, pattern)));
  });

  test.for([
    ['each model', /\/Models\/.*\.cs$/],
    ['each repository', /\/Repositories\/.*\.cs$/],
    ['the diagram', /\/schema\.(md|mmd)$/],
  ])('%s is the same until its output revision is raised', ([, pattern], { skip }) => {
    const [actual, expected] = [outputOf(today, pattern), outputOf(before, pattern)];
    skip(revisionOf(actual) > revisionOf(expected), 'The revision is higher now.');
    expectSameFiles(actual, expected);
  });

  test("its output passes today's check, and that of a release which changes all C# and the diagram", async () => {
    const expectClean = async (program) => {
      const { code, stdout, stderr } = await runProcess(process.execPath, [program, 'check'], { cwd: before.root });
      expect([code, stdout.slice(-2000)], stderr.match(/.*error: .*/g)?.join('\n')).toEqual([
        0,
        'Generated files are up to date.\n',
      ]);
    };
    const turnMigrationsOff = (chosen) => {
      for (const path of chosen.map(({ folder }) => `${folder}/lazy-elephant.json`))
        before.write({ [path]: { ...JSON.parse(before.read(path)), migrations: undefined } });
    };
    // A migration that has no checksum to show it untouched starts an engine, so only one variation is replayed, once.
    turnMigrationsOff(accepted.filter(({ folder }) => !folder.endsWith('-0')));
    await expectClean(bundle);
    turnMigrationsOff(accepted);
    await expectClean(await buildFutureRelease(workspace().root, 2));
  });

  test.for(cases.filter(({ probes }) => !probes))('$name prints the same errors', async (errorCase, { skip }) => {
    // A message may be improved. Its case's errors.txt then says so.
    const changed = new Workspace(projectRoot).git('diff', '--name-only', release, '--', errorCase.path(''));
    skip(changed !== '', 'The case has changed since.');
    const { template, config } = caseInput(errorCase);
    const folder = workspace({ 'schema.elephant': template, 'lazy-elephant.json': config });
    const expected = await generate(releasedBundle(release), folder);
    expect(expected).toMatchObject({ code: 2, stderr: expect.stringContaining(': error') });
    expect(await generate(bundle, folder)).toEqual(expected);
  });
});
