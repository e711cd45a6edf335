import fs from 'node:fs';
import { syncBuiltinESMExports } from 'node:module';
import { afterEach, expect, test, vi } from 'vitest';
import { applyChanges } from '../../src/project/disk/write';
import { customerWithAge, generateIn, shop } from '../support/generated-workspace';
import { workspace } from '../support/workspace';

const write = (path) => ({ path, kind: 'changed', after: 'new' });
const remove = (path) => ({ path, kind: 'orphaned', after: '' });
const changes = [
  ...['gone/a.cs', 'ApiKey.cs', 'never.cs'].map(remove),
  ...['APIKey.cs', 'made/deep/b.cs', 'link.cs', 'sql/schema.sql'].map(write),
];

function scene() {
  const folder = workspace({
    'gone/a.cs': '\ufeffa\r\n',
    'ApiKey.cs': Buffer.from([0xff, 0]),
    'sql/schema.sql': 'old',
  });
  fs.symlinkSync('sql/schema.sql', folder.path('link.cs'));
  fs.chmodSync(folder.path('gone/a.cs'), 0o750);
  for (const path of folder.files()) fs.utimesSync(folder.path(path), 1e9, 1e9);
  return folder;
}

/** Every folder, link and file, the last with its bytes, mode and time. */
function stateOf(folder) {
  const describe = (path) => {
    const stats = fs.lstatSync(path);
    if (stats.isFile()) return [fs.readFileSync(path, 'hex'), stats.mode, stats.mtimeMs];
    return stats.isSymbolicLink() ? fs.readlinkSync(path) : 'folder';
  };
  const paths = fs.readdirSync(folder.root, { recursive: true });
  return Object.fromEntries(paths.map((path) => [path, describe(folder.path(path))]));
}

/** `codeFor` sees each call that changes the disk, and may give an error code for it to fail with. */
function interfere(codeFor) {
  for (const name of ['mkdirSync', 'writeFileSync', 'renameSync', 'unlinkSync']) {
    const real = fs[name];
    vi.spyOn(fs, name).mockImplementation((...args) => {
      const code = codeFor(name, args);
      if (code) throw Object.assign(new Error(`${code}: the system's words, ${name} '${args[0]}'`), { code });
      return real(...args);
    });
  }
  vi.spyOn(Atomics, 'wait').mockReturnValue('timed-out');
  syncBuiltinESMExports();
}

function stopInterfering() {
  vi.restoreAllMocks();
  vi.unstubAllGlobals();
  syncBuiltinESMExports();
}
afterEach(stopInterfering);

function refusalOf(folder, list = changes) {
  try {
    applyChanges(folder.root, list);
    return undefined;
  } catch (failure) {
    return failure.diagnostic ?? failure;
  } finally {
    stopInterfering();
  }
}

const onSchema = (code) => (name, args) => name === 'renameSync' && args[1].endsWith('schema.sql') && code;

