// Matches each table and column of the Schema with the existing one that it is.
import { type Column, type FlagSet, keyOf } from '../../../schema/model';
import type { Diagnostic } from '../../../syntax/diagnostic';
import { sameName } from '../../definitions';
import type { DesiredState, DesiredTable } from '../../desired-state';
import type { StoredName } from '../../record-format';
import { columnNamed, type DatabaseState, type TableState } from '../../state';
import { findFormer, pairUp, qualifiedCandidates } from './former-names';

export interface TablePair {
  readonly desired: DesiredTable;
  readonly table: TableState;
  /** The present name of each desired column, unless it is new. */
  readonly origins: ReadonlyMap<string, string>;
}

/** A junction table is usually named after its owner and its flags; otherwise a note says which flags it holds. */
export function flagSetInName(junction: StoredName, owner: StoredName): string | undefined {
  return junction.name.startsWith(`${owner.name}_`) ? junction.name.slice(owner.name.length + 1) : undefined;
}

function pairColumns(table: TableState, { declared }: DesiredTable, diagnostics: Diagnostic[]): Map<string, string> {
  const isAsBefore = (column: Column, index: number): boolean =>
    !column.was && !column.generated && column.name === table.columns[index]?.name;
  if (declared.columns.every(isAsBefore)) return new Map(declared.columns.map(({ name }) => [name, name]));
  const pairs = pairUp(
    declared.columns,
    {
      was: ({ was }) => was,
      namesake: ({ name }) => columnNamed(table, name),
      former: (written) => findFormer(table.columns, written),
      noted: ({ name }) => table.notes?.get(name)?.was,
    },
    diagnostics,
  );
  // A stored column cannot become a generated one: it is dropped, with all that this takes.
  const kept = [...pairs].filter(([column, origin]) => !column.generated || origin.generated);
  return new Map(kept.map(([column, origin]) => [column.name, origin.name]));
}

/** A junction table's columns are named after the owner, its key and the enum, and follow their renames. */
function pairJunctionColumns(table: TableState, flags: FlagSet, owner: TablePair): Map<string, string> | undefined {
  const key = table.constraints.find((each) => each.kind === 'foreign key' && sameName(each.target, owner.table));
  if (key?.kind !== 'foreign key') return undefined;
  const origins = new Map<string, string>();
  for (const [index, name] of flags.ownerColumns.entries()) {
    const ownerColumn = owner.origins.get(owner.desired.declared.primaryKey?.columns[index] ?? '');
    const origin = key.columns[key.targetColumns.indexOf(ownerColumn ?? '')];
    if (origin) origins.set(name, origin);
  }
  const value = table.columns.find((column) => column.enum && !key.columns.includes(column.name));
  return value && origins.set(flags.valueColumn, value.name);
}

class TablePairing {
  readonly pairs = new Map<DesiredTable, TablePair>();
  private readonly taken = new Set<TableState>();

  constructor(
    private readonly state: DatabaseState,
    private readonly desired: DesiredState,
    private readonly diagnostics: Diagnostic[],
  ) {}

  pairByName(tables: readonly DesiredTable[], defaultSchema: string): void {
    const free = (name: StoredName): TableState[] => {
      const table = this.state.tables.get(keyOf(name));
      return table && !this.taken.has(table) ? [table] : [];
    };
    const former = (written: string, { schema, declared }: DesiredTable): TableState | undefined => {
      const styled = written === declared.was?.written ? declared.was.styled : undefined;
      const names = [written, ...(styled ? [styled] : [])].flatMap((each) =>
        qualifiedCandidates(each, [schema, defaultSchema]),
      );
      const [type] = names.flatMap((name) => this.state.enums.get(keyOf(name)) ?? []);
      // An enum's `was` that names an enum without a table does not mean a table that happens to share the name.
      return declared.role.kind === 'lookup' && type && type.stored !== 'table' ? undefined : names.flatMap(free)[0];
    };
    const found = pairUp(
      tables,
      {
        was: ({ declared }) => declared.was,
        namesake: (desired) => free(desired)[0],
        former,
        noted: (table) => table.notes?.get('')?.was,
      },
      this.diagnostics,
    );
    for (const [desired, table] of found) this.add(desired, table);
  }

  pairJunctions(owner: TablePair): void {
    const referrers = new Set(this.state.referencesTo(owner.table).map(({ table }) => table));
    const junctions = [...referrers]
      .filter((table) => !this.taken.has(table))
      .map((table) => ({ table, name: table.notes?.get('')?.flagSet ?? flagSetInName(table, owner.table) ?? '' }));
    const found = pairUp(
      owner.desired.declared.flags,
      {
        was: ({ was }) => was,
        namesake: (flags) => junctions.find(({ name }) => name === flags.name),
        former: (written) => findFormer(junctions, written),
        noted: ({ table }) => table.notes?.get('')?.was,
      },
      this.diagnostics,
    );
    for (const [flags, { table }] of found) {
      const desired = this.desired.tables.get(keyOf(flags.junction));
      if (desired) this.add(desired, table, pairJunctionColumns(table, flags, owner));
    }
  }

  /** Its name is that of a junction table whose owner has since taken another name: those rows are not this one's. */
  hasAnothersName(junction: DesiredTable): boolean {
    const { role } = junction.declared;
    const namesake = this.state.tables.get(keyOf(junction));
    if (role.kind !== 'junction' || !namesake) return false;
    return [...this.pairs.values()].some(
      ({ table, desired }) =>
        sameName(table, role.owner) &&
        !sameName(desired, role.owner) &&
        this.state.referencesTo(table).some((referrer) => referrer.table === namesake),
    );
  }

  private add(desired: DesiredTable, table: TableState, origins = pairColumns(table, desired, this.diagnostics)): void {
    this.taken.add(table);
    this.pairs.set(desired, { desired, table, origins });
  }
}

/** The desired tables that exist already, in the Schema's order. */
export function pairTables(
  state: DatabaseState,
  desired: DesiredState,
  defaultSchema: string,
  diagnostics: Diagnostic[],
): TablePair[] {
  const pairing = new TablePairing(state, desired, diagnostics);
  const tables = [...desired.tables.values()];
  const isJunction = ({ declared }: DesiredTable): boolean => declared.role.kind === 'junction';
  pairing.pairByName(
    tables.filter((table) => !isJunction(table)),
    defaultSchema,
  );
  for (const owner of [...pairing.pairs.values()]) {
    if (owner.desired.declared.flags.length > 0) pairing.pairJunctions(owner);
  }
  pairing.pairByName(
    tables.filter((table) => isJunction(table) && !pairing.pairs.has(table) && !pairing.hasAnothersName(table)),
    defaultSchema,
  );
  return tables.flatMap((table) => pairing.pairs.get(table) ?? []);
}
