// The names in a model class, and the members that track whether a property with a database default was assigned.
import type { Column, Table } from '../../schema/model';
import { lowerFirst } from '../escaping';
import { NamePool } from '../name-pool';

/** The members behind a property that remembers whether it was assigned. */
export interface Tracking {
  readonly valueField: string;
  readonly flagField: string;
  readonly isSetMethod: string;
}

export interface ModelMembers {
  /** The class's own name and those of its members. */
  readonly names: NamePool;
  readonly tracked: ReadonlyMap<Column, Tracking>;
}

/** What every class inherits. */
export const objectMembers: ReadonlySet<string> = new Set([
  'Equals',
  'GetHashCode',
  'GetType',
  'MemberwiseClone',
  'ReferenceEquals',
  'ToString',
]);

/** Types whose C# default nobody means to store, so that it can stand for "unset". */
const blankByDefault: ReadonlySet<string> = new Set(['Guid', 'DateTime', 'DateTimeOffset', 'DateOnly']);

/** The database fills the column while its property is unset. */
export function isFilledWhenUnset(column: Column): boolean {
  return column.sequence !== undefined || column.default?.kind === 'computed';
}

/** `false`, `0`, `""` and null are values like any other, so only an assignment can tell them from "unset". */
function needsTracking({ default: columnDefault, sequence, nullable, type }: Column): boolean {
  if (sequence || columnDefault?.kind !== 'computed') return false;
  return nullable || type.array || type.value.kind !== 'scalar' || !blankByDefault.has(type.value.scalar);
}

export function modelMembers(table: Table): ModelMembers {
  const names = new NamePool([
    table.className,
    ...[...table.columns, ...table.ignored].map(({ property }) => property),
  ]);
  const tracked = new Map<Column, Tracking>();
  for (const column of table.columns.filter(needsTracking)) {
    const field = `_${lowerFirst(column.property)}`;
    tracked.set(column, {
      valueField: names.claim(field),
      flagField: names.claim(`${field}IsSet`),
      isSetMethod: names.claim(`${column.property}IsSet`),
    });
  }
  return { names, tracked };
}
