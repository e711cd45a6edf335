// Fills the engine's empty database from the Schema's definitions and the stubs.
import { type Engine, EngineStopped, SqlError } from '../../engine/engine';
import { type Diagnostic, error } from '../../syntax/diagnostic';
import type { StatementFault } from '../analysis/facts';
import { limitError, sentence, spanAt } from '../faults/wording';
import type { Definition, Stage } from './definitions';
import type { StubStatement } from './stubs';

export interface StubRefusal {
  readonly stub: StubStatement;
  readonly fault: StatementFault;
}

export interface LoadResult {
  /** After one of these, the database is of no use. */
  readonly errors: readonly Diagnostic[];
  /** The database lacks what these would make, and has all else. */
  readonly refusals: readonly StubRefusal[];
}

/** A thousand tables do not fit one transaction. */
const batchSize = 50;
const alreadyExists = ['42710', '42P06'];

async function failureOf(engine: Engine, sql: string): Promise<SqlError | undefined> {
  try {
    await engine.run(sql);
    return undefined;
  } catch (thrown) {
    if (thrown instanceof SqlError) return thrown;
    throw thrown;
  }
}

class Loader {
  readonly diagnostics: Diagnostic[] = [];
  /** The stubs that have not run yet, each with its failure if it has been tried. */
  private readonly waiting: Map<StubStatement, SqlError | undefined>;
  running?: StubStatement;

  constructor(
    private readonly engine: Engine,
    private readonly definitions: readonly Definition[],
    stubs: readonly StubStatement[],
  ) {
    const usable = stubs.filter(({ extension }) => extension === undefined || engine.hasExtension(extension));
    this.waiting = new Map(usable.map((stub) => [stub, undefined]));
  }

  async load(onProgress: (done: number, total: number) => void): Promise<void> {
    for (const stage of ['schema', 'extension', 'type'] as const) await this.define(stage);
    if (!(await this.runStubs(['type']))) await this.runStubs(['function', 'type']);
    await this.define('placeholder');
    await this.define('table', onProgress);
    for (const stage of ['index', 'foreign key'] as const) await this.define(stage);
    await this.runStubs(['type', 'function', 'other']);
  }

  get refusals(): StubRefusal[] {
    return [...this.waiting].flatMap(([stub, failure]) =>
      failure && !stub.mayFail ? { stub, fault: { message: failure.message, ...failure.fields } } : [],
    );
  }

  private async define(stage: Stage, onProgress?: (done: number, total: number) => void): Promise<void> {
    const due = this.definitions.filter((definition) => definition.stage === stage);
    for (let at = 0; at < due.length; at += batchSize) {
      onProgress?.(at, due.length);
      const batch = due.slice(at, at + batchSize);
      if (!(await failureOf(this.engine, batch.map(({ sql }) => sql).join('\n')))) continue;
      for (const { sql, span } of batch) {
        const failure = await failureOf(this.engine, sql);
        if (!failure || !span) continue;
        const hint = failure.fields.hint ?? 'Mend the declaration, or the stub that is in its way.';
        this.diagnostics.push(error(span, sentence(`PostgreSQL refuses this: ${failure.message}`), hint));
      }
    }
  }

  /** Stubs may stand in any order, so those that fail are tried again while others succeed. True if none is left. */
  private async runStubs(kinds: readonly StubStatement['makes'][]): Promise<boolean> {
    const due = (): StubStatement[] => [...this.waiting.keys()].filter(({ makes }) => kinds.includes(makes));
    for (let before = -1; before !== this.waiting.size; ) {
      before = this.waiting.size;
      for (const stub of due()) {
        this.running = stub;
        const failure = await failureOf(this.engine, stub.sql);
        const code = failure?.fields.code ?? '';
        // The templates may have made the same schema or extension.
        if (!failure || code === '42P06' || (stub.extension !== undefined && code === '42710'))
          this.waiting.delete(stub);
        // A placeholder may have taken its name since, which would hide why it failed.
        else if (!this.waiting.get(stub) || !alreadyExists.includes(code)) this.waiting.set(stub, failure);
      }
    }
    this.running = undefined;
    return due().length === 0;
  }
}

export async function loadDatabase(
  engine: Engine,
  definitions: readonly Definition[],
  stubs: readonly StubStatement[],
  onProgress: (done: number, total: number) => void,
): Promise<LoadResult> {
  const loader = new Loader(engine, [...new Map(definitions.map((each) => [each.sql, each])).values()], stubs);
  try {
    await loader.load(onProgress);
  } catch (thrown) {
    if (!(thrown instanceof EngineStopped)) throw thrown;
    const place = loader.running && spanAt(loader.running.source, loader.running.start);
    return { errors: [limitError(place, thrown)], refusals: [] };
  }
  return { errors: loader.diagnostics, refusals: loader.refusals };
}
