// Fills the engine's empty database from the Schema's definitions and the stubs.
import { type Engine, EngineStopped, refusalOf, type SqlError } from '../../engine/engine';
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
const duplicates = ['42710', '42723', '42P07'];

/** The engine, as far as loading needs it. */
export type LoadingEngine = Pick<Engine, 'hasExtension'> & { run(sql: string): Promise<unknown> };

class Loader {
  /** The definitions that PostgreSQL has refused so far. */
  private readonly failed = new Map<Definition, SqlError>();
  /** The stubs that have not run yet, each with its failure if it has been tried. */
  private readonly waiting: Map<StubStatement, SqlError | undefined>;
  private readonly hasObjects: boolean;
  running?: StubStatement;

  constructor(
    private readonly engine: LoadingEngine,
    private readonly definitions: readonly Definition[],
    stubs: readonly StubStatement[],
  ) {
    this.hasObjects = definitions.some(({ stage }) => stage === 'object');
    const usable = stubs.filter(({ extension }) => extension === undefined || engine.hasExtension(extension));
    this.waiting = new Map(usable.map((stub) => [stub, undefined]));
  }

  async load(onProgress: (done: number, total: number) => void): Promise<void> {
    for (const stage of ['schema', 'extension', 'type'] as const) await this.define(stage);
    if (!(await this.runStubs(['type']))) await this.runStubs(['function', 'type']);
    await this.define('placeholder');
    await this.define('table', onProgress);
    for (const stage of ['index', 'foreign key'] as const) await this.define(stage);
    if (this.hasObjects) await this.loadObjects();
    await this.runStubs(['type', 'function', 'other', 'overload']);
  }

  /** Tables, objects and stubs may each need the others, so what fails is tried again while anything succeeds. */
  private async loadObjects(): Promise<void> {
    await this.engine.run('SET check_function_bodies = off');
    await this.define('object');
    for (let before = -1; before !== this.failed.size + this.waiting.size; ) {
      before = this.failed.size + this.waiting.size;
      await this.defineEach([...this.failed.keys()]);
      await this.runStubs(['type', 'function', 'other']);
      // An object may call a stub's overload of another object.
      if (before === this.failed.size + this.waiting.size) await this.runStubs(['overload']);
    }
    await this.engine.run('RESET check_function_bodies');
  }

  get errors(): Diagnostic[] {
    return [...this.failed].flatMap(([{ span }, { message, fields }]) => {
      const hint = fields.hint ?? 'Mend the declaration, or the stub that is in its way.';
      return span ? error(span, sentence(`PostgreSQL refuses this: ${message}`), hint) : [];
    });
  }

  get refusals(): StubRefusal[] {
    return [...this.waiting].flatMap(([stub, failure]) =>
      failure && !stub.mayFail ? { stub, fault: { message: failure.message, ...failure.fields } } : [],
    );
  }

  private async define(stage: Stage, onProgress?: (done: number, total: number) => void): Promise<void> {
    const due = this.definitions.filter((definition) => definition.stage === stage);
    due.sort((left, right) => (left.rank ?? 0) - (right.rank ?? 0));
    for (let at = 0; at < due.length; at += batchSize) {
      onProgress?.(at, due.length);
      const batch = due.slice(at, at + batchSize);
      if (await refusalOf(this.engine.run(batch.map(({ sql }) => sql).join('\n')))) await this.defineEach(batch);
    }
  }

  private async defineEach(definitions: readonly Definition[]): Promise<void> {
    for (const definition of definitions) {
      const failure = await refusalOf(this.engine.run(definition.sql));
      if (failure) this.failed.set(definition, failure);
      else this.failed.delete(definition);
    }
  }

  /** The templates may have made the same schema or extension, and an object the same routine, constraint or cast. */
  private isThereAlready({ extension, makes }: StubStatement, code: string): boolean {
    if (code === '42P06' || (extension !== undefined && code === '42710')) return true;
    return this.hasObjects && (makes === 'overload' || makes === 'other') && duplicates.includes(code);
  }

  /** Stubs may stand in any order, so those that fail are tried again while others succeed. True if none is left. */
  private async runStubs(kinds: readonly StubStatement['makes'][]): Promise<boolean> {
    const due = (): StubStatement[] => [...this.waiting.keys()].filter(({ makes }) => kinds.includes(makes));
    for (let before = -1; before !== this.waiting.size; ) {
      before = this.waiting.size;
      for (const stub of due()) {
        this.running = stub;
        const failure = await refusalOf(this.engine.run(stub.sql));
        const code = failure?.fields.code ?? '';
        if (!failure || this.isThereAlready(stub, code)) this.waiting.delete(stub);
        // A placeholder may have taken its name since, which would hide why it failed.
        else if (!this.waiting.get(stub) || !alreadyExists.includes(code)) this.waiting.set(stub, failure);
      }
    }
    this.running = undefined;
    return due().length === 0;
  }
}

export async function loadDatabase(
  engine: LoadingEngine,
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
  return { errors: loader.errors, refusals: loader.refusals };
}
