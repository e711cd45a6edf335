// Starts a git process.
import { spawnSync } from 'node:child_process';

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

/** Commands that only read the repository on this machine, and all that a clean `check` or `hook` needs. */
const queries: ReadonlySet<string | undefined> = new Set(['rev-parse', 'ls-files', 'cat-file', 'check-ignore']);

/** Never throws for a failure of git itself. For a query, more output than `mostBytes` is a failure. */
export function launch(call: GitCall, mostBytes: number): Promise<GitResult> {
  return queries.has(call.args[0]) ? query(call, mostBytes) : throughSimpleGit(call);
}

/** Loading simple-git would take several times as long as these commands do. */
async function query({ folder, variables, args, input }: GitCall, maxBuffer: number): Promise<GitResult> {
  const options = { cwd: folder, env: variables, input, maxBuffer, windowsHide: true };
  const { status, error, stdout, stderr } = spawnSync('git', args, options);
  return {
    succeeded: status === 0 && !error,
    stdout: stdout ?? Buffer.alloc(0),
    // Git's own words say more than the broken pipe that follows them.
    stderr: stderr?.toString() || (error?.message ?? ''),
  };
}

async function throughSimpleGit({ folder, variables, args, input }: GitCall): Promise<GitResult> {
  const { simpleGit } = await import('simple-git');
  let result: GitResult = { succeeded: false, stdout: Buffer.alloc(0), stderr: '' };
  await simpleGit({
    baseDir: folder,
    // The environment is the user's own, and a hook stages into the wrong index without all of it.
    allowEnvironment: Object.keys(variables),
    allowConfig: ['*'],
    unsafe: { allowUnsafeConfigEnvCount: true },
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
