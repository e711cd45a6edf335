// Makes each LOCK and REWRITE mark say what is blocked while its step runs. A lock lasts until its transaction ends, so
// that depends on the steps before it.
import { displayName, keyOf } from '../../../schema/model';
import type { StoredName } from '../../record-format';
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

  private take(table: StoredName | undefined, blocked: Blocked): void {
    if (!table || this.created.has(keyOf(table))) return;
    if (blocked === 'reads and writes' || !this.held.has(keyOf(table))) this.held.set(keyOf(table), { table, blocked });
  }

  add({ sql, changes }: Step): void {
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
  if (scan.length === 0 && !own.some(isSlow)) return step;
  const blocked = locks.describe();
  const ending = `. Blocked meanwhile: ${blocked || 'only writes to those rows'}.`;
  const hazards = [...own, ...(blocked ? scan : [])].map((hazard) =>
    isSlow(hazard)
      ? { ...hazard, message: hazard.message.replace(/(, which blocks [a-z ]+ meanwhile)?\.$/, () => ending) }
      : hazard,
  );
  return { ...step, hazards };
}

/** For the steps of one file. One that runs outside a transaction has its slow steps between BEGIN and COMMIT. */
export function withLockMarks(steps: readonly Step[]): Step[] {
  let locks = new HeldLocks();
  return steps.map((step) => {
    if (step.sql[0] === 'BEGIN;') locks = new HeldLocks();
    locks.add(step);
    return marked(step, locks);
  });
}
