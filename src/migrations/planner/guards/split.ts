// Guards for a migration that is cut into several transactions. Nothing that a guard saves outlives its own.
import { guardedMark } from '../../guarded-mark';
import type { Step } from '../migration-builder';
import { extensionPath, usedExtensions } from './extension-path';
import { guardRows, needsRowGuards } from './rows';

/** Tells `apply` that the file has guards of its own, so that one which is taken out stays out. */
export function withGuardedMark(steps: readonly Step[]): Step[] {
  const first = steps.find(({ isGuard }) => isGuard);
  return steps.map((step) => {
    if (!step.isGuard) return step;
    const sql = step.sql.filter((statement) => statement !== guardedMark);
    return { ...step, sql: step === first ? [guardedMark, ...sql] : sql };
  });
}

/** `isMoved` tells the steps that add a constraint in a later transaction than the first. */
export function guardsForSplit(steps: readonly Step[], isMoved: (step: Step) => boolean): Step[] {
  return steps.flatMap((step) => step.ifSplit?.(isMoved) ?? step);
}

interface PartContext {
  readonly indent: string;
  readonly outsideTransaction?: boolean;
  /** The whole migration. */
  readonly original: readonly Step[];
}

function guardEachTransaction(steps: readonly Step[], indent: string): Step[] {
  const guarded: Step[] = [];
  let open: Step[] | undefined;
  for (const step of steps) {
    if (step.sql[0] === 'COMMIT;') {
      guarded.push(...guardRows(open ?? [], indent), step);
      open = undefined;
    } else if (open) open.push(step);
    else if (needsRowGuards(step)) {
      guarded.push({ changes: [], sql: ['BEGIN;'] }, ...guardRows([step], indent), { changes: [], sql: ['COMMIT;'] });
    } else guarded.push(step);
    if (step.sql[0] === 'BEGIN;') open = [];
  }
  return guarded;
}

/** For the finished steps of one file. */
export function guardPart(steps: readonly Step[], { indent, outsideTransaction, original }: PartContext): Step[] {
  if (!outsideTransaction) return withGuardedMark(guardRows(steps, indent));
  const guarded = guardEachTransaction(
    steps.filter(({ findsExtensions }) => !findsExtensions),
    indent,
  );
  const extensions = original.flatMap(({ findsExtensions = [] }) => findsExtensions);
  // CREATE INDEX CONCURRENTLY has no transaction that a setting could be local to.
  const needed = extensions.filter((name) => name !== 'uuid-ossp' || usedExtensions(steps, [name]).length > 0);
  if (needed.length === 0) return withGuardedMark(guarded);
  const reset: Step = { changes: [], sql: ['RESET search_path;'] };
  return withGuardedMark([extensionPath(indent, needed, 'session'), ...guarded, reset]);
}
