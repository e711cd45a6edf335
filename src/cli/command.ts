export const exitCodes = { fine: 0, stale: 1, badInput: 2 } as const;
export type ExitCode = (typeof exitCodes)[keyof typeof exitCodes];

/** A parsed command line. A command that cannot go on throws a `Refusal`, which exits with `badInput`. */
export interface Invocation {
  /** Absolute, with `-C` applied. */
  readonly directory: string;
  readonly positionals: readonly string[];
  flag(name: string): boolean;
  /** The last value given. */
  option(name: string): string | undefined;
  /** Every value given. */
  options(name: string): readonly string[];
}
