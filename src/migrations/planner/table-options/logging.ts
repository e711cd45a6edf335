// The steps that make tables logged or unlogged. At no point may a logged table point at an unlogged one.
import { creationOrder } from '../../../postgres/creation-order';
import { displayName } from '../../../schema/model';
import { nameOf } from '../../definitions';
import type { Reference, TableState } from '../../state';
import { alterTable, type MigrationBuilder, type PlannedHazard } from '../migration-builder';
import type { TablePair } from '../renames/table-pairs';

/** Each after those that it points at, but for cycles. */
function changingTables({ tables }: MigrationBuilder): TablePair[] {
  const changing = tables.filter(({ table, desired }) => table.unlogged !== desired.unlogged);
  const pairs = new Map(changing.map((pair) => [pair.desired.declared, pair]));
  return creationOrder([...pairs.keys()]).flatMap((declared) => pairs.get(declared) ?? []);
}

/** Those that no order gets round: they close a cycle, or belong to a table that is dropped only at the end. */
export function keysInTheWayOfLogging(migration: MigrationBuilder): Reference[] {
  const kept = new Set(migration.tables.map(({ table }) => table));
  const earlier = new Set<TableState>();
  return changingTables(migration).flatMap(({ table }) => {
    const references = migration.state.referencesTo(table);
    const inTheWay = references.filter(({ table: referrer }) => !kept.has(referrer) || earlier.has(referrer));
    earlier.add(table);
    return inTheWay;
  });
}

function hazardsOf({ desired }: TablePair): PlannedHazard[] {
  const change = `Making ${displayName(desired)} ${desired.unlogged ? 'unlogged' : 'logged'}`;
  const rewrite: PlannedHazard = {
    kind: 'rewrite',
    message: `${change} rewrites it, which blocks reads and writes meanwhile.`,
  };
  if (!desired.unlogged) return [rewrite];
  const message = `${change} fails if it is published, or if a logged table outside the templates points at it. From then on a crash empties it, and no standby has its rows.`;
  const remedy = 'Keep `unlogged` only for rows that can be made again.';
  return [rewrite, { kind: 'may fail', message, place: desired.declared.span, remedy }];
}

/** Call it between dropping and adding foreign keys. */
export function changeLogging(migration: MigrationBuilder): void {
  const targetsFirst = changingTables(migration);
  const logged = targetsFirst.filter(({ desired }) => !desired.unlogged);
  const unlogged = targetsFirst.filter(({ desired }) => desired.unlogged).reverse();
  for (const pair of [...logged, ...unlogged]) {
    const { table, desired } = pair;
    const word = desired.unlogged ? 'unlogged' : 'logged';
    migration.add({
      changes: [{ do: 'set logging', table: nameOf(table), unlogged: desired.unlogged }],
      sql: [alterTable(table, `SET ${word.toUpperCase()}`)],
      hazards: hazardsOf(pair),
      summary: `make ${table.name} ${word}`,
    });
  }
}
