// The migration that is being planned, and the steps that it is made of.
import { type Column, displayName, keyOf } from '../../schema/model';
import { hashedName } from '../../schema/names/object-names';
import { quoteName, quoteQualified } from '../../schema/names/quoting';
import type { Diagnostic } from '../../syntax/diagnostic';
import type { Span } from '../../syntax/source';
import { nameOf } from '../definitions';
import type { DesiredState, DesiredTable } from '../desired-state';
import type { Change, Hazard, StoredColumn, StoredName } from '../record-format';
import { applyChange } from '../replay/apply-change';
import { existingColumn } from '../replay/columns';
import { withReuseCount } from '../replay/reused-names';
import { columnNamed, type DatabaseState, type EnumState, type TableState } from '../state';
import type { EnumPair } from './enums/enum-pairs';
import type { TablePair } from './renames/table-pairs';

export interface PlannedHazard extends Hazard {
  /** The declaration that causes it, while there is one. */
  readonly place?: Span;
  /** How to avoid it. A hazard that has one is also reported when the migration is written. */
  readonly remedy?: string;
}

/** The existing tables whose rows a step touches. */
export interface RowAccess {
  readonly reads?: readonly StoredName[];
  readonly writes?: StoredName;
  /** The written table may have no primary key at this point. */
  readonly isKeyless?: boolean;
  /** What a `fill` may read, as it is written there. */
  readonly mentions?: readonly string[];
  /** Hidden rows would do no harm, but the step must not trip over a guard that others need. */
  readonly isHarmless?: boolean;
}

/** Statements that belong together, and what they do to the state. Either may be empty. */
export interface Step {
  readonly changes: readonly Change[];
  readonly sql: readonly string[];
  readonly hazards?: readonly PlannedHazard[];
  /** A few words for the file's name. */
  readonly summary?: string;
  readonly rows?: RowAccess;
  /** It only protects what the templates do not know. */
  readonly isGuard?: boolean;
  /** A guard that belongs with the final drops, since it counts on the templates' own indexes being gone. */
  readonly guardsDrops?: boolean;
  /** What stands in for a guard that spans steps, when the migration is cut into several transactions. */
  readonly ifSplit?: (isMoved: (step: Step) => boolean) => Step[];
  /** The lock that an object's statement takes, which is in the user's words and so cannot be read. */
  readonly locks?: { readonly table: StoredName; readonly blocked: 'reads and writes' | 'writes' };
  /** It adds or drops a constraint of a table that the templates know to be partitioned. */
  readonly isOnPartitioned?: boolean;
  /** The extensions whose schemas it puts on the search path. */
  readonly findsExtensions?: readonly string[];
}

/** A column of the Schema whose table exists already. `desired` is its `declared` in the terms of the records. */
export interface ColumnPair {
  readonly pair: TablePair;
  readonly table: TableState;
  readonly desired: StoredColumn;
  readonly declared: Column;
  /** `schema.table.column`, for messages. */
  readonly label: string;
}

export function alterTable(table: TableState, action: string): string {
  return `ALTER TABLE ${quoteQualified(table)} ${action};`;
}

export function alterColumnSql(table: TableState, column: string, action: string): string {
  return alterTable(table, `ALTER COLUMN ${quoteName(column)} ${action}`);
}

export function columnChange(table: TableState, name: string, fields: Partial<StoredColumn>): Change {
  const from = existingColumn(table, name);
  return { do: 'alter column', table: nameOf(table), from, to: { ...from, ...fields } };
}

/** The column as the steps so far have left it. */
export function present({ table, desired }: ColumnPair): StoredColumn | undefined {
  return columnNamed(table, desired.name);
}

export function columnKey(table: StoredName, name: string): string {
  return `${keyOf(table)}\0${name}`;
}

function columnPairs(pair: TablePair): ColumnPair[] {
  return pair.desired.declared.columns.flatMap((declared, index) => {
    const desired = pair.desired.columns[index];
    const label = `${displayName(pair.desired)}.${declared.name}`;
    return desired ? [{ pair, table: pair.table, desired, declared, label }] : [];
  });
}

/**
 * Collects a migration's steps. Each is replayed as it is added, so the next one sees what the database will hold by
 * then, and a plan that the history could not replay is never written.
 */
export class MigrationBuilder {
  readonly steps: Step[] = [];
  readonly columns: readonly ColumnPair[];
  readonly newTables: readonly DesiredTable[];
  /** The tables and enums that this migration creates: they hold no rows, and no other branch knows them. */
  readonly created = new Set<TableState | EnumState | undefined>();
  /** The new tables that a database may have already. */
  readonly adopted = new Set<TableState | undefined>();
  /** The tables that have had a key or unique index dropped, which may have been their replica identity. */
  readonly lostKey = new Set<TableState>();
  /** The keys of the sequences that pass from a column's `ag` or `identity` to an object file, or the other way. */
  readonly passedSequences = new Set<string>();
  private readonly columnsByName: ReadonlyMap<string, ColumnPair>;
  private temporaries = 0;
  private defersNothing = false;

  constructor(
    readonly state: DatabaseState,
    readonly desired: DesiredState,
    readonly tables: readonly TablePair[],
    readonly enums: readonly EnumPair[],
    readonly indent: string,
    readonly diagnostics: Diagnostic[],
  ) {
    const existing = new Set(tables.map((pair) => pair.desired));
    this.newTables = [...desired.tables.values()].filter((table) => !existing.has(table));
    this.columns = tables.flatMap(columnPairs);
    this.columnsByName = new Map(this.columns.map((each) => [columnKey(each.pair.desired, each.desired.name), each]));
  }

  add(step: Step): void {
    const changes: Change[] = [];
    for (const planned of step.changes) {
      const change = withReuseCount(this.state, planned);
      applyChange(this.state, change);
      changes.push(change);
    }
    this.steps.push({ ...step, changes });
  }

  /** For a step that writes rows of `table`. A table with deferred checks still pending cannot be altered. */
  addRowChange(table: TableState, step: Step): void {
    if (!this.defersNothing) this.add({ changes: [], sql: ['SET CONSTRAINTS ALL IMMEDIATE;'] });
    this.defersNothing = true;
    const isKeyless = this.lostKey.has(table) || !table.constraints.some(({ kind }) => kind === 'primary key');
    this.add({ ...step, rows: { ...step.rows, writes: nameOf(table), isKeyless } });
  }

  /** A name that lasts only until the end of this migration. */
  temporaryName(stem: string): string {
    return hashedName(stem, String(this.temporaries++), '_tmp');
  }

  isPartitioned(table: TableState): boolean {
    return !!(table.partitionBy ?? this.desired.tables.get(keyOf(table))?.partitionBy);
  }

  columnOf(table: StoredName, name: string): ColumnPair | undefined {
    return this.columnsByName.get(columnKey(table, name));
  }

  enumOf(column: StoredColumn | undefined): EnumState | undefined {
    return column?.enum && this.state.enums.get(keyOf(column.enum));
  }
}
