// Tells what a finished step does, so that it can be moved to another transaction.
import type { StoredColumn, StoredConstraint, StoredName } from '../../record-format';
import { subjectReader } from '../locks/statement-subjects';
import type { Step } from '../migration-builder';

export interface ConstraintStep {
  readonly step: Step;
  readonly table: StoredName;
  readonly constraint: StoredConstraint;
}

export interface ColumnStep {
  readonly step: Step;
  readonly table: StoredName;
  readonly column: string;
}

export interface Alteration extends ColumnStep {
  readonly from: StoredColumn;
  readonly to: StoredColumn;
}

export function constraintSteps(steps: readonly Step[], action: 'add' | 'drop'): ConstraintStep[] {
  return steps.flatMap((step) =>
    step.changes.flatMap((change) =>
      change.do === `${action} constraint` && 'constraint' in change
        ? [{ step, table: change.table, constraint: change.constraint }]
        : [],
    ),
  );
}

export function alterations(steps: readonly Step[]): Alteration[] {
  return steps.flatMap((step) =>
    step.changes.flatMap((change) =>
      change.do === 'alter column'
        ? [{ step, table: change.table, column: change.to.name, from: change.from, to: change.to }]
        : [],
    ),
  );
}

const filled = subjectReader('UPDATE <table> SET <column> = ');

export function backfills(steps: readonly Step[]): ColumnStep[] {
  return steps.flatMap((step) => {
    const found = step.sql.map(filled).find(Boolean);
    return found?.column === undefined ? [] : [{ step, table: found.table, column: found.column }];
  });
}

export function changesRows({ sql }: Step): boolean {
  return sql.some((statement) => /^(UPDATE|DELETE|INSERT) /.test(statement));
}

export function isDestructive({ hazards = [] }: Step): boolean {
  return hazards.some(({ kind }) => kind === 'destructive');
}

/** A primary key, a unique key or a unique index. */
export function isKey(constraint: StoredConstraint): boolean {
  return constraint.kind === 'index' ? !!constraint.unique : /^(primary key|unique)$/.test(constraint.kind);
}

export function isPlainIndex(constraint: StoredConstraint): boolean {
  return constraint.kind === 'index' && !constraint.unique;
}

/** Before version 18, PostgreSQL adds no foreign key NOT VALID to a partitioned table. */
export function mayBeNotValid({ step, constraint }: ConstraintStep): boolean {
  return !step.isOnPartitioned || constraint.kind !== 'foreign key';
}

/** Cuts off the drops of columns, tables, enums and schemas that a migration ends with. */
export function splitAtFinalDrops(steps: readonly Step[]): [body: Step[], finalDrops: Step[]] {
  const builds = (step: Step): boolean => changesRows(step) || step.changes.some((each) => !/^drop /.test(each.do));
  const last = steps.findLastIndex(builds);
  const first = steps.findIndex(
    ({ changes }, index) => index > last && changes.some((change) => change.do !== 'drop constraint'),
  );
  if (first < 0) return [[...steps], []];
  const body = steps.slice(0, first);
  return [
    body.filter((step) => !step.guardsDrops),
    [...body.filter((step) => step.guardsDrops), ...steps.slice(first)],
  ];
}
