// Sees an object through the renames of tables, columns and enums that a migration makes.
import type { DatabaseObject } from '../../../schema/database-objects';
import { quoteName } from '../../../schema/names/quoting';
import { same } from '../../definitions';
import { fingerprintOf } from '../../object-fingerprint';
import { subjectOfKey } from '../../objects/stored-objects';
import type { TableEffects } from '../../objects/table-effects';
import type { StoredObject } from '../../record-objects';
import { nameIn, tokensOf } from '../../sql-tokens';

/** A key without its kind. */
export function subjectOf(key: string): string {
  return key.replace(/^(materialized view|\S+) /, '');
}

const qualifiedName = /(?:"(?:[^"]|"")*"|[\p{L}\p{N}_$]+)\.(?:"(?:[^"]|"")*"|[\p{L}\p{N}_$]+)/gu;

export class RenamedObjects {
  private readonly formerNames: ReadonlyMap<string, string>;

  constructor(
    private readonly effects: TableEffects,
    private readonly objects: ReadonlyMap<string, { readonly parent?: string }>,
  ) {
    this.formerNames = effects.formerNames();
  }

  /** The key of a trigger, a grant and the like holds its parent's name. */
  keyAfter(key: string): string {
    const parent = this.objects.get(key)?.parent;
    if (!parent) return this.effects.keyAfter(key);
    // What is dropped may be set aside under another name first, and what takes its place has the old one.
    if (this.effects.dropped.has(parent)) return key;
    const [before, after] = [subjectOf(parent), subjectOf(this.keyAfter(parent))];
    return `${key} `.replace(` ${before} `, () => ` ${after} `).slice(0, -1);
  }

  /** The new name of a column of the table or partition with this key. */
  columnAfter(holder: string, name: string): string {
    const above = this.objects.get(holder)?.parent;
    if (above) return this.columnAfter(above, name);
    return subjectOfKey(this.effects.keyAfter(`column ${subjectOf(holder)}.${quoteName(name)}`))?.column ?? name;
  }

  /** `sql` with the names that tables and enums had before. */
  asBefore(sql: string): string {
    if (this.formerNames.size === 0) return sql;
    return sql.replace(qualifiedName, (name) => this.formerNames.get(name) ?? name);
  }

  /** Whether `after` is the catalog's text `before` of an object with these `needs`, once the renames are done. */
  isRenamedFrom(before: string, after: string, needs: readonly string[]): boolean {
    const lastName = (key: string): string => nameIn(tokensOf(key).at(-1) ?? '');
    const renames = new Map(needs.map((key) => [lastName(key), lastName(this.keyAfter(key))]));
    const [earlier, later] = [tokensOf(before), tokensOf(this.asBefore(after))];
    // A name after a dot may be a table's, which `asBefore` has taken back.
    const matches = (token: string, at: number): boolean => {
      const name = token.startsWith("'") ? undefined : renames.get(nameIn(token));
      return name === undefined
        ? token === later[at]
        : name === nameIn(later[at] ?? '') || (this.isOwnerName(token) && token === later[at]);
    };
    return earlier.length === later.length && earlier.every(matches);
  }

  private isOwnerName(token: string): boolean {
    return [...this.formerNames.values()].some((name) => name.endsWith(`.${token}`));
  }

  /** A routine's body is only text to PostgreSQL, which no rename reaches. */
  hasSameText(former: StoredObject, { sql, facts }: DatabaseObject): boolean {
    return former.fingerprint === fingerprintOf({ sql: facts?.body === undefined ? this.asBefore(sql) : sql, facts });
  }

  hasSameFixedParts(former: StoredObject, { fixed }: DatabaseObject): boolean {
    return former.fixed === (fixed && this.asBefore(fixed));
  }

  /** Whether the desired columns start with the former ones. */
  keepsColumns({ columns = [] }: StoredObject, desired: DatabaseObject): boolean {
    const first = (desired.columns ?? []).slice(0, columns.length);
    return same(
      columns,
      first.map(({ name, type }) => ({ name, type: this.asBefore(type) })),
    );
  }
}
