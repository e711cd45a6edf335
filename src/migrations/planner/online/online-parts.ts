// Cuts a migration into files that hold no lock for long. The first is one short transaction. The others run outside a
// transaction: statements that can be run again, and at the end at most one block that cannot.
import { sameName } from '../../definitions';
import { guardPart, guardsForSplit } from '../guards/split';
import type { Step } from '../migration-builder';
import {
  addNotValid,
  addNullCheck,
  adoptIndex,
  buildIndex,
  dropIndex,
  inTransaction,
  plainStep,
  setIndexAside,
  setNotNull,
  validate,
  validateNullCheck,
} from './online-steps';
import { refusePartitioned } from './partitioned-tables';
import { haveOneName, type Schedule, schedule } from './schedule';
import { reasonForOneTransaction } from './single-transaction';
import { type ColumnStep, changesRows, mayBeNotValid, splitAtFinalDrops } from './step-kinds';

/** What one file holds. */
export interface Part {
  readonly steps: readonly Step[];
  readonly outsideTransaction?: boolean;
}

const checkAtOnce = 'SET CONSTRAINTS ALL IMMEDIATE;';

function isSameColumn(left: ColumnStep, right: ColumnStep): boolean {
  return sameName(left.table, right.table) && left.column === right.column;
}

function firstTransaction(body: readonly Step[], plan: Schedule): Step[] {
  const { fills, tightened, built, early, late, replaced, loosened, retired } = plan;
  const standIns = new Map<Step, Step[]>();
  for (const { step } of [...fills, ...built, ...late, ...replaced, ...loosened, ...retired]) standIns.set(step, []);
  for (const add of early) standIns.set(add.step, [addNotValid(add)]);
  for (const column of tightened) {
    const waitsForFill = fills.some((fill) => isSameColumn(fill, column));
    standIns.set(column.step, waitsForFill ? [] : [addNullCheck(column, { isRepeatable: false })]);
  }
  const steps = body.flatMap((step) => standIns.get(step) ?? step);
  return steps.some(changesRows) ? steps : steps.filter(({ sql }) => sql[0] !== checkAtOnce);
}

/** The check would refuse every write to a row that is not filled yet, so it comes between two rounds. */
function fill(column: ColumnStep, { tightened }: Schedule): Step[] {
  const round = (step: Step): Step[] => inTransaction([plainStep(checkAtOnce), step]);
  const notNull = tightened.find((each) => isSameColumn(each, column));
  if (!notNull) return round(column.step);
  const again = { ...column.step, sql: ['-- Again, for the rows that were written meanwhile.', ...column.step.sql] };
  return [...round(column.step), addNullCheck(notNull, { isRepeatable: true }), ...round(again)];
}

/** What follows the first transaction, but for the final drops. */
function laterStages(plan: Schedule): { building: Step[]; swap: Step[]; finishing: Step[] } {
  const { fills, tightened, built, early, late, replaced, loosened, retired } = plan;
  const setAside = retired.filter((drop) => built.some((add) => haveOneName(add, drop)));
  return {
    building: [
      ...fills.flatMap((column) => fill(column, plan)),
      ...tightened.map(validateNullCheck),
      ...built.map(buildIndex),
      ...early.flatMap(validate),
    ],
    swap: [
      ...[...replaced, ...loosened].map(({ step }) => step),
      ...setAside.map(setIndexAside),
      ...tightened.flatMap(setNotNull),
      ...built.map(adoptIndex),
      ...late.map((add) => (mayBeNotValid(add) ? addNotValid(add) : add.step)),
    ],
    finishing: [
      ...late.filter(mayBeNotValid).flatMap(validate),
      ...retired.map((drop) => dropIndex(drop, setAside.includes(drop))),
    ],
  };
}

function outside(repeatable: readonly Step[], closing: readonly Step[]): Part {
  return { steps: [...repeatable, ...inTransaction(closing)], outsideTransaction: true };
}

/** `keptWhole` says why a migration that could have been cut was not. */
export function onlineParts(steps: readonly Step[], indent: string): { parts: Part[]; keptWhole?: string } {
  const written = steps.filter(({ sql }) => sql.length > 0);
  const { built, late } = schedule(splitAtFinalDrops(written)[0]);
  const moved = new Set([...built, ...late].map(({ step }) => step));
  const [body, finalDrops] = splitAtFinalDrops(guardsForSplit(written, (step) => moved.has(step)));
  const plan = schedule(body);
  const { building, swap, finishing } = laterStages(plan);
  if (building.length === 0 && finishing.length === 0) return { parts: [{ steps }] };
  const keptWhole = reasonForOneTransaction(body, finalDrops);
  if (keptWhole) return { parts: [{ steps }], keptWhole };

  const first = [...firstTransaction(body, plan), ...(building.length === 0 ? swap : [])];
  // A guard looks at the old indexes, so it can open only a file that keeps them until its closing block.
  const isIdle = first.every(
    ({ sql, isGuard, findsExtensions }) =>
      findsExtensions || (isGuard && building.length > 0) || sql.every((line) => line.startsWith('--')),
  );
  const renamed = first.findLastIndex(({ changes }) => changes.some((change) => change.do === 'rename table'));
  first.splice(renamed + 1, 0, ...refusePartitioned(plan, indent));
  const later: Part[] = [];
  if (building.length > 0) later.push(outside(building, finishing.length > 0 ? swap : [...swap, ...finalDrops]));
  if (finishing.length > 0) later.push(outside(finishing, finalDrops));
  const parts = isIdle
    ? later.map((part, index) => (index === 0 ? { ...part, steps: [...first, ...part.steps] } : part))
    : [{ steps: first }, ...later];
  return {
    parts: parts.map((part) => ({ ...part, steps: guardPart(part.steps, { ...part, indent, original: steps }) })),
  };
}
