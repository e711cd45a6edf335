// Makes each LOCK and REWRITE mark say what is blocked while its step runs. A lock lasts until its transaction ends, so
// that depends on the steps before it.
import { displayName, keyOf } from '../../../schema/model';
import type { StoredName } from '../../record-format';
import { setting } from '../guards/blocks';
import { needsRowGuards } from '../guards/rows';
import type { PlannedHazard, Step } from '../migration-builder';
import { subjectReader } from './statement-subjects';

type Blocked = 'reads and writes' | 'writes';

const altered = subjectReader('(?:ALTER|DROP) TABLE <table>');
const lightlyAltered = subjectReader('ALTER TABLE <table> VALIDATE CONSTRAINT ');
const referring = subjectReader('ALTER TABLE <table> ADD CONSTRAINT <name> FOREIGN KEY ');
const indexed = subjectReader('CREATE (?:UNIQUE )?INDEX <name> ON <table>');
const updated = subjectReader('(?:UPDATE|DELETE FROM) <table>');
const searched = subjectReader(String.raw`DO \$\w*\$ BEGIN\s+IF EXISTS \(SELECT FROM <table> AS stored`);

/** The table locks that one transaction holds against the application. */
class HeldLocks {
  private readonly held = new Map<string, { table: StoredName; blocked: Blocked }>();
  /** Nobody else sees these until the transaction ends. */
  private readonly created = new Set<string>();

  /** The guards lock these only where they find something to suspend. */
  private readonly guarded = new Map<string, { table: StoredName; isWritten: boolean }>();

  /** The guards start before the first step that needs them, for all the steps up to the last. */
  addGuards(steps: readonly Step[]): void {
    const accesses = steps.slice(0, steps.findLastIndex(needsRowGuards) + 1).flatMap(({ rows }) => rows ?? []);
    for (const table of accesses.flatMap(({ reads = [] }) => reads))
      this.guarded.set(keyOf(table), { table, isWritten: false });
    for (const table of accesses.flatMap(({ writes }) => writes ?? []))
      this.guarded.set(keyOf(table), { table, isWritten: true });
  }

  private take(table: StoredName | undefined, blocked: Blocked): void {
    if (!table || this.created.has(keyOf(table))) return;
    if (blocked === 'reads and writes' || !this.held.has(keyOf(table))) this.held.set(keyOf(table), { table, blocked });
  }

  add({ sql, changes, locks }: Step): void {
    if (locks) this.take(locks.table, locks.blocked);
    for (const change of changes) if (change.do === 'create table') this.created.add(keyOf(change.table));
    for (const statement of sql) {
      const shared = referring(statement) ?? indexed(statement);
      if (shared) this.take(shared.table, 'writes');
      else if (!lightlyAltered(statement)) this.take(altered(statement)?.table, 'reads and writes');
    }
    for (const change of changes) {
      if (change.do === 'rename table') {
        this.held.delete(keyOf(change.table));
        this.take(change.to, 'reads and writes');
      }
      if (change.do !== 'add constraint' && change.do !== 'drop constraint') continue;
      const blocked = change.do === 'add constraint' ? 'writes' : 'reads and writes';
      this.take(change.table, blocked);
      if (change.constraint.kind === 'foreign key') this.take(change.constraint.target, blocked);
    }
  }

  /** As in `reads and writes of public.a, public.b; writes to public.c`, or '' when it holds none. */
  describe(): string {
    const list = (opening: string, wanted: Blocked): string[] => {
      const tables = [...this.held.values()].filter(({ blocked }) => blocked === wanted);
      const names = tables.map(({ table }) => displayName(table)).sort();
      return names.length > 0 ? [`${opening} ${names.join(', ')}`] : [];
    };
    return [...list('reads and writes of', 'reads and writes'), ...list('writes to', 'writes')].join('; ');
  }

  /** A sentence for each condition under which the guards block more. */
  describeGuards(): string[] {
    const open = [...this.guarded.values()].filter(
      ({ table }) => !this.created.has(keyOf(table)) && this.held.get(keyOf(table))?.blocked !== 'reads and writes',
    );
    const sentence = (condition: string, tables: typeof open): string[] => {
      const names = tables.map(({ table }) => displayName(table)).sort();
      return names.length > 0 ? [`Blocked if it ${condition}: ${names.join(', ')}.`] : [];
    };
    const written = open.filter(({ isWritten }) => isWritten);
    return [
      ...sentence('forces row security', open),
      ...sentence('has triggers or rules, or is published without a key', written),
    ];
  }
}

export function isSlow({ kind }: PlannedHazard): boolean {
  return kind === 'lock' || kind === 'rewrite';
}

/** A step that takes no lock of its own still holds up the application by scanning under earlier ones. */
function unmarkedScan({ sql }: Step): PlannedHazard[] {
  const table = sql.map((statement) => (searched(statement) ?? updated(statement))?.table).find(Boolean);
  return table ? [{ kind: 'lock', message: `This scans ${displayName(table)}.` }] : [];
}

function marked(step: Step, locks: HeldLocks): Step {
  const own = step.hazards ?? [];
  const scan = own.some(isSlow) ? [] : unmarkedScan(step);
  const blocked = locks.describe();
  // With no lock held there is no mark, but the guards may hold one.
  if (step.sql.some(lightlyAltered) || (scan.length > 0 && !blocked)) {
    return {
      ...step,
      sql: [...locks.describeGuards().map((text) => `-- ${text.replace(/\p{Cc}/gu, ' ')}`), ...step.sql],
    };
  }
  if (scan.length === 0 && !own.some(isSlow)) return step;
  const ending = [`. Blocked meanwhile: ${blocked || 'only writes to those rows'}.`, ...locks.describeGuards()].join(
    ' ',
  );
  const hazards = [...own, ...scan].map((hazard) =>
    isSlow(hazard)
      ? { ...hazard, message: hazard.message.replace(/(, which blocks [a-z ]+ meanwhile)?\.$/, () => ending) }
      : hazard,
  );
  return { ...step, hazards };
}

function startsRowGuards({ isGuard, sql }: Step): boolean {
  return !!isGuard && sql.some((statement) => statement.includes(`set_config('${setting('undo')}'`));
}

/** For the steps of one file. One that runs outside a transaction has its slow steps between BEGIN and COMMIT. */
export function withLockMarks(steps: readonly Step[]): Step[] {
  let locks = new HeldLocks();
  let isGuarded = false;
  return steps.map((step, index) => {
    if (step.sql[0] === 'BEGIN;' || step.sql[0] === 'COMMIT;') [locks, isGuarded] = [new HeldLocks(), false];
    if (!isGuarded && startsRowGuards(step)) {
      const end = steps.findIndex(({ sql }, later) => later > index && sql[0] === 'COMMIT;');
      locks.addGuards(steps.slice(index, end < 0 ? undefined : end));
      isGuarded = true;
    }
    locks.add(step);
    return marked(step, locks);
  });
}
