// Sets git up for a job on a GitHub runner.
import { mkdirSync, realpathSync, writeFileSync } from 'node:fs';
import { devNull, homedir } from 'node:os';
import { dirname, join } from 'node:path';
import { Git, type Setting } from './git';

/**
 * Git for a workflow job. It runs no hook or monitor, traces nothing, and trusts the checkout around `folder`, which in
 * a container belongs to another user.
 */
export function runnerGit(folder: string, workspace: string, temporaryFolder: string): Git {
  const trusted = foldersUpTo(realpathSync(folder), realpathSync(workspace)).map((path) => path.replaceAll('\\', '/'));
  const tracing = Object.keys(process.env).filter((name) => /^GIT_(TRACE|CURL_VERBOSE)/.test(name));
  return new Git(folder)
    .withEnvironment(Object.fromEntries(tracing.map((name) => [name, undefined])))
    .withEnvironment({ XDG_CONFIG_HOME: writeTrust(trusted, temporaryFolder), GIT_TRACE2_CONFIG_PARAMS: '' })
    .withSettings([
      ['core.hooksPath', devNull],
      ['core.fsmonitor', ''],
      ...trusted.map((path): Setting => ['safe.directory', path]),
    ]);
}

function foldersUpTo(folder: string, top: string): string[] {
  return folder === top || folder === dirname(folder) ? [folder] : [folder, ...foldersUpTo(dirname(folder), top)];
}

/** Before 2.38, git takes `safe.directory` only from a global file. This one leaves the user's own as they are. */
function writeTrust(trusted: readonly string[], temporaryFolder: string): string {
  const replaced = join(process.env.XDG_CONFIG_HOME || join(homedir(), '.config'), 'git/config');
  const directories = trusted.map((path) => `directory = ${JSON.stringify(path)}\n`);
  mkdirSync(join(temporaryFolder, 'git'));
  writeFileSync(
    join(temporaryFolder, 'git/config'),
    `[include]\npath = ${JSON.stringify(replaced)}\n[safe]\n${directories.join('')}`,
  );
  return temporaryFolder;
}
