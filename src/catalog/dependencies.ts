// Reads pg_depend, and folds it from the catalog's rows to entries.
import { type Address, addressOf, type Entry, firstOwnOid, type Reading, type Subject } from './reading';

export interface Dependency {
  readonly on: Address;
  /** pg_depend's `deptype`. */
  readonly type: string;
  readonly transaction: string;
}

/** A row with one of these is a part of what it depends on: internal, of an extension, or a partition's copy. */
const partTypes = ['i', 'e', 'P'];

function wholeOf(address: Address): Address {
  return address.split(':', 2).join(':');
}

export class Dependencies {
  private readonly byAddress = new Map<Address, Dependency[]>();

  private constructor(private readonly reading: Reading) {}

  static async read(reading: Reading): Promise<Dependencies> {
    const catalogs = await reading.select(
      { oid: 'oid', name: 'relname' },
      `pg_class WHERE oid < ${firstOwnOid} AND relkind = 'r'`,
    );
    const names = new Map(catalogs.map(({ oid, name }) => [oid, name]));
    const rows = await reading.select(
      { row: `concat_ws(' ', classid, objid, objsubid, refclassid, refobjid, refobjsubid, deptype, xmin)` },
      `pg_depend WHERE objid >= ${firstOwnOid}`,
    );
    const dependencies = new Dependencies(reading);
    for (const { row } of rows) {
      const [catalog = '', oid = '', column, onCatalog = '', onOid = '', onColumn, type = '', transaction = ''] =
        row.split(' ');
      const address = addressOf(names.get(catalog) ?? '', oid, column);
      const known = dependencies.of(address);
      known.push({ on: addressOf(names.get(onCatalog) ?? '', onOid, onColumn), type, transaction });
      dependencies.byAddress.set(address, known);
    }
    return dependencies;
  }

  of(address: Address): Dependency[] {
    return this.byAddress.get(address) ?? [];
  }

  /** What a row is or belongs to: an array type to its element, a row type to its table, a function to its extension. */
  subjectAt(address: Address): Subject | undefined {
    const { subjects } = this.reading;
    const whole = wholeOf(address);
    const own = subjects.get(address) ?? subjects.get(whole);
    if (own) return own;
    const holder = this.of(whole).find(({ type }) => partTypes.includes(type));
    return holder && this.subjectAt(holder.on);
  }

  needsOf({ key, parent, needs = [], addresses = [] }: Entry): string[] {
    const keys = new Set([...needs, ...(parent ? [parent] : [])]);
    for (const { on } of addresses.flatMap((address) => this.of(address))) {
      const subject = this.subjectAt(on);
      if (!subject || subject.entry.parent === key) continue;
      for (const needed of [subject.entry.key, ...(subject.needs ?? [])]) keys.add(needed);
    }
    keys.delete(key);
    return [...keys].sort();
  }

  /** The transaction that made the entry. Its own row is written again by a GRANT, which its oldest dependency is not. */
  makerOf({ addresses = [], transaction }: Entry): number | undefined {
    const [address = ''] = addresses;
    const all = [...this.of(address).map((each) => each.transaction), ...(transaction ? [transaction] : [])];
    return all.length > 0 ? Math.min(...all.map(Number)) : undefined;
  }
}
