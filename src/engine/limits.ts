// What one engine may use. docs/engine.md lists these too.

export interface Limits {
  /** For one call. */
  readonly statementSeconds: number;
  /** For all calls together. Time in which the engine waits for work does not count. */
  readonly totalSeconds: number;
  /** PostgreSQL's own memory. At least 128. */
  readonly memoryMegabytes: number;
  /** What it adds to its files, which are in memory too. */
  readonly fileMegabytes: number;
  /** The rows and notices that answer one call. */
  readonly replyMegabytes: number;
}

export const defaultLimits: Limits = {
  statementSeconds: 60,
  totalSeconds: 600,
  memoryMegabytes: 768,
  fileMegabytes: 768,
  replyMegabytes: 64,
};

export const megabyte = 2 ** 20;
