// What the pipeline may ask of the embedded PostgreSQL. It is handed in, as the FileTree is.

export interface Engine {
  /**
   * Runs one or more statements, and gives the rows of the last as text. `copyData` is the input of a COPY FROM STDIN.
   * Throws `SqlError` or `EngineStopped`.
   */
  run(sql: string, copyData?: string): Promise<Reply>;
  /** Parses one statement without running it. A parameter type of 0 is left to PostgreSQL. Throws as `run` does. */
  describe(sql: string, parameterTypes?: readonly number[]): Promise<Description>;
  /** Whether `CREATE EXTENSION` knows this name. */
  hasExtension(name: string): boolean;
  close(): Promise<void>;
}

/** Starts an engine with an empty database. */
export type StartEngine = () => Promise<Engine>;

/** The role that objects and migrations run as. It is not `postgres`, so that SQL can grant to that like to any other. */
export const ownerRole = 'lazy_elephant_owner';

export interface Notice {
  readonly message: string;
  readonly detail?: string;
}

export interface Reply {
  readonly rows: readonly (readonly (string | null)[])[];
  readonly notices: readonly Notice[];
}

export interface Description {
  readonly parameterTypes: readonly number[];
  readonly columns: readonly DescribedColumn[];
  readonly notices: readonly Notice[];
}

export interface DescribedColumn {
  readonly name: string;
  readonly type: number;
  readonly modifier: number;
}

/** PostgreSQL refused a statement. The engine goes on working. */
export class SqlError extends Error {
  constructor(
    message: string,
    readonly fields: {
      readonly code: string;
      readonly detail?: string;
      readonly hint?: string;
      /** The functions that were running. */
      readonly context?: string;
      /** An index into the JavaScript string that was sent. */
      readonly offset?: number;
    },
  ) {
    super(message);
  }
}

/** A statement took the engine past a limit, or crashed it. The engine is gone, and every later call throws this too. */
export class EngineStopped extends Error {
  constructor(
    message: string,
    readonly reason: 'time' | 'memory' | 'crash',
  ) {
    super(message);
  }
}

/** The engine's refusal, if there is one. Anything else that goes wrong is thrown. */
export async function refusalOf(work: Promise<unknown>): Promise<SqlError | undefined> {
  try {
    await work;
    return undefined;
  } catch (thrown) {
    if (thrown instanceof SqlError) return thrown;
    throw thrown;
  }
}
