import { chmodSync } from 'node:fs';
import { expect } from 'vitest';
import { generateIn, shop } from '../support/generated-workspace';
import { bundle, runProcess, workspace } from '../support/workspace';

export const template = 'schema/customer.elephant';

/** A repository whose one commit is up to date. */
export async function committed(files = shop) {
  return (await generateIn(workspace(files), { now: new Date('2026-01-01T00:00:00Z') })).commitAll();
}

export function installHook(repository, args = '', { name = 'pre-commit', before = '' } = {}) {
  const path = `.git/hooks/${name}`;
  repository.write({ [path]: `#!/bin/sh\n${before}\nexec '${process.execPath}' '${bundle}' hook ${args}\n` });
  chmodSync(repository.path(path), 0o755);
  return repository;
}

export function commit(repository, args = [], env = {}) {
  return runProcess('git', ['commit', '-q', '-m', 'Change', ...args], { cwd: repository.root, env });
}

export function stage(repository, files) {
  repository.write(files).git('add', '--', ...Object.keys(files));
  return repository;
}

/** The indented paths of the hook's output, sorted. */
export function listed({ output }) {
  return (output.match(/(?<=^ {2})\S+$/gm) ?? []).sort();
}

/** Runs the commands that the hook printed for the user to run. */
export async function runAdvisedCommands(repository, { output }) {
  const commands = output.match(/(?:node \S+ -C .* --by-hand|git rm --cached --force --quiet .*)/g) ?? [];
  expect(commands, output).not.toEqual([]);
  const results = [];
  for (const command of commands) results.push(await runProcess('sh', ['-c', command], { cwd: repository.root }));
  return results;
}

/** The last commit's output is what its own templates give. */
export async function expectConsistentCommit(repository) {
  const clone = workspace();
  clone.git('clone', '-q', repository.root, '.');
  expect((await generateIn(clone)).git('status', '--porcelain')).toBe('');
}
