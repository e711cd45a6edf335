// One reading of a catalog: how rows are asked for, and the entries that have been made of them so far.
import type { DatabaseObject } from '../schema/database-objects';
import type { QualifiedName } from '../schema/model';
import { quoteName } from '../schema/names/quoting';

/** Runs one statement, and gives its rows as text. */
export type Query = (sql: string) => Promise<readonly (readonly (string | null)[])[]>;

/** A row of the catalog as pg_depend names it: `pg_proc:16390`, or `pg_class:16384:2` for a column. */
export type Address = string;

export function addressOf(catalog: string, oid: string, column = '0'): Address {
  return column === '0' ? `${catalog}:${oid}` : `${catalog}:${oid}:${column}`;
}

export interface Entry extends Omit<DatabaseObject, 'needs'> {
  /** Beside `parent`, and what pg_depend says of its `addresses`. */
  readonly needs?: readonly string[];
  /** The rows that it consists of, its own first. */
  readonly addresses?: readonly Address[];
  /** The `xmin` of its row. It tells who made an entry of which pg_depend has nothing. */
  readonly transaction?: string;
}

/** What a comment, grant or setting can be on. That is more than the entries: a view's column is one too. */
export interface Subject {
  /** The entry that it is, or is a part of. */
  readonly entry: Entry;
  /** The entry's key, or what that would be. */
  readonly key: string;
  /** As COMMENT ON names it, such as `VIEW public.open_orders`. */
  readonly sql: string;
  /** What stands on it needs these beside the entry. */
  readonly needs?: readonly string[];
  /** A column's unquoted name. */
  readonly column?: string;
}

export interface Setting extends Pick<Entry, 'sql' | 'drop' | 'replace' | 'needs' | 'addresses'> {
  readonly setting: string;
  readonly value?: string;
}

/** The first oid that initdb does not use. */
export const firstOwnOid = 16384;

/**
 * A condition that leaves out what belongs to an extension, or to another object as a range type's functions do. `oid`
 * names its table. OFFSET keeps it a look-up by index: with no statistics, the engine plans a join badly.
 */
export function standsAlone(catalog: string, oid: string): string {
  return `NOT EXISTS (SELECT FROM pg_depend
    WHERE classid = '${catalog}'::regclass AND objid = ${oid} AND objsubid = 0 AND deptype IN ('e', 'i') OFFSET 0)`;
}

/** The words that apply, with a space between them. */
export function joinWords(...words: readonly (string | false | undefined)[]): string {
  return words.filter(Boolean).join(' ');
}

export function joinStatements(...statements: readonly (string | false | undefined)[]): string {
  return statements.filter(Boolean).join(';\n');
}

/** Without those that are empty. */
export function factsOf(facts: Readonly<Record<string, string | false | undefined>>): Record<string, string> {
  return Object.fromEntries(Object.entries(facts).flatMap(([name, value]) => (value ? [[name, value]] : [])));
}

/** The strings of a column that `to_json` made. */
export function listOf(json: string): string[] {
  return json === '' ? [] : JSON.parse(json);
}

export class Reading {
  readonly entries: Entry[] = [];
  readonly subjects = new Map<Address, Subject>();
  /** The names of the schemas that are read, by oid. */
  readonly schemas = new Map<string, string>();
  /** The owner's name, for what has one. */
  readonly owners = new Map<Subject, string>();

  constructor(
    private readonly query: Query,
    /** The server's major version. */
    readonly version: number,
    /** The role that migrations run as. SQL calls it CURRENT_USER, so that it fits any server. */
    readonly migrator: string,
  ) {}

  /** Every value is text. NULL and false are both empty. */
  async select<Name extends string>(columns: Record<Name, string>, from: string): Promise<Record<Name, string>[]> {
    const names = Object.keys(columns) as Name[];
    const rows = await this.query(`SELECT ${names.map((name) => `(${columns[name]})::text`).join(', ')} FROM ${from}`);
    const isFlag = names.map((name) => /^(is|has)[A-Z]/.test(name));
    return rows.map((row) => {
      const values = names.map((name, at) => [name, isFlag[at] && row[at] === 'false' ? '' : (row[at] ?? '')]);
      return Object.fromEntries(values);
    });
  }

  /** A condition on a column that holds a schema's oid. */
  inSchemas(column: string): string {
    return `${column} = ANY ('{${[...this.schemas.keys()].join(',')}}'::oid[])`;
  }

  nameOf(row: { readonly namespace: string; readonly name: string }): QualifiedName {
    return { schema: this.schemas.get(row.namespace) ?? '', name: row.name };
  }

  /** An empty name is PUBLIC. */
  roleSql(name: string): string {
    if (name === '') return 'PUBLIC';
    return name === this.migrator ? 'CURRENT_USER' : quoteName(name);
  }

  /** Adds an entry that COMMENT ON calls `sql`. */
  add(entry: Entry, sql: string, owner?: string): Subject {
    const subject = { entry, key: entry.key, sql };
    const [address] = entry.addresses ?? [];
    this.entries.push(entry);
    if (address) this.subjects.set(address, subject);
    if (owner) this.owners.set(subject, owner);
    return subject;
  }

  /** Adds a grant, comment or setting. */
  attach(subject: Subject, entry: Omit<Entry, 'schema' | 'name' | 'parent'>): void {
    const { schema, name, key: parent } = subject.entry;
    this.entries.push({ ...entry, schema, name, parent, needs: [...(subject.needs ?? []), ...(entry.needs ?? [])] });
  }

  addSetting(subject: Subject, { setting, value, ...rest }: Setting): void {
    const facts = factsOf({ setting, value, column: subject.column });
    this.attach(subject, { ...rest, key: `setting ${setting} on ${subject.key}`, kind: 'setting', facts });
  }
}
