// What a replayed history shows, set against the templates and objects. It is plain data, so that it can be cached.
import { EngineStopped, type StartEngine } from '../engine/engine';
import { type TriggerFieldFault, triggerFieldFaults } from '../objects/plpgsql/trigger-fields';
import type { DatabaseObject } from '../schema/database-objects';
import { type Difference, findDifferences, withoutParts } from './compare/differences';
import { mendingSql } from './compare/mending-sql';
import { needsValue } from './compare/mends';
import { groupedBy, Respeller } from './compare/respeller';
import { differsByColumnOrder } from './compare/star-order';
import { doubtfulKeys, mayFollowFrom } from './replay/doubts';
import { HistoryReplay, type ReplayFault, stoppedCode } from './replay/history-replay';
import { type OutsideStatement, statementsOfObjects } from './replay/outside-objects';

export interface HistoryFindings {
  /** The statement that fails on any server. With it, nothing was compared. */
  readonly failure?: ReplayFault;
  /** The statements of the migrations that the engine could not run. */
  readonly unverified: readonly ReplayFault[];
  /** The same for schema.sql. */
  readonly unloaded: readonly ReplayFault[];
  /** `expected` is the templates' or objects', and `actual` the migrations'. Each has the SQL that would mend it alone. */
  readonly differences: readonly (Difference & { readonly mend: string })[];
  /** What only the migrations give a template's table, and no generated INSERT can fill. */
  readonly requiredColumns: readonly DatabaseObject[];
  readonly triggerFaults: readonly TriggerFieldFault[];
  /** The routines and triggers in which the migrations end. */
  readonly code: readonly DatabaseObject[];
}

export interface HistoryQuestion {
  /** Absent where the migrations can only have added to what it makes. */
  readonly schemaSql?: string;
  readonly outside: readonly OutsideStatement[];
  readonly start: StartEngine;
}

/** More would only bury the first. */
export const mostDifferences = 20;

function triggerFaultsIn(objects: readonly DatabaseObject[], replay: HistoryReplay): TriggerFieldFault[] {
  const byKey = new Map(objects.map((object) => [object.key, object]));
  const parts = groupedBy(objects, ({ parent }) => [parent]);
  const columnsOf = (key: string): string[] | undefined => {
    const { kind, parent, columns } = byKey.get(key) ?? {};
    if (kind === 'partition') return columnsOf(parent ?? '');
    const own = kind === 'table' ? parts.get(key)?.filter((part) => part.kind === 'column') : columns;
    return own?.map(({ name }) => name);
  };
  const fires = ({ key }: DatabaseObject): boolean => byKey.get(`setting firing on ${key}`)?.facts?.value !== 'DISABLE';
  return triggerFieldFaults(objects.filter(fires), columnsOf).filter(({ routine, trigger, field }) => {
    const table = byKey.get(trigger.parent ?? '')?.name ?? '';
    return !mayFollowFrom(replay.doubts, new Set([routine.name, trigger.name, table, field]));
  });
}

/** `replay` has run all the files. Its engine is closed here, so that only one is open at a time. */
export async function examineHistory(replay: HistoryReplay, question: HistoryQuestion): Promise<HistoryFindings> {
  const { schemaSql, outside, start } = question;
  const nothing = {
    unverified: replay.skipped,
    unloaded: [],
    differences: [],
    requiredColumns: [],
    triggerFaults: [],
    code: [],
  };
  if (replay.failure) return { ...nothing, failure: replay.failure };
  const actual = await replay.objects();
  await replay.session.close();
  const code = actual.filter(({ kind }) => kind === 'function' || kind === 'procedure' || kind === 'trigger');
  const found = { ...nothing, code, triggerFaults: triggerFaultsIn(actual, replay) };
  if (schemaSql === undefined || replay.isStopped) return found;

  const templates = new HistoryReplay(await start());
  const respeller = new Respeller(start);
  try {
    // A table may use a domain or a function that only a hand-written migration makes.
    templates.outside.offer([...statementsOfObjects(actual), ...outside]);
    await templates.run([{ name: 'schema.sql', path: '', text: schemaSql, origin: 'generated', isTrusted: true }]);
    const catalogs = { expected: await templates.objects(actual), actual };
    await templates.session.close();
    const all = await findDifferences(catalogs, respeller, { additions: true, refinements: true });
    const lacking = all.filter((each) => each.state !== 'extra' && !differsByColumnOrder(each, catalogs));
    const doubtful = new Set([
      ...doubtfulKeys(replay.doubts, actual, catalogs.expected),
      ...doubtfulKeys(templates.doubts, catalogs.expected, actual),
    ]);
    const own = new Set(replay.outside.withoutStandIns(catalogs.expected).map(({ key }) => key));
    const sure = lacking.filter(({ key }) => !doubtful.has(key) && own.has(key));
    const differences = withoutParts(sure).map((each, at) => {
      const isPart = ({ expected }: Difference): boolean => expected?.parent === each.key;
      const parts = each.state === 'missing' && at < mostDifferences ? sure.filter(isPart) : [];
      return { ...each, mend: at < mostDifferences ? mendingSql([each, ...parts], catalogs) : '' };
    });
    const unverified = [...replay.skipped, ...(sure.length < lacking.length ? replay.uncertain : [])];
    const filled = new Set(code.filter(({ sql }) => / BEFORE INSERT /.test(sql)).map(({ parent }) => parent));
    const requiredColumns = all
      .flatMap((each) => (each.state === 'extra' && needsValue(each.actual) ? [each.actual] : []))
      .filter(({ key, parent = '' }) => own.has(parent) && !filled.has(parent) && !doubtful.has(key));
    return { ...found, unverified, unloaded: templates.skipped, differences, requiredColumns };
  } catch (thrown) {
    if (!(thrown instanceof EngineStopped)) throw thrown;
    return {
      ...found,
      unloaded: [{ code: stoppedCode, message: thrown.message, file: 0, start: 0, sql: '', follows: false }],
    };
  } finally {
    await Promise.all([templates.session.close(), respeller.close()]);
  }
}