test('a failure at any step changes nothing, and a reader sees a replaced file old or new throughout', () => {
  for (let step = 1; ; step++) {
    const folder = scene();
    const before = stateOf(folder);
    const seen = new Set();
    let calls = 0;
    interfere(() => {
      seen.add(folder.read('sql/schema.sql'));
      return ++calls === step && 'EIO';
    });
    const refusal = refusalOf(folder, [...changes, write('last.cs')]);
    expect(['old', 'new']).toEqual(expect.arrayContaining([...seen]));
    if (!refusal) {
      expect(step).toBeGreaterThan(15);
      expect(folder.files()).toEqual(['APIKey.cs', 'last.cs', 'link.cs', 'made/deep/b.cs', 'sql/schema.sql']);
      return;
    }
    expect(refusal.message).toMatch(/: the system's words\. Nothing was changed\.$/);
    expect(stateOf(folder)).toEqual(before);
  }
});

test('a folder in the place of the last file changes nothing', () => {
  const folder = scene().write({ 'last.cs/mine.txt': 'mine' });
  const before = stateOf(folder);
  expect(refusalOf(folder, [...changes, write('last.cs')])).toMatchObject({
    path: 'last.cs',
    message: expect.stringContaining('is a folder'),
  });
  expect(stateOf(folder)).toEqual(before);
});

test.each([
  ['EBUSY', /another program holds it open/, /^Close it/],
  ['ENOSPC', /the disk is full/, /^Free some space/],
  ['EDQUOT', /quota/, /^Free some space/],
  ['EROFS', /the disk is read-only/, /^Mount it/],
  ['EACCES', /permission is denied/, /permissions/],
])('names the cause of %s', (code, message, hint) => {
  const folder = scene();
  interfere(onSchema(code));
  expect(refusalOf(folder)).toMatchObject({
    path: 'sql/schema.sql',
    message: expect.stringMatching(message),
    hint: expect.stringMatching(hint),
  });
});

// Wine replaces a read-only file, where Windows does not.
test.each([
  [0o444, 'it is read-only'],
  [0o644, 'permission is denied'],
])("tells what Windows' EPERM means for a file of mode %i", (mode, cause) => {
  const folder = scene();
  fs.chmodSync(folder.path('sql/schema.sql'), mode);
  interfere(onSchema('EPERM'));
  vi.stubGlobal('process', { ...process, platform: 'win32' });
  expect(refusalOf(folder).message).toContain(cause);
});

test('waits for files that are busy for a moment', () => {
  const folder = scene();
  let calls = 0;
  interfere((name) => name !== 'writeFileSync' && ++calls % 4 !== 0 && 'EBUSY');
  expect([refusalOf(folder), folder.read('sql/schema.sql')]).toEqual([undefined, 'new']);
});

test('renames by case on a disk whose cache still describes the deleted file, as exfat-fuse does', () => {
  const folder = scene();
  const { lstatSync } = fs;
  const cached = lstatSync(folder.path('ApiKey.cs'));
  vi.spyOn(fs, 'lstatSync').mockImplementation((...args) =>
    args[0].endsWith('APIKey.cs') ? cached : lstatSync(...args),
  );
  syncBuiltinESMExports();
  expect([refusalOf(folder), folder.read('APIKey.cs')]).toEqual([undefined, 'new']);
});

test('names what it could not put back, and puts back the rest', () => {
  const folder = scene();
  const { 'gone/a.cs': _, ...rest } = stateOf(folder);
  interfere((name, args) => name === 'renameSync' && /(schema\.sql|a\.cs)$/.test(args[1]) && 'EBUSY');
  expect(refusalOf(folder).message).toContain('Changes to `gone/a.cs` could not be undone.');
  expect(stateOf(folder)).toEqual(rest);
});

test('a run that is killed at any step leaves files old or new, and the next one finishes and tidies', async () => {
  const killer = workspace({
    'kill.cjs': `const fs = require('node:fs');
      let left = Number(process.env.STEP);
      for (const name of ['writeFileSync', 'renameSync', 'unlinkSync']) {
        const real = fs[name];
        fs[name] = (...args) => (--left === 0 ? process.kill(process.pid, 'SIGKILL') : real(...args));
      }`,
  });
  const edits = { 'schema/customer.elephant': customerWithAge, 'schema/product.elephant': null };
  const edited = async () => (await generateIn(workspace(shop))).write(edits);
  const textsOf = (folder) => Object.fromEntries(folder.files().map((path) => [path, folder.read(path)]));
  const [before, after] = [textsOf(await edited()), textsOf(await generateIn(await edited()))];
  for (let step = 1; ; step++) {
    const folder = await edited();
    const env = { NODE_OPTIONS: `--require ${killer.path('kill.cjs')}`, STEP: String(step) };
    const { code } = await folder.cli(['generate'], env);
    const left = textsOf(folder);
    for (const path of Object.keys(before)) expect([before[path], after[path]]).toContain(left[path]);
    expect(textsOf(await generateIn(folder))).toEqual(after);
    if (code === null) continue;
    expect([code, step > 10]).toEqual([0, true]);
    return;
  }
});
