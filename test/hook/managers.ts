// Sets a repository up to run the hook under each hook manager.
import { chmodSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'vitest';
import { isMissing } from '../support/tools';
import { bundle, projectRoot, runProcess, workspace } from '../support/workspace';

const packages = join(projectRoot, 'test/tools/hook-managers/node_modules');
export const prek = join(packages, '.bin/prek');

/** `npm ci` in test/tools/hook-managers installs all but pre-commit. */
export const lacksManagers = () => isMissing(prek) || isMissing('pre-commit');

export const hookCommand = (args) => `${process.execPath} ${bundle} hook ${args}`;

export function installScript(repository, script, name = 'pre-commit') {
  repository.write({ [`.git/hooks/${name}`]: `#!/bin/sh\n${script}\n` });
  chmodSync(repository.path(`.git/hooks/${name}`), 0o755);
}

async function run(repository, command, args, env = {}) {
  expect(await runProcess(command, args, { cwd: repository.root, env })).toMatchObject({ code: 0 });
}

/** Each of these takes the repository and the hook's command line, and gives the environment for a commit. */
const likePreCommit = (program) => async (repository, entry) => {
  const hook = { id: 'elephant', name: 'elephant', entry, language: 'system', always_run: true, pass_filenames: false };
  repository.write({ '.pre-commit-config.yaml': { repos: [{ repo: 'local', hooks: [hook] }] } }).commitAll();
  const store = workspace();
  const env = { PRE_COMMIT_HOME: store.path('pre-commit'), PREK_HOME: store.path('prek') };
  await run(repository, program, ['install'], env);
  return env;
};

const lefthook = (name) => async (repository, command) => {
  repository.write({ 'lefthook.json': { 'pre-commit': { commands: { elephant: { run: command } } } } }).commitAll();
  const program = join(packages, name, 'bin/index.js');
  await run(repository, process.execPath, [program, 'install']);
  return { LEFTHOOK_BIN: program };
};

async function husky(repository, command) {
  repository.write({ '.husky/pre-commit': `${command}\n` }).commitAll();
  await run(repository, process.execPath, [join(packages, 'husky/bin.js')]);
  return {};
}

const huskyAndLintStaged = (name, options) => (repository, commands) =>
  husky(
    repository.write({ '.lintstagedrc.json': { '*.elephant': commands } }),
    `node ${join(packages, name, 'bin/lint-staged.js')} ${options}`,
  );

/** Keeps its patch where nobody would look, sets no variable, and does not even tell the index what it hides. */
async function madeUp(repository, command) {
  const patch = workspace().path('kept');
  const script = `git diff --binary > ${patch}
    [ -s ${patch} ] || exec ${command}
    git apply -R ${patch}
    ${command}; code=$?
    git apply ${patch} || { git checkout -- . && git apply ${patch}; }
    exit $code`;
  installScript(repository, script);
  return {};
}

export const managers = {
  husky,
  'pre-commit': likePreCommit('pre-commit'),
  prek: likePreCommit(prek),
  'lefthook 1': lefthook('lefthook-1'),
  'lefthook 2': lefthook('lefthook'),
  'lint-staged': huskyAndLintStaged('lint-staged', ''),
  'lint-staged 17': huskyAndLintStaged('lint-staged-17', ''),
  'lint-staged 17 --hide-all': huskyAndLintStaged('lint-staged-17', '--hide-all'),
  'a made-up manager': madeUp,
};
