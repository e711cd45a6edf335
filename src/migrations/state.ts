// What a database holds after some of the migration records have been replayed.
import { keyOf } from '../schema/model';
import { isRelation, same, sameName } from './definitions';
import type { Note, StoredColumn, StoredConstraint, StoredForeignKey, StoredMember, StoredName } from './record-format';
import type { StoredObject } from './record-objects';

/** A rename changes a table or enum in place, so it keeps its identity. Its parts are replaced, never changed. */
interface Owner extends StoredName {
  comment?: string;
  /** By column or member; its own note is under ''. */
  notes?: Map<string, Note>;
}

export interface TableState extends Owner {
  columns: StoredColumn[];
  constraints: StoredConstraint[];
  partitionBy?: string[];
  unlogged?: true;
  /** How often each column name has been given up, by a rename or a drop. */
  vacated?: Map<string, number>;
  /** The columns that it was not created with. */
  added?: Set<string>;
}

export interface EnumState extends Owner {
  readonly stored: 'integer' | 'native' | 'table';
  members: StoredMember[];
}

/** What a database holds, as far as migrations are concerned. */
export interface Contents {
  readonly schemas: ReadonlySet<string>;
  readonly extensions: ReadonlySet<string>;
  readonly tables: ReadonlyMap<string, TableState>;
  readonly enums: ReadonlyMap<string, EnumState>;
}

export interface Reference {
  readonly table: TableState;
  readonly foreignKey: StoredForeignKey;
}

export function columnNamed(table: TableState, name: string): StoredColumn | undefined {
  return table.columns.find((column) => column.name === name);
}

/** An index and a check of one table may share a name; a key is in the way of both. */
export function constraintInTheWay(table: TableState, desired: StoredConstraint): StoredConstraint | undefined {
  if (desired.kind === 'index') return undefined;
  return table.constraints.find(({ name, kind }) => name === desired.name && kind !== 'index');
}

/** The table's indexes and sequences, which share its schema's namespace and move with it. */
export function companionsOf(table: TableState): string[] {
  const names = table.constraints.filter(isRelation).map(({ name }) => name);
  for (const { sequence } of table.columns) if (sequence) names.push(sequence.name);
  return names;
}

/** A database after some migrations, with the look-ups that keep a replay linear. */
export class DatabaseState implements Contents {
  readonly schemas = new Set<string>();
  readonly extensions = new Set<string>();
  readonly tables = new Map<string, TableState>();
  readonly enums = new Map<string, EnumState>();
  /** By key. */
  readonly objects = new Map<string, StoredObject>();
  /** The table that is, or owns, each table, index and sequence. */
  readonly relations = new Map<string, TableState>();
  /** The tables that the history has let go of, as they were then, but for the names of their enums and targets. */
  readonly released = new Map<string, TableState>();
  /** The names, with `*` for any text, of what has been unmanaged. A database may hold it without our making it. */
  readonly onceUnmanaged = new Map<string, StoredName>();
  /** How often each table name has been given up. */
  readonly vacated = new Map<string, number>();
  /** The tables that have, or once had, a foreign key to a table or a column of an enum of each name. */
  private readonly dependents = new Map<string, Set<TableState>>();

  addDependent(name: StoredName, table: TableState): void {
    const key = keyOf(name);
    this.dependents.set(key, (this.dependents.get(key) ?? new Set()).add(table));
  }

  dependentsOf(name: StoredName): TableState[] {
    return [...(this.dependents.get(keyOf(name)) ?? [])].filter((table) => this.tables.get(keyOf(table)) === table);
  }

  referencesTo(target: StoredName): Reference[] {
    return this.dependentsOf(target).flatMap((table) =>
      table.constraints.flatMap((foreignKey) =>
        foreignKey.kind === 'foreign key' && sameName(foreignKey.target, target) ? [{ table, foreignKey }] : [],
      ),
    );
  }

  /** A table has a row type, so tables and native enums cannot share a name. */
  nativeEnum(name: StoredName): EnumState | undefined {
    const found = this.enums.get(keyOf(name));
    return found?.stored === 'native' ? found : undefined;
  }
}

/** In any order. */
function sameItems<Item extends { name: string }>(left: readonly Item[], right: readonly Item[]): boolean {
  if (left.length !== right.length) return false;
  return left.every((item, index) => {
    const isIt = (other: Item | undefined): boolean => other?.name === item.name && same(item, other);
    return isIt(right[index]) || right.some(isIt);
  });
}

function sameTable(left: TableState, right: TableState | undefined): boolean {
  if (!right || left.comment !== right.comment) return false;
  if (left.unlogged !== right.unlogged || !same(left.partitionBy, right.partitionBy)) return false;
  return sameItems(left.columns, right.columns) && sameItems(left.constraints, right.constraints);
}

function sameEnum(left: EnumState, right: EnumState | undefined): boolean {
  if (left.stored !== right?.stored || left.comment !== right.comment) return false;
  return left.stored === 'native' ? same(left.members, right.members) : sameItems(left.members, right.members);
}

/** The first table, enum, schema or extension that differs. Notes and the order of columns make no difference. */
export function firstDifference(left: Contents, right: Contents): StoredName | string | undefined {
  for (const [key, table] of left.tables) if (!sameTable(table, right.tables.get(key))) return table;
  for (const [key, table] of right.tables) if (!left.tables.has(key)) return table;
  for (const [key, type] of left.enums) if (!sameEnum(type, right.enums.get(key))) return type;
  for (const [key, type] of right.enums) if (!left.enums.has(key)) return type;
  const onlyIn = (one: Contents, other: Contents): string | undefined =>
    [...one.schemas].find((name) => !other.schemas.has(name)) ??
    [...one.extensions].find((name) => !other.extensions.has(name));
  return onlyIn(left, right) ?? onlyIn(right, left);
}
