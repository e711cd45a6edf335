// Decides which steps leave a migration's first transaction. A rule that is replaced goes in the transaction that
// brings in its successor, so it never lapses.
import { keyOf } from '../../../schema/model';
import { columnsOf, isKeyOn, isRelation, same, sameName } from '../../definitions';
import type { Change, StoredName } from '../../record-format';
import { companionsOf } from '../../state';
import { columnKey, type Step } from '../migration-builder';
import {
  type Alteration,
  alterations,
  backfills,
  type ColumnStep,
  type ConstraintStep,
  constraintSteps,
  isKey,
  isPlainIndex,
  mayBeNotValid,
} from './step-kinds';

export interface Schedule {
  /** Backfills that run in transactions of their own. */
  readonly fills: readonly ColumnStep[];
  /** SET NOT NULL by way of a check. */
  readonly tightened: readonly Alteration[];
  /** Indexes and keys that are built concurrently. */
  readonly built: readonly ConstraintStep[];
  /** Checks and foreign keys that are added NOT VALID in their place. */
  readonly early: readonly ConstraintStep[];
  /** Those that wait for a key or a backfill, and are added in the swap. */
  readonly late: readonly ConstraintStep[];
  /** Dropped in the swap: the short transaction that puts what was built in its place. */
  readonly replaced: readonly ConstraintStep[];
  /** DROP NOT NULL, which must wait for the old primary key to go. */
  readonly loosened: readonly Alteration[];
  /** Indexes that are dropped concurrently, after the swap. */
  readonly retired: readonly ConstraintStep[];
  isNewTable(table: StoredName): boolean;
}

function columnKeys(columns: readonly Omit<ColumnStep, 'step'>[]): Set<string> {
  return new Set(columns.map(({ table, column }) => columnKey(table, column)));
}

function touches({ table, constraint }: ConstraintStep, columns: ReadonlySet<string>): boolean {
  if (columnsOf(constraint).some((name) => columns.has(columnKey(table, name)))) return true;
  if (constraint.kind !== 'foreign key') return false;
  return constraint.targetColumns.some((name) => columns.has(columnKey(constraint.target, name)));
}

function restsOn({ constraint }: ConstraintStep, key: ConstraintStep): boolean {
  if (constraint.kind !== 'foreign key') return false;
  return sameName(constraint.target, key.table) && isKeyOn(key.constraint, constraint.targetColumns);
}

function succeeds(added: ConstraintStep, dropped: ConstraintStep): boolean {
  const [next, former] = [added.constraint, dropped.constraint];
  if (!sameName(added.table, dropped.table) || next.kind !== former.kind) return false;
  return next.name === former.name || columnsOf(next).some((name) => columnsOf(former).includes(name));
}

export function haveOneName(left: ConstraintStep, right: ConstraintStep): boolean {
  return sameName(left.table, right.table) && left.constraint.name === right.constraint.name;
}

/** Whether the change needs the dropped constraint's name for anything but its successor, or renames its table. */
function needsItGone(change: Change, { table, constraint }: ConstraintStep): boolean {
  const { name } = constraint;
  switch (change.do) {
    case 'add constraint': {
      const isAlike = isRelation(constraint)
        ? isRelation(change.constraint)
        : change.constraint.kind === constraint.kind;
      return change.constraint.name === name && !(isAlike && sameName(change.table, table));
    }
    case 'rename constraint':
      return change.to === name;
    case 'rename table':
      return sameName(change.table, table);
    case 'set logging':
      return constraint.kind === 'foreign key';
    case 'partition table':
      return sameName(change.table, table);
    case 'create table':
      return [change.table.name, ...companionsOf({ ...change, ...change.table })].includes(name);
    case 'add column':
      return change.column.sequence?.name === name;
    case 'alter column':
      return change.to.sequence?.name === name;
    default:
      return false;
  }
}

/** The drops that later steps cannot do without. */
function urgentDrops(body: readonly Step[], drops: readonly ConstraintStep[]): Set<ConstraintStep> {
  const isRetyped = ({ from, to }: Alteration): boolean =>
    from.type !== to.type || from.collation !== to.collation || !sameName(from.enum, to.enum);
  const rebuilt = body
    .flatMap(({ changes }) => changes)
    .flatMap((change) => (change.do === 'drop column' ? [{ table: change.table, column: change.column.name }] : []));
  const changing = columnKeys([...alterations(body).filter(isRetyped), ...rebuilt]);
  const filled = columnKeys(backfills(body));
  const isUrgent = (drop: ConstraintStep): boolean =>
    touches(drop, changing) ||
    (!isPlainIndex(drop.constraint) && touches(drop, filled)) ||
    body.slice(body.indexOf(drop.step)).some(({ changes }) => changes.some((change) => needsItGone(change, drop)));
  return new Set(drops.filter(isUrgent));
}

