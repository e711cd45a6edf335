// Edits a repository at random, and compares each verdict with and without the cache, on disk and in the index.
import { readFileSync, rmSync, symlinkSync, utimesSync } from 'node:fs';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { Git } from '../../src/git/git';
import { indexTree } from '../../src/git/trees/stored-tree';
import { workTree } from '../../src/git/trees/work-tree';
import { FolderCache } from '../../src/project/cache/cache';
import { applyChanges } from '../../src/project/disk/write';
import { planProjects } from '../../src/project/plan/plan';
import { formatDiagnostic } from '../../src/project/report';
import { generateIn } from '../support/generated-workspace';
import { cleanEnvironment, Workspace } from '../support/workspace';

const runs = Number(process.env.PROPERTY_RUNS ?? 2);
const now = new Date('2026-01-01T00:00:00Z');

const start = {
  'lazy-elephant.json': { migrations: 'migrations', diagram: 'docs/schema.md', sources: ['schema', 'shared'] },
  'schema/a.elephant': 'apple { id int pk, insertAsync int }\n',
  'shared/b.elephant': 'berry { id int pk, name string }\n',
  'sub/lazy-elephant.json': { builders: false, sources: ['.', '../shared'], output: { sql: 'db' } },
  'sub/c.elephant': 'cherry { id int pk }\n',
  'README.md': 'Fruit\n',
};
const folders = ['', 'schema/', 'shared/', 'sub/', 'sub/db/', 'generated/sql/tables/', 'generated/csharp/Models/'];
const settings = [
  {},
  { namespace: 'Other' },
  { output: { models: 'models' } },
  { migrations: 'history' },
  { diagram: 'a.mmd' },
];

/** Each gets the repository and `pick`, which chooses from a list. All leave every file's time as it was. */
function editsOf(folder, pick) {
  const file = (pattern = /./) => pick(folder.files().filter((path) => pattern.test(path))) ?? 'README.md';
  const write = (path, content) => {
    folder.write({ [path]: content });
    utimesSync(folder.path(path), 1e9, 1e9);
  };
  const change = (pattern, how) => {
    const path = file(pattern);
    write(path, how(folder.read(path)));
  };
  const swapLetter = (text) => {
    const at = pick([...text.matchAll(/[a-y]/g)])?.index ?? 0;
    return `${text.slice(0, at)}z${text.slice(at + 1)}`;
  };
  return {
    sameSize: () => change(/./, swapLetter),
    sameSizeTemplate: () => change(/elephant$/, swapLetter),
    sameSizeRecord: () => change(/^migrations\/meta/, swapLetter),
    setting: () => change(/lazy-elephant.json$/, (text) => text.replace('{', '{ "interfaces": true,')),
    comment: () => change(/elephant$/, (text) => `// Moves the warning.\n${text}`),
    lineEnds: () => change(/./, (text) => text.replaceAll('\n', '\r\n')),
    remove: () => rmSync(folder.path(file())),
    orphan: () => write(`${pick(folders)}Gone.${pick(['cs', 'sql'])}`, readFileSync(folder.path(file(/\.(cs|sql)$/)))),
    template: () => write(`${pick(folders)}new.elephant`, 'date { id int pk }\n'),
    configuration: () => write(`${pick(folders.slice(0, 4))}lazy-elephant.json`, pick(settings)),
    gitignore: () => write('.gitignore', pick(['', 'new.elephant', 'generated', 'sub/', '*.json'])),
    untrack: () => folder.git('rm', '-qf', '--cached', '--ignore-unmatch', file()),
    intendToAdd() {
      write('schema/intended.elephant', 'fig { id int pk }\n');
      folder.git('add', '-N', '--force', 'schema/intended.elephant');
    },
    link() {
      const path = file();
      rmSync(folder.path(path));
      symlinkSync('elsewhere', folder.path(path));
    },
    branch: () => folder.git('checkout', '-qf', pick(['main', 'stale', 'grown'])),
    async generate() {
      const plan = await planProjects(workTree(gitIn(folder)), { directory: '', now, allowDestructive: true });
      applyChanges(folder.root, plan.changes);
    },
  };
}

const gitIn = (folder) => new Git(folder.root, cleanEnvironment);

async function verdict(tree, request) {
  const plan = await planProjects(tree, { now, allowDestructive: true, ...request });
  return {
    said: {
      changes: plan.changes.map(({ path, kind, after }) => [path, kind, after]),
      diagnostics: plan.diagnostics.map((diagnostic) => formatDiagnostic(diagnostic)),
      projects: plan.projects.map(({ directory, templates }) => [directory, templates]),
    },
    planned: plan.projects.filter(({ schema }) => schema).length,
  };
}

async function repository() {
  const folder = (await generateIn(new Workspace().write(start), { now })).commitAll();
  folder.git('checkout', '-q', '-b', 'stale');
  folder.write({ 'shared/b.elephant': 'berry { id int pk, name string, size int? }\n' }).commitAll();
  folder.git('checkout', '-q', '-b', 'grown');
  (await generateIn(folder, { now })).commitAll().git('checkout', '-q', 'main');
  return folder;
}

const names = Object.keys(editsOf());
const choice = fc.noBias(fc.nat());
/** Starts from a clean repository that the cache knows, makes the edit, and goes on at random. */
const episode = (name) =>
  fc.record({
    steps: fc.tuple(fc.tuple(fc.constant(name), choice), fc.tuple(fc.constantFrom(...names), choice)),
    directory: fc.constantFrom('', '', '', 'sub', 'schema'),
  });

test('no sequence of edits makes the cache change a verdict', { timeout: runs * 90_000 }, async () => {
  const seen = { verdicts: 0, skipping: 0, stale: 0 };
  const property = fc.asyncProperty(fc.noBias(fc.tuple(...names.map(episode))), async (episodes) => {
    const folder = await repository();
    const cache = new FolderCache(folder.path('.git/lazy-elephant/cache'), '');
    const compare = async (open, directory) => {
      const expected = await verdict(await open(gitIn(folder)), { directory });
      const cached = await verdict(await open(gitIn(folder)), { directory, cache });
      expect(cached.said).toEqual(expected.said);
      seen.verdicts++;
      seen.skipping += Number(cached.planned < expected.planned);
      seen.stale += Number(expected.said.changes.length > 0);
    };
    try {
      for (const open of [workTree, indexTree]) await compare(open, '');
      for (const { steps, directory } of episodes) {
        for (const [name, number] of steps) {
          await editsOf(folder, (items) => items[number % items.length])[name]();
          await compare(workTree, directory);
          if (name !== 'untrack' && name !== 'intendToAdd') folder.git('add', '-A');
          await compare(indexTree, directory);
        }
        folder.git('checkout', '-qf', 'main');
        folder.git('clean', '-fdxq');
      }
    } finally {
      folder.remove();
    }
  });
  await fc.assert(property, { seed: 20, numRuns: runs, endOnFailure: true });
  if (process.env.PROPERTY_RUNS) console.log(seen);
  expect(Math.min(seen.skipping, seen.stale)).toBeGreaterThan(seen.verdicts / 10);
});
