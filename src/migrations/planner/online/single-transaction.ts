// Finds the migrations that could lose values if they were cut into several transactions.
import { mentionedColumns, same } from '../../definitions';
import type { Change } from '../../record-format';
import { columnKey, type Step } from '../migration-builder';
import { alterations, backfills, changesRows, isDestructive } from './step-kinds';

/** Anything but a constant or the default may read what is dropped, by way of a function or another table. */
function mayReadRows({ changes, sql }: Step): boolean {
  const update = sql.find((statement) => statement.startsWith('UPDATE ')) ?? '';
  const code = update.replace(/'[^']*'|\b(now|cast)\(/gi, '');
  return changes.some((change) => change.do === 'alter column') || /\bselect\b|\w\s*\(/i.test(code);
}

/** Why the migration must stay one transaction, if it must. */
export function reasonForOneTransaction(body: readonly Step[], finalDrops: readonly Step[]): string | undefined {
  if ([...body, ...finalDrops].some(({ changes }) => changes.some((change) => change.do.endsWith(' object')))) {
    return 'it also changes views, functions or other objects, which must never be missing or out of step with their tables';
  }
  if (body.some(isDestructive)) return 'a later failure could not bring back the values that it removes';
  const fills = backfills(body).map(({ step }) => step);
  const movesRows = (step: Step): boolean =>
    changesRows(step) && !fills.includes(step) && !step.sql.some((statement) => statement.startsWith('INSERT '));
  if (body.some(movesRows)) return 'rows that are written meanwhile would miss its change to the existing ones';
  const dropped = new Set(
    finalDrops
      .flatMap(({ changes }) => changes)
      .flatMap((change) => (change.do === 'drop column' ? [columnKey(change.table, change.column.name)] : [])),
  );
  const isSetAside = (change: Change): boolean =>
    change.do === 'rename column' && dropped.has(columnKey(change.table, change.to));
  if (body.some(({ changes }) => changes.some(isSetAside))) {
    return 'it gives away the name of a column that it drops, whose NOT NULL or keys would refuse writes meanwhile';
  }
  // An `alter column` that changes nothing marks a column that a `using` or `fill` reads.
  const readsDropped = alterations(body).some(({ table, from, to }) => {
    const sources = same(from, to) ? [from.name] : to.generated ? [] : mentionedColumns(from.generated);
    return sources.some((name) => dropped.has(columnKey(table, name)));
  });
  if (readsDropped || (finalDrops.some(isDestructive) && fills.some(mayReadRows))) {
    return 'it copies values and then drops what may be their source, so a write in between would be lost';
  }
  return undefined;
}
