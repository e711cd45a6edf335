// The SQL that would take a database from what it holds to what is expected. What could lose data is only a comment.
import { inNeedsOrder } from '../../catalog/needs-order';
import type { DatabaseObject } from '../../schema/database-objects';
import type { Catalogs, Difference } from './differences';
import { type Mend, mendInPlace, mendOfExtra, mendOfMissing } from './mends';
import { groupedBy } from './respeller';

/** Dropping one of these loses rows or values. */
const holdsData = ['table', 'column', 'partition', 'sequence', 'enum', 'domain', 'type', 'schema', 'extension'];
/** What PostgreSQL does not rebuild by itself when a column gets another type. */
const stopsRetype = ['view', 'materialized view', 'trigger', 'policy', 'rule', 'function', 'procedure'];

function asComment(text: string): string {
  return text.replace(/^/gm, '-- ');
}

function lines({ sql, note, risk }: Mend): string[] {
  const statements = sql.map((statement) => `${statement};`);
  const notes = [...(note ? [note] : []), ...(risk ? [`DESTRUCTIVE: ${risk}`] : [])];
  return [...notes.map(asComment), ...(risk ? statements.map(asComment) : statements)];
}

class Mending {
  /** By key, what is dropped, and why that is left to the reader if it is. */
  private readonly drops = new Map<string, string | undefined>();
  private readonly mends = new Map<string, Mend[]>();
  private readonly dependents: ReadonlyMap<string | undefined, readonly DatabaseObject[]>;
  private readonly unwanted: ReadonlySet<string>;
  private readonly missing: ReadonlySet<string>;

  constructor(
    private readonly differences: readonly Difference[],
    private readonly catalogs: Catalogs,
  ) {
    this.dependents = groupedBy(catalogs.actual, ({ needs }) => needs);
    const keysOf = (wanted: Difference['state']): Set<string> =>
      new Set(differences.filter(({ state }) => state === wanted).map(({ key }) => key));
    this.unwanted = keysOf('extra');
    this.missing = keysOf('missing');
    for (const difference of differences) this.plan(difference);
  }

  sql(): string {
    const { expected, actual } = this.catalogs;
    const changed = new Set(this.differences.map(({ key }) => key));
    const had = new Map(actual.map((object) => [object.key, object]));
    const drops = inNeedsOrder(actual)
      .reverse()
      .filter(
        ({ key, parent = '' }) =>
          this.drops.has(key) && !(this.drops.has(parent) && this.drops.get(parent) === this.drops.get(key)),
      )
      .map(({ key, drop }): Mend => ({ sql: [drop], risk: this.drops.get(key) }));
    const wanted = new Set(expected.map(({ key }) => key));
    const makes = inNeedsOrder([...expected, ...actual.filter(({ key }) => !wanted.has(key))]).flatMap(
      (object): Mend[] => {
        const { key } = object;
        const own = this.mends.get(key) ?? [];
        if (!this.drops.has(key) || this.unwanted.has(key)) return own;
        // What only makes way comes back as it was, with any rights that an administrator has added.
        const sql = changed.has(key) ? object.sql : (had.get(key) ?? object).sql;
        const risk = this.drops.get(key);
        return risk ? [...own, { sql: [sql], risk: 'Goes with the drop above.' }] : [{ sql: [sql] }];
      },
    );
    return [...drops, ...makes].flatMap(lines).join('\n');
  }

  private plan(difference: Difference): void {
    const { key, state, expected, actual } = difference;
    if (state === 'missing') return void this.mends.set(key, mendOfMissing(expected, this.missing, this.catalogs));
    const mends = state === 'extra' ? mendOfExtra(actual) : mendInPlace(expected, actual, this.catalogs);
    if (mends) this.mends.set(key, mends);
    else this.drop([actual], opensRows(difference));
    const retype = mends?.find(({ isRetype }) => isRetype);
    const inTheWay = retype ? (this.dependents.get(key) ?? []).filter(({ kind }) => stopsRetype.includes(kind)) : [];
    if (inTheWay.length > 0) this.drop(inTheWay, `Only needed for the change of ${key} below.`);
  }

  /** With all that stands on them. */
  private drop(objects: readonly DatabaseObject[], given: string | undefined): void {
    const all = new Set(objects);
    for (const { key } of all) for (const dependent of this.dependents.get(key) ?? []) all.add(dependent);
    const stored = [...all].find(({ kind }) => holdsData.includes(kind));
    const risk = given ?? (stored && `Making ${objects[0]?.key} again loses what ${stored.key} holds.`);
    for (const { key } of all) if (!risk || !this.drops.has(key)) this.drops.set(key, risk);
  }
}

/** Somebody may have added it to protect rows. */
function opensRows({ state, actual }: Difference): string | undefined {
  const protects = actual?.kind === 'policy' || actual?.facts?.setting?.endsWith('row level security');
  return state === 'extra' && protects ? 'Changes who may see or write the rows.' : undefined;
}

/** One statement after another, in an order in which they can run. Empty if there is no difference. */
export function mendingSql(differences: readonly Difference[], catalogs: Catalogs): string {
  return differences.length > 0 ? new Mending(differences, catalogs).sql() : '';
}
