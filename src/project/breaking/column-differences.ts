// What has become of one column that the base's code knows, and which uses of it fail.
import { isFilledWhenUnset } from '../../csharp/models/model-members';
import { typeLabel } from '../../migrations/definitions';
import { parseType } from '../../migrations/planner/columns/casts';
import type { StoredColumn } from '../../migrations/record-format';
import { type Column, displayName, type Table } from '../../schema/model';
import type { Deploy, Difference } from './differences';
import { enumDifferences, goneEnum } from './enum-differences';
import type { TableUse } from './table-uses';
import { canCompare, canCopyBinary, canRead, canWrite, wireOf } from './wire-rules';

type Role = 'reads' | 'readsBack' | 'writes' | 'copies' | 'compares' | 'supplies' | 'castsTo';

/** A column of the base's code, with what the records say of it before and after the migrations. */
export interface KeptColumn {
  readonly table: Table;
  readonly column: Column;
  readonly was: StoredColumn;
  readonly now: StoredColumn;
}

function has(use: TableUse, column: Column, ...roles: readonly Role[]): boolean {
  return roles.some((role) => use[role]?.includes(column));
}

/** Whether it can meet a value there that it could not have written itself. */
function readsAnyValue(use: TableUse, column: Column): boolean {
  return has(use, column, 'reads') && (use.isRange === true || !has(use, column, 'compares'));
}

export function touches(use: TableUse, column: Column): boolean {
  return has(use, column, 'reads', 'readsBack', 'writes', 'copies', 'compares');
}

/** An INSERT must give it a value. */
export function isRequired({ nullable, default: value, sequence, generated }: StoredColumn): boolean {
  return !nullable && value === undefined && !sequence && !generated;
}

function retyping({ column, now }: KeptColumn, deploy: Deploy): Difference['breaks'] {
  const wire = wireOf(column.type, deploy.scope);
  const { name, isArray } = parseType(now.base ?? now.type);
  const type = { name, array: isArray };
  const isBinary = ({ copies = [] }: TableUse): boolean =>
    copies.every((each) => wireOf(each.type, deploy.scope).hasBinaryForm);
  return (use) =>
    (has(use, column, 'reads', 'readsBack') && !canRead(wire, type)) ||
    (has(use, column, 'writes') && !canWrite(wire, type)) ||
    (has(use, column, 'compares') && !canCompare(wire, type)) ||
    (has(use, column, 'copies') && !(isBinary(use) ? canCopyBinary : canWrite)(wire, type));
}

function ofEnum({ column, now }: KeptColumn, deploy: Deploy): Difference[] {
  const { value } = column.type;
  if (value.kind !== 'enum') return [];
  const gone = goneEnum(value.enum, deploy);
  return [
    ...(gone ? [{ ...gone, breaks: (use: TableUse): boolean => has(use, column, 'castsTo') }] : []),
    ...(now.enum ? enumDifferences(value.enum, now.enum, deploy) : []).map((difference): Difference => {
      const breaks = (use: TableUse): boolean =>
        (difference.breaksReading && readsAnyValue(use, column)) ||
        (difference.breaksStoring && has(use, column, 'writes', 'copies')) ||
        (difference.breaksComparing && has(use, column, 'compares'));
      return { ...difference, breaks };
    }),
  ];
}

export function columnDifferences(kept: KeptColumn, deploy: Deploy): Difference[] {
  const { table, column, was, now } = kept;
  const label = `${displayName(table)}.${column.name}`;
  const found = ofEnum(kept, deploy);
  const add = (step: string, breaks: Difference['breaks']): void => {
    found.push({ step, owner: table, part: column.name, breaks });
  };
  const leavesOut = (use: TableUse): boolean => use.supplies !== undefined && !has(use, column, 'supplies');

  if (was.type !== now.type || was.base !== now.base)
    add(`Changing ${label} from ${typeLabel(was)} to ${typeLabel(now)}`, retyping(kept, deploy));
  if (now.generated && !was.generated) add(`Making ${label} generated`, (use) => has(use, column, 'writes', 'copies'));
  else if (now.sequence?.kind === 'identity always' && was.sequence?.kind !== 'identity always') {
    // COPY writes such a column as it is.
    add(`Making ${label} an identity that is always generated`, (use) => has(use, column, 'writes'));
  } else if (was.nullable && !now.nullable) {
    add(
      `Making ${label} NOT NULL`,
      (use) => has(use, column, 'writes', 'copies') || (leavesOut(use) && isRequired(now)),
    );
  } else if (isRequired(now) && !isRequired(was)) {
    add(was.generated ? `No longer generating ${label}` : `Taking the default from ${label}`, leavesOut);
  }
  if (now.nullable && !was.nullable) {
    const staysNull = (isFilledWhenUnset(column) || !!was.generated) && isRequired({ ...now, nullable: undefined });
    add(
      `Allowing NULL in ${label}`,
      (use) => readsAnyValue(use, column) || (staysNull && has(use, column, 'readsBack')),
    );
  }
  return found;
}