/** All or none, since one `fill` may read another's column. None when a step that stays needs the values. */
function movableFills(body: readonly Step[], stayingTables: ReadonlySet<string>): ColumnStep[] {
  const fills = backfills(body);
  const needsValues = ({ step, table }: ColumnStep): boolean =>
    stayingTables.has(keyOf(table)) ||
    body
      .slice(body.indexOf(step))
      .flatMap(({ changes }) => changes)
      .some((change) => {
        if (change.do === 'add column') return sameName(change.table, table);
        return change.do === 'alter column' && sameName(change.table, table) && changesSequence(change);
      });
  return fills.some(needsValues) ? [] : fills;
}

function changesSequence({ from, to }: Pick<Alteration, 'from' | 'to'>): boolean {
  return !same(from.sequence, to.sequence);
}

function tablesOf({ table, constraint }: ConstraintStep): string[] {
  return (constraint.kind === 'foreign key' ? [table, constraint.target] : [table]).map(keyOf);
}

/** `body` is the migration without its final drops. */
export function schedule(body: readonly Step[]): Schedule {
  const created = new Set(
    body.flatMap(({ changes }) => changes.flatMap((each) => (each.do === 'create table' ? [keyOf(each.table)] : []))),
  );
  const isNewTable = (table: StoredName): boolean => created.has(keyOf(table));
  const [adds, drops] = [constraintSteps(body, 'add'), constraintSteps(body, 'drop')];
  const urgent = urgentDrops(body, drops);
  const urgentRules = [...urgent].filter(({ constraint }) => !isPlainIndex(constraint));
  const keys = [...adds, ...drops].filter(({ table, constraint }) => isKey(constraint) && !isNewTable(table));
  const rules = adds.filter(({ constraint }) => !isRelation(constraint));
  const restored = rules.filter((add) => urgentRules.some((drop) => succeeds(add, drop)));

  // A table whose key, or a foreign key on it, must go at once gets all its keys in that same transaction.
  // So does a partitioned one, on which PostgreSQL builds and drops no index concurrently.
  const rekeyedAtOnce = new Set(
    keys
      .filter((key) => key.step.isOnPartitioned || urgent.has(key) || restored.some((add) => restsOn(add, key)))
      .map(({ table }) => keyOf(table)),
  );
  const isAtOnce = ({ table }: { table: StoredName }): boolean => rekeyedAtOnce.has(keyOf(table));
  const [keysAtOnce, movedKeys] = [keys.filter(isAtOnce), keys.filter((key) => !isAtOnce(key))];
  const fills = movableFills(body, new Set([...rekeyedAtOnce, ...urgentRules.flatMap(tablesOf)]));
  const filled = columnKeys(fills);

  const built = adds.filter(
    (add) =>
      movedKeys.includes(add) || (isPlainIndex(add.constraint) && !isNewTable(add.table) && !add.step.isOnPartitioned),
  );
  const late = rules.filter((add) => touches(add, filled) || movedKeys.some((key) => restsOn(add, key)));
  // Where a key gets new values, only a failure in the same transaction keeps the links to the old ones.
  const followsNewValues = (add: ConstraintStep): boolean =>
    restored.includes(add) && keysAtOnce.some((key) => urgent.has(key) && restsOn(add, key));
  const early = rules.filter(
    (add) => !late.includes(add) && !isNewTable(add.table) && mayBeNotValid(add) && !followsNewValues(add),
  );

  const staying = adds.filter((add) => !built.includes(add) && !late.includes(add));
  const waiting = drops.filter((drop) => {
    if (urgent.has(drop) || staying.some((add) => haveOneName(add, drop))) return false;
    if (isRelation(drop.constraint)) return !keysAtOnce.includes(drop) && !drop.step.isOnPartitioned;
    return late.some((add) => succeeds(add, drop)) && !keysAtOnce.some((key) => restsOn(drop, key));
  });
  // A new foreign key would attach itself to the old index, if that were still there.
  const retired = waiting.filter((drop) => drop.constraint.kind === 'index' && !late.some((add) => restsOn(add, drop)));
  const replaced = waiting.filter((drop) => !retired.includes(drop));

  const altered = alterations(body);
  const numbered = columnKeys(altered.filter((each) => changesSequence(each) && each.to.sequence?.kind !== 'serial'));
  const tightened = altered.filter(
    (each) =>
      each.from.nullable && !each.to.nullable && !isAtOnce(each) && !numbered.has(columnKey(each.table, each.column)),
  );
  const loosened = altered.filter(
    (each) =>
      !each.from.nullable &&
      each.to.nullable &&
      replaced.some((drop) => drop.constraint.kind === 'primary key' && touches(drop, columnKeys([each]))),
  );
  return { fills, tightened, built, early, late, replaced, loosened, retired, isNewTable };
}
