import type { Readable } from 'node:stream';
import { Refusal } from '../syntax/diagnostic';

export type Environment = Readonly<Record<string, string | undefined>>;
export type Setting = readonly [key: string, value: string];

export interface GitResult {
  readonly succeeded: boolean;
  readonly stdout: Buffer;
  readonly stderr: string;
}

/** Runs git in one folder with one environment. Nothing else in the project starts git. */
export class Git {
  constructor(
    readonly folder: string,
    readonly environment: Environment = process.env,
  ) {}

  in(folder: string): Git {
    return new Git(folder, this.environment);
  }

  /** An undefined value unsets its variable. */
  withEnvironment(variables: Environment): Git {
    return new Git(this.folder, { ...this.environment, ...variables });
  }

  /** Like `git -c`, but through the environment, which keeps a token out of arguments and files. */
  withSettings(settings: readonly Setting[]): Git {
    const quoted = settings.map(([key, value]) => `'${`${key}=${value}`.replaceAll("'", "'\\''")}'`);
    const inherited = this.environment.GIT_CONFIG_PARAMETERS;
    return this.withEnvironment({ GIT_CONFIG_PARAMETERS: [...(inherited ? [inherited] : []), ...quoted].join(' ') });
  }

  /**
   * Never throws for a failure of git itself. `input` must not be empty, or git would wait for it. More output than
   * `mostBytes` is a failure.
   */
  async attempt(
    args: readonly string[],
    input?: string | Buffer,
    mostBytes = Number.POSITIVE_INFINITY,
  ): Promise<GitResult> {
    const { simpleGit } = await import(/* webpackMode: "eager" */ 'simple-git');
    // Callers tell failures apart by git's English messages.
    const variables = Object.entries({ ...this.environment, LC_ALL: 'C' }).filter(([, value]) => value !== undefined);
    let result: GitResult = { succeeded: false, stdout: Buffer.alloc(0), stderr: '' };
    let received = 0;
    await simpleGit({
      baseDir: this.folder,
      // The environment is the user's own, and a hook reads the wrong index without all of it.
      allowEnvironment: variables.map(([name]) => name),
      allowConfig: ['*'],
      unsafe: { allowUnsafeConfigEnvCount: true },
      // The default gives up on output 50 ms after git exits.
      completion: { onClose: true, onExit: false },
      input: () => input,
      // The one place where simple-git hands over the exit code and undecoded bytes.
      errors(_error, { exitCode, stdOut, stdErr }) {
        result = {
          succeeded: exitCode === 0 && received <= mostBytes,
          stdout: Buffer.concat(stdOut),
          stderr: Buffer.concat(stdErr).toString(),
        };
        // Spares simple-git decoding megabytes that nobody reads.
        stdOut.length = 0;
        return undefined;
      },
    })
      .env(Object.fromEntries(variables))
      .outputHandler((_command, stdout) => {
        stdout.on('data', (chunk: Buffer) => {
          received += chunk.length;
          if (received > mostBytes) (stdout as Readable).destroy();
        });
      })
      .raw([...args]);
    return result;
  }

  async bytes(args: readonly string[], input?: string | Buffer): Promise<Buffer> {
    const result = await this.attempt(args, input);
    if (!result.succeeded) throw gitFailure(args[0] ?? '', result);
    return result.stdout;
  }

  /** The output without its last line end. */
  async text(args: readonly string[], input?: string | Buffer): Promise<string> {
    return (await this.bytes(args, input)).toString().replace(/\n$/, '');
  }

  /** For a question that git answers with a failure when there is no answer. */
  async optionalText(args: readonly string[]): Promise<string | undefined> {
    const { succeeded, stdout } = await this.attempt(args);
    return succeeded ? stdout.toString().replace(/\n$/, '') : undefined;
  }
}

export function gitFailure(command: string, { stderr }: GitResult): Refusal {
  return new Refusal(undefined, `\`git ${command}\` failed: ${stderr.trim()}`, 'Mend what git reports, and try again.');
}

/** Splits the output of a command run with `-z`. */
export function records(output: Buffer): string[] {
  return output.toString().split('\0').slice(0, -1);
}

/** Joins the input of a command run with `-z`. */
export function terminated(values: readonly string[]): string {
  return `${values.join('\0')}\0`;
}

/** Joins the input of a command that reads lines. */
export function lines(values: readonly string[]): string {
  return `${values.join('\n')}\n`;
}
