// Fills the engine from a plan, with stand-ins for what it lacks.
import { type Engine, SqlError } from '../../engine/engine';
import { type Column, keyOf, type Schema } from '../../schema/model';
import { quoteName, quoteQualified } from '../../schema/names/quoting';
import { typesOfExtension } from '../../schema/types/extensions';
import { OutsideTypes, outsideTypeName, standInExtension } from './outside-types';
import type { LoadPlan } from './plan-load';
import type { Step } from './step';
import { nameInFailure, StepRunner } from './step-runner';
import { type TableFault, tableFaults } from './table-faults';
import { hasOutsideType } from './template-steps';

export function isGrantStep({ stage }: Step): boolean {
  return stage === 'grant' || stage === 'default privileges';
}

export class DatabaseLoader {
  readonly runner: StepRunner;
  readonly types: OutsideTypes;
  /** The templates' SQL that PostgreSQL refuses. Their tables are there without it. */
  readonly tableFaults: (TableFault & { readonly step: Step })[] = [];
  /** The columns whose types nothing is known of. */
  readonly unknownTypes: Column[] = [];
  /** The extensions that have a stand-in. */
  readonly lacking: NonNullable<Step['extension']>[] = [];
  private readonly probed = new Set<Step>();

  constructor(
    private readonly engine: Engine,
    private readonly plan: LoadPlan,
    private readonly schema: Schema,
  ) {
    this.runner = new StepRunner(engine, plan.steps);
    this.types = new OutsideTypes(engine);
  }

  /** All but the grants. */
  async load(): Promise<void> {
    // An event trigger would act on whichever statements happen to run after it.
    await this.engine.run('SET check_function_bodies = off; SET client_min_messages = error; SET event_triggers = off');
    const isEarly = ({ stage }: Step): boolean => stage === 'schema' || stage === 'extension';
    const early = this.plan.steps.filter(isEarly);
    for (const step of early) {
      const { extension } = step;
      if (!extension || this.engine.hasExtension(extension.name)) continue;
      await this.runner.runAll(early.filter(({ stage }) => stage === 'schema'));
      await this.runner.run(step, standInExtension(extension.name, extension.schema));
      this.lacking.push(extension);
    }
    await this.runner.runAll(early);
    await this.setSearchPath();
    const rest = this.plan.steps.filter((step) => !isEarly(step) && !isGrantStep(step));
    const shadowed = rest.filter(({ stage }) => stage === 'shadowed stub');
    const others = rest.filter(({ stage }) => stage !== 'shadowed stub');
    do await this.runner.runAll(others);
    while ((await this.makeMissing()) || (await this.runOverloads(shadowed)) || (await this.makeSoundTables()));
  }

  /** A later REVOKE takes back an earlier GRANT, so these run once, as they stand in the files. */
  async grant(): Promise<void> {
    for (const step of this.plan.steps.filter(isGrantStep)) await this.runner.run(step);
  }

  /** Whether a stand-in now serves for the type that a failure misses. */
  async makeMissingType(failure: SqlError): Promise<boolean> {
    const written = /^(type|schema) /.test(failure.message) ? nameInFailure(failure) : undefined;
    const name = written?.replace(/^.*\./, '') ?? '';
    const extension = this.lacking.find((each) => typesOfExtension(each.name).includes(name));
    if (!extension || this.types.made.has(quoteQualified({ ...extension, name }))) return false;
    return this.tolerate(this.types.makeType({ ...extension, name }, extension.name));
  }

  madeAfter(later: Step, earlier: Step): boolean {
    const order = [...this.runner.done.values()];
    return order.indexOf(later) > order.indexOf(earlier);
  }

  /** Where an extension is made elsewhere, as Supabase's are, its schema is on the path of those who use it. */
  private async setSearchPath(): Promise<void> {
    const schemas = this.plan.steps.flatMap(({ extension, origin }) =>
      extension && (origin !== 'object' || this.schema.extensions.includes(extension.name)) ? [extension.schema] : [],
    );
    await this.engine.run(`SET search_path = ${[...new Set(['public', ...schemas])].map(quoteName).join(', ')}`);
  }

  private async tolerate(work: Promise<unknown>): Promise<boolean> {
    try {
      await work;
      return true;
    } catch (thrown) {
      if (thrown instanceof SqlError) return false;
      throw thrown;
    }
  }

  private async makeMissing(): Promise<boolean> {
    let isAnyMade = false;
    for (const [step, failure] of this.runner.failures) {
      const isMade =
        (await this.makeMissingType(failure)) ||
        (await this.makeColumnTypes(step)) ||
        (await this.makePublication(step, failure));
      isAnyMade ||= isMade;
    }
    return isAnyMade;
  }

  /** Tables may be added to one that is made elsewhere, such as `supabase_realtime`. */
  private async makePublication({ statement }: Step, failure: SqlError): Promise<boolean> {
    const name = statement?.actions?.find(({ setting }) => setting === 'member')?.target.name;
    const isMissing = failure.message === `publication "${name}" does not exist`;
    if (!name || !isMissing || this.runner.makersOf(failure).length > 0) return false;
    return this.tolerate(this.engine.run(`CREATE PUBLICATION ${quoteName(name)}`));
  }

  private async makeColumnTypes({ table }: Step): Promise<boolean> {
    let isAnyMade = false;
    for (const column of table?.columns.filter(hasOutsideType) ?? []) {
      const name = outsideTypeName(column);
      if (!name || this.types.made.has(quoteQualified(name))) continue;
      const isStated = this.plan.statements.some(
        ({ creation }) => creation && /^(type|domain)$/.test(creation.kind) && keyOf(creation.name) === keyOf(name),
      );
      if (isStated) continue;
      const extension = this.lacking.find((each) => typesOfExtension(each.name).includes(name.name))?.name;
      const making = column.type.isDomain ? this.types.makeDomain(name, column) : this.types.makeType(name, extension);
      if (!(await this.tolerate(making))) continue;
      isAnyMade = true;
      if (this.lacking.length === 0) this.unknownTypes.push(column);
    }
    return isAnyMade;
  }

  /** A stub function with an object's name counts if something misses it once the objects of that name are there. */
  private async runOverloads(shadowed: readonly Step[]): Promise<boolean> {
    const { runner } = this;
    const before = runner.done.size;
    for (const failure of [...runner.failures.values()]) {
      const makers = runner.makersOf(failure);
      if (makers.some((maker) => maker.origin === 'object' && runner.failures.has(maker))) continue;
      for (const stub of makers.filter((maker) => shadowed.includes(maker) && !this.probed.has(maker))) {
        this.probed.add(stub);
        if (await runner.run(stub)) runner.failures.delete(stub);
      }
    }
    return runner.done.size > before;
  }

  /** Makes refused tables without the SQL at fault, so that what stands on them can be judged. */
  private async makeSoundTables(): Promise<boolean> {
    const { runner } = this;
    const refused = [...runner.failures].filter(([step]) => step.table);
    // What waits for another step may yet be mended by that.
    const waits = ([, failure]: [Step, SqlError]): boolean =>
      runner.makersOf(failure).some((maker) => runner.failures.has(maker));
    const before = runner.done.size;
    for (const group of [refused.filter((each) => !waits(each)), refused.filter(waits)]) {
      for (const [step] of group) {
        const outcome = step.table && (await tableFaults(this.engine, step.table));
        if (!outcome || (await runner.run(step, outcome.sql))) continue;
        this.tableFaults.push(...outcome.faults.map((fault) => ({ ...fault, step })));
      }
      if (runner.done.size > before) return true;
    }
    return false;
  }
}
