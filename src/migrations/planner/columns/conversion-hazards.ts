// The marks of a conversion: what it may lose or fail on, and what it rewrites.
import { displayName } from '../../../schema/model';
import { quoteName } from '../../../schema/names/quoting';
import { columnsOf, expressionsOf, typedColumnsOf } from '../../definitions';
import type { StoredColumn } from '../../record-format';
import type { ColumnPair, PlannedHazard } from '../migration-builder';
import { type Cast, sizedTypeOf } from './casts';
import { rewriteOf, sortsAlike } from './rewrites';

/** A `using` to start from. One that only spells the conversion out says that its assumption holds. */
function usingRemedy(column: ColumnPair, { guess = '', compute, through = [] }: Cast): string {
  const name = quoteName(column.desired.name);
  const advice = 'Say how to convert with `using [..]`';
  if (column.declared.type.array || compute) return `${advice}.`;
  if (guess.startsWith('the time zone')) return `${advice}, as in \`using [${name} AT TIME ZONE 'UTC']\`.`;
  return `${advice}: \`using [${[name, ...through].join('::')}]\` accepts this.`;
}

export function hazardsOf(column: ColumnPair, cast: Cast, change: string, isCustom: boolean): PlannedHazard[] {
  const place = column.declared.span;
  const hazards: PlannedHazard[] = [];
  if (cast.loss) hazards.push({ kind: 'destructive', message: `${change} loses ${cast.loss}.`, place });
  else if (cast.guess && !isCustom) {
    const message = `${change} can alter its values: it assumes ${cast.guess}.`;
    hazards.push({ kind: 'destructive', message, place, remedy: usingRemedy(column, cast) });
  }
  if (cast.mayFail || isCustom) {
    hazards.push({ kind: 'may fail', message: `${change} fails on a row whose value does not convert or fit.` });
  }
  return hazards;
}

/** PostgreSQL keeps no index that has an expression or a condition. Those that mention the column are dropped first. */
function hasRebuiltIndex({ table, desired: { name } }: ColumnPair): boolean {
  return table.constraints.some(
    (each) => expressionsOf(each).length > 0 && columnsOf(each).includes(name) && !typedColumnsOf(each).includes(name),
  );
}

export function costOf(column: ColumnPair, current: StoredColumn, change: string, using?: string): PlannedHazard[] {
  const { desired, label, table } = column;
  const [from, to] = [sizedTypeOf(current), sizedTypeOf(desired)];
  const rewrite = rewriteOf(desired.name, from, to, using);
  const blocking = ', which blocks reads and writes meanwhile.';
  if (rewrite !== 'never') {
    const exception = rewrite === 'unless UTC' ? ", or only its indexes if the session's time zone is UTC" : '';
    return [{ kind: 'rewrite', message: `${change} rewrites ${displayName(table)}${exception}${blocking}` }];
  }
  if (current.collation !== desired.collation) {
    return [{ kind: 'lock', message: `The new collation of ${label} rebuilds its indexes${blocking}` }];
  }
  if (sortsAlike(from, to) && !hasRebuiltIndex(column)) return [];
  return [{ kind: 'lock', message: `${change} rebuilds its indexes${blocking}` }];
}
