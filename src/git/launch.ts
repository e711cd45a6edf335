// Starts a git process.
import { spawnSync } from 'node:child_process';
import { findGit } from './find-git';

export interface GitCall {
  readonly folder: string;
  readonly variables: Readonly<Record<string, string | undefined>>;
  readonly args: readonly string[];
  readonly input?: string | Buffer;
}

export interface GitResult {
  readonly succeeded: boolean;
  readonly stdout: Buffer;
  readonly stderr: string;
}

/** Stands for git's error output when there is no git. */
export const gitIsMissing = 'git is not installed, or its folder is not on PATH.';

/** Commands that only read the repository on this machine, and all that a clean `check` or `hook` needs. */
const queries: ReadonlySet<string | undefined> = new Set(['rev-parse', 'ls-files', 'cat-file', 'check-ignore']);

/** Never throws for a failure of git itself. For a query, more output than `mostBytes` is a failure. */
export async function launch(call: GitCall, mostBytes: number): Promise<GitResult> {
  const program = findGit(call.variables);
  if (!program) return { succeeded: false, stdout: Buffer.alloc(0), stderr: gitIsMissing };
  return queries.has(call.args[0]) ? query(program, call, mostBytes) : throughSimpleGit(program, call);
}

/** Loading simple-git would take several times as long as these commands do. */
function query(program: string, { folder, variables, args, input }: GitCall, maxBuffer: number): GitResult {
  const options = { cwd: folder, env: variables, input, maxBuffer, windowsHide: true };
  const { status, error, stdout, stderr } = spawnSync(program, args, options);
  return {
    succeeded: status === 0 && !error,
    stdout: stdout ?? Buffer.alloc(0),
    // Git's own words say more than the broken pipe that follows them.
    stderr: stderr?.toString() || (error?.message ?? ''),
  };
}

async function throughSimpleGit(program: string, { folder, variables, args, input }: GitCall): Promise<GitResult> {
  const { simpleGit } = await import('simple-git');
  let result: GitResult = { succeeded: false, stdout: Buffer.alloc(0), stderr: '' };
  await simpleGit({
    baseDir: folder,
    binary: program,
    // The environment is the user's own, and a hook stages into the wrong index without all of it.
    allowEnvironment: Object.keys(variables),
    allowConfig: ['*'],
    // No shell reads the program's path, and simple-git would refuse `Program Files (x86)` or an accent in it.
    unsafe: { allowUnsafeConfigEnvCount: true, allowUnsafeCustomBinary: true },
    // The default gives up on output 50 ms after git exits.
    completion: { onClose: true, onExit: false },
    input: () => input,
    // The one place where simple-git hands over the exit code and undecoded bytes.
    errors(_error, { exitCode, stdOut, stdErr }) {
      result = { succeeded: exitCode === 0, stdout: Buffer.concat(stdOut), stderr: Buffer.concat(stdErr).toString() };
      // Spares simple-git decoding megabytes that nobody reads.
      stdOut.length = 0;
      return undefined;
    },
  })
    .env(variables)
    .raw([...args]);
  return result;
}
