// Runs steps that come in any order. One that misses something has the steps of that name run first.
import { type Engine, SqlError } from '../../engine/engine';
import { runWithStandIns } from '../stand-ins';
import type { Step } from './step';

/** The name, without its schema, of what PostgreSQL says is missing or is there already. */
export function nameInFailure({ message, fields }: SqlError): string | undefined {
  if (!/^(42(P01|704|883|P07|710|723)|3F000)$/.test(fields.code)) return undefined;
  const operator = /^operator does not exist: (?:.* )?(?:\S*\.)?([-+*/<>=~!@#%^&|`?]+) /s.exec(message)?.[1];
  const called = /^(?:function|procedure|aggregate) ([^"].*?)\(/s.exec(message)?.[1];
  const quoted = /"(.*?)"(?: |$)/s.exec(message)?.[1]?.replace(/\[\]$/, '');
  return operator ?? called ?? quoted;
}

export class StepRunner {
  /** The steps that have run, by their transaction. */
  readonly done = new Map<number, Step>();
  /** The others, each with its last failure. */
  readonly failures = new Map<Step, SqlError>();
  /** For the place of a stop. */
  running?: Step;
  private readonly finished = new Set<Step>();
  private readonly byName = new Map<string, Step[]>();

  constructor(
    private readonly engine: Engine,
    steps: readonly Step[],
  ) {
    for (const step of steps)
      for (const name of step.makes) this.byName.set(name, [...(this.byName.get(name) ?? []), step]);
  }

  /** The steps that make what a failure names. PostgreSQL does not show where a schema's name ends. */
  makersOf(failure: SqlError): Step[] {
    const parts = nameInFailure(failure)?.split('.') ?? [];
    return parts.flatMap((_, at) => this.byName.get(parts.slice(at).join('.')) ?? []);
  }

  /** Tries each step, and then those that failed for as long as any of them succeeds. */
  async runAll(steps: readonly Step[]): Promise<void> {
    for (let before = -1; before !== this.finished.size; ) {
      before = this.finished.size;
      const tried = new Set<Step>();
      for (const step of steps) await this.runAfterMakers(step, tried);
    }
  }

  /** Runs the step, or other SQL in its place. */
  async run(step: Step, sql = step.sql): Promise<SqlError | undefined> {
    this.running = step;
    try {
      const { rows } = await runWithStandIns(this.engine, `${sql}\n;SELECT pg_catalog.pg_current_xact_id()`);
      this.done.set(Number(rows[0]?.[0]), step);
      this.finished.add(step);
      this.failures.delete(step);
      return undefined;
    } catch (thrown) {
      if (!(thrown instanceof SqlError)) throw thrown;
      this.failures.set(step, thrown);
      return thrown;
    }
  }

  private async runAfterMakers(step: Step, tried: Set<Step>): Promise<void> {
    if (this.finished.has(step) || tried.has(step)) return;
    tried.add(step);
    for (let failure = await this.run(step); failure; failure = await this.run(step)) {
      const before = this.finished.size;
      for (const maker of this.makersOf(failure))
        if (maker.stage !== 'shadowed stub') await this.runAfterMakers(maker, tried);
      if (this.finished.size === before) return;
    }
  }
}
