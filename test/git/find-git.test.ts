import { chmodSync, mkdirSync, symlinkSync } from 'node:fs';
import { dirname } from 'node:path';
import { expect, test } from 'vitest';
import { findGit } from '../../src/git/find-git';
import { generateIn, shop, withMigrations } from '../support/generated-workspace';
import { workspace } from '../support/workspace';

const realGit = findGit(process.env);

test("a `git` in the project's folder is never run, whatever relative entries PATH has", async () => {
  const own = '#!/bin/sh\n: > ran\nexit 1\n';
  const folder = (await generateIn(workspace({ ...withMigrations, git: own, 'tools/git': own }))).commitAll();
  for (const path of ['git', 'tools/git']) chmodSync(folder.path(path), 0o755);
  // `--base` also starts git through simple-git.
  const env = { PATH: `:.:tools:${dirname(realGit)}:` };
  expect(await folder.cli(['check', '--base', 'main'], env)).toMatchObject({ code: 0, stderr: '' });
  expect((await folder.cli(['hook'], { PATH: ':.:tools' })).stderr).toContain('The hook needs git');
  expect(folder.has('ran')).toBe(false);
});

test('git runs from a folder of any name, past entries that hold no program', async () => {
  const programs = workspace({ 'text/git': '', 'folder/git/a': '', file: '' });
  const installed = programs.path("Program Files (x86)/José's & Co");
  mkdirSync(installed, { recursive: true });
  symlinkSync(realGit, `${installed}/git`);
  const PATH = [...['text', 'folder', 'file', 'absent'].map((name) => programs.path(name)), installed].join(':');
  const folder = (await generateIn(workspace(withMigrations))).commitAll();
  expect(await folder.cli(['check', '--base', 'main'], { PATH })).toMatchObject({ code: 0, stderr: '' });
});

test('without git, a repository is read as a plain folder', async () => {
  expect(await workspace(shop).commitAll().cli(['generate'], { PATH: '' })).toMatchObject({ code: 0, stderr: '' });
});
