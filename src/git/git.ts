import { Refusal } from '../syntax/diagnostic';
import { type GitResult, launch } from './launch';

export type { GitResult };
export type Environment = Readonly<Record<string, string | undefined>>;
export type Setting = readonly [key: string, value: string];

/** A user's shell or editor may set these. With one, `*.elephant` finds no template, or `check-ignore` fails. */
const plainPathspecs: Environment = {
  GIT_LITERAL_PATHSPECS: undefined,
  GIT_GLOB_PATHSPECS: undefined,
  GIT_NOGLOB_PATHSPECS: undefined,
  GIT_ICASE_PATHSPECS: undefined,
};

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

  /** Never throws for a failure of git itself. `input` must not be empty, or git would wait for it. */
  attempt(args: readonly string[], input?: string | Buffer, mostBytes = Number.POSITIVE_INFINITY): Promise<GitResult> {
    // Callers tell failures apart by git's English messages.
    const environment = { ...this.environment, ...plainPathspecs, LC_ALL: 'C' };
    const variables = Object.entries(environment).filter(([, value]) => value !== undefined);
    return launch({ folder: this.folder, variables: Object.fromEntries(variables), args, input }, mostBytes);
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
