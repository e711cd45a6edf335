import { symlinkSync } from 'node:fs';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { writeCommit } from '../../src/git/fast-import';
import { Git } from '../../src/git/git';
import { openBase } from '../../src/git/trees/base';
import { Listing } from '../../src/git/trees/listing';
import { commitTree, indexTree } from '../../src/git/trees/stored-tree';
import { openWorkTree, workTree } from '../../src/git/trees/work-tree';
import { largestFile } from '../../src/project/files/file-tree';
import { cleanEnvironment, workspace } from '../support/workspace';

const gitIn = (repository) => new Git(repository.root, cleanEnvironment);
const textAt = async (tree, path) => Buffer.from((await tree.read([path])).get(path).bytes).toString();

test('the work tree, the index and a commit agree', async () => {
  const repository = workspace({
    '.gitignore': 'ignored/\n',
    'a.elephant': 'a {}',
    'größe/with space/"b".elephant': 'b {}',
    'größe/lazy-elephant.json': '{}',
    'größe/not-lazy-elephant.json': '{}',
    'größe-2/schema.sql': '',
    'ignored/c.elephant': 'c {}',
    'bytes.bin': new Uint8Array([0xff, 0xfe, 0, 10]),
  });
  symlinkSync('größe', repository.path('link'));
  repository.commitAll();
  const git = gitIn(repository);

  for (const tree of [workTree(git), await indexTree(git), await commitTree(git, 'HEAD')]) {
    expect([...(await tree.findProjectFiles())].sort()).toEqual([
      'a.elephant',
      'größe-2/schema.sql',
      'größe/lazy-elephant.json',
      'größe/with space/"b".elephant',
    ]);
    expect([...(await tree.listFolders(['größe', 'absent']))].sort()).toEqual([
      'größe/lazy-elephant.json',
      'größe/not-lazy-elephant.json',
    ]);
    const files = await tree.read(['bytes.bin', 'größe', 'link', 'link/x', 'a.elephant/x', 'absent/x']);
    expect([...files.get('bytes.bin').bytes]).toEqual([0xff, 0xfe, 0, 10]);
    expect(files.get('größe')).toEqual({ kind: 'folder' });
    expect(files.get('link')).toEqual({ kind: 'link', at: 'link' });
    expect(files.get('link/x')).toEqual({ kind: 'link', at: 'link' });
    expect(files.get('a.elephant/x')).toEqual({ kind: 'not a folder', at: 'a.elephant' });
    expect(files.has('absent/x')).toBe(false);
  }
});

test('the index marks a submodule and leaves out what is only meant to be added', async () => {
  const repository = workspace({ 'empty.elephant': '' }).commitAll();
  repository.write({ 'lazy-elephant.json': '{}' }).git('add', '--intent-to-add', 'lazy-elephant.json');
  repository.git('update-index', '--add', '--cacheinfo', `160000,${repository.git('rev-parse', 'HEAD')},vendor`);
  const index = await indexTree(gitIn(repository));
  expect(await index.findProjectFiles()).toEqual(['empty.elephant']);
  expect([...(await index.read(['vendor/x', 'lazy-elephant.json']))]).toEqual([
    ['vendor/x', { kind: 'submodule', at: 'vendor' }],
  ]);
});

test('the index gives what is staged, whatever is on disk', async () => {
  const repository = workspace({ edited: 'one', deleted: 'two', kept: 'three' }).commitAll();
  const index = await indexTree(gitIn(repository.write({ edited: 'One', deleted: null })));
  const texts = await Promise.all(['edited', 'deleted', 'kept'].map((path) => textAt(index, path)));
  expect(texts).toEqual(['one', 'two', 'three']);
});

test('a file past the size limit is marked, and the others are still read', async () => {
  const repository = workspace({ 'schema.sql': new Uint8Array(largestFile + 1), small: 'small' }).commitAll();
  const index = await indexTree(gitIn(repository));
  expect((await index.read(['schema.sql', 'small'])).get('schema.sql')).toEqual({ kind: 'too large' });
  expect(await textAt(index, 'small')).toBe('small');
});

