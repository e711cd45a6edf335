import { cpSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { customerModel, customerWithAge, generateIn, withMigrations } from '../support/generated-workspace';
import { isMissing } from '../support/tools';
import { workspace } from '../support/workspace';

describe.skipIf(isMissing('git-lfs'))('output in Git LFS', () => {
  async function inLfs(pattern) {
    const folder = await generateIn(workspace(withMigrations));
    folder.git('init', '-q', '-b', 'main');
    folder.git('lfs', 'install', '--local', '--skip-repo');
    folder.write({ '.gitattributes': `${pattern} filter=lfs diff=lfs merge=lfs -text\n` }).commitAll();
    return folder;
  }

  /** As actions/checkout leaves it by default: with pointers for files. */
  function withoutContent(folder) {
    const clone = workspace();
    clone.git('clone', '-q', folder.root, '.');
    return clone;
  }

  test('is judged by its content, in the index and on the base branch too', async () => {
    const folder = await inLfs('*.[cs][sq]*');
    expect(folder.git('show', `:${customerModel}`)).toContain('oid sha256:');
    for (const args of [['hook'], ['check', '--base', 'main']]) expect((await folder.cli(args)).code).toBe(0);

    folder.write({ 'schema/product.elephant': null, 'lazy-elephant.json': {} }).git('add', '-A');
    expect((await folder.cli(['hook', '--stage'])).code).toBe(0);
    expect(folder.git('ls-files', '*Product*')).toBe('');
    expect(folder.git('show', ':generated/sql/schema.sql')).toContain('oid sha256:');
  });

  test('stays in LFS when the hook stages other text than the disk has', async () => {
    const folder = await inLfs('generated/**');
    folder.write({ 'schema/customer.elephant': customerWithAge }).git('add', '-A');
    folder.write({ [customerModel]: `${folder.read(customerModel)}// Mine.\n` });
    expect((await folder.cli(['hook', '--stage'])).code).toBe(0);
    expect(folder.git('show', `:${customerModel}`)).toContain('oid sha256:');
    expect((await folder.cli(['hook', '--check'])).code).toBe(0);
  });

  test('passes by its pointers where it was not downloaded, and is never overwritten there', async () => {
    const clone = withoutContent(await inLfs('generated/**'));
    expect((await clone.cli(['check'])).code).toBe(0);
    const { code, stderr } = await clone.write({ 'schema/customer.elephant': customerWithAge }).cli(['generate']);
    expect([code, stderr]).toEqual([2, expect.stringMatching(/is not what the templates give.*git lfs pull/s)]);
    expect(stderr).not.toMatch(/delete/i);
  });

  test('an orphan that a pointer hid is found once it is downloaded, whatever the cache has seen', async () => {
    const folder = await inLfs('*.cs');
    folder.write({ 'generated/csharp/Models/Old.cs': folder.read(customerModel) }).commitAll();
    const clone = withoutContent(folder);
    expect((await clone.cli(['hook', '--check'])).code).toBe(0);
    cpSync(folder.path('.git/lfs'), clone.path('.git/lfs'), { recursive: true });
    clone.git('lfs', 'install', '--local', '--skip-repo');
    clone.git('lfs', 'checkout');
    expect((await clone.cli(['hook', '--check'])).code).toBe(1);
  });

  test('a pointer is never taken for a template or a migration', async () => {
    for (const pattern of ['*.elephant', 'migrations/*.sql']) {
      const { code, stderr } = await withoutContent(await inLfs(pattern)).cli(['check']);
      expect([code, stderr]).toEqual([2, expect.stringContaining('stored in Git LFS')]);
    }
  });
});