test('a listing finds what a scan of all its paths finds', () => {
  const segment = fc.constantFrom('a', 'a.b', 'a-', 'a0', 'b', 'é', '😀', '\uffee', 'a\tb');
  const path = fc.array(segment, { minLength: 1, maxLength: 3 }).map((segments) => segments.join('/'));
  const property = fc.property(fc.uniqueArray(path, { maxLength: 40 }), path, (paths, wanted) => {
    paths.sort((left, right) => Buffer.compare(Buffer.from(left), Buffer.from(right)));
    const listing = new Listing(Buffer.from(paths.map((name) => `100644 ${'1'.repeat(40)} 0\t${name}\0`).join('')));
    const below = paths.filter((name) => name.startsWith(`${wanted}/`));
    const names = (entries) => entries.map((entry) => entry.path);
    expect(listing.find(wanted) !== undefined).toBe(paths.includes(wanted));
    expect(listing.hasFolder(wanted)).toBe(below.length > 0);
    expect(names(listing.childrenOf(wanted))).toEqual(below.filter((name) => !name.includes('/', wanted.length + 1)));
    expect(names(listing.childrenOf(''))).toEqual(paths.filter((name) => !name.includes('/')));
    expect(names(listing.endingWith('.b'))).toEqual(paths.filter((name) => name.endsWith('.b')));
  });
  fc.assert(property, { seed: 3, numRuns: 500 });
});

test('the work tree has untracked templates and lacks deleted ones', async () => {
  const repository = workspace({ 'app/old.elephant': 'a {}', '.gitignore': 'scratch\n' }).commitAll();
  repository.write({ 'app/old.elephant': null, 'app/new.elephant': 'b {}', 'scratch/c.elephant': 'c {}' });
  const opened = await openWorkTree(repository.path('app'));
  expect(opened).toMatchObject({ root: repository.root, directory: 'app' });
  expect(await opened.tree.findProjectFiles()).toEqual(['app/new.elephant']);

  const ignored = await openWorkTree(repository.path('scratch'));
  expect(await ignored.tree.findProjectFiles()).toEqual(['c.elephant']);
});

test('a folder outside any repository is its own root', async () => {
  const folder = workspace({ 'schema/a.elephant': 'a {}' });
  const opened = await openWorkTree(folder.root);
  expect(opened).toMatchObject({ root: folder.root, directory: '' });
  expect(await opened.tree.findProjectFiles()).toEqual(['schema/a.elephant']);
});

test('a base has its tip and the point where the branch left it', async () => {
  const repository = workspace({ file: 'shared' }).commitAll();
  repository.git('branch', 'topic');
  repository.write({ file: 'newer' }).commitAll().git('checkout', '-q', 'topic');
  const base = await openBase(repository.root, 'main');
  expect(await textAt(base.tip, 'file')).toBe('newer');
  expect(await textAt(base.mergeBase, 'file')).toBe('shared');
  for (const ref of ['absent', '--all']) await expect(openBase(repository.root, ref)).rejects.toThrow(ref);
});

test('a commit holds awkward paths and text as they are', async () => {
  const repository = workspace({ 'old "file"': 'old', kept: 'kept' }).commitAll();
  const path = 'a "b"\\c\nD kept/é';
  const git = gitIn(repository);
  const commit = await writeCommit(git, {
    parent: repository.git('rev-parse', 'HEAD'),
    author: { name: 'Zoë', email: 'zoe@example.com' },
    message: 'Grüße\n\nfrom main',
    changes: [
      { path, kind: 'missing', after: 'größe\nD kept\n' },
      { path: 'old "file"', kind: 'orphaned' },
    ],
  });
  expect(repository.git('ls-tree', '-r', '-z', '--name-only', commit)).toBe(`${path}\0kept\0`);
  expect(await textAt(await commitTree(git, commit), path)).toBe('größe\nD kept\n');
  expect(repository.git('log', '-1', '--format=%an|%B', commit)).toBe('Zoë|Grüße\n\nfrom main');
});
