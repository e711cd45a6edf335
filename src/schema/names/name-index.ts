// Finds the table, enum or column that a reference in a template means.
import type { Reference } from '../../syntax/tree';
import type { QualifiedName } from '../model';
import { snakeCase } from './casing';

interface Entry<T> {
  readonly written: string;
  readonly sqlName: string;
  readonly item: T;
}

/** Finds a declaration by its template name in any case, or by its SQL name. */
export class NameIndex<T> {
  private readonly entries: Entry<T>[] = [];
  private readonly byWords = new Map<string, T>();
  /** Few references need these, so they are made when one does. */
  private fallbacks: { bySqlName: Map<string, T>; byFolded: Map<string, T> } | undefined;

  add(written: string, sqlName: string, item: T): void {
    this.entries.push({ written, sqlName, item });
    const words = snakeCase(written);
    if (!this.byWords.has(words)) this.byWords.set(words, item);
    this.fallbacks = undefined;
  }

  find(written: string): T | undefined {
    const words = snakeCase(written);
    const item = this.byWords.get(words);
    if (item) return item;
    const by = (key: (entry: Entry<T>) => string): Map<string, T> =>
      new Map(this.entries.toReversed().map((entry) => [key(entry), entry.item]));
    this.fallbacks ??= {
      bySqlName: by((entry) => entry.sqlName),
      byFolded: by((entry) => entry.written.toLowerCase()),
    };
    const { bySqlName, byFolded } = this.fallbacks;
    return bySqlName.get(written) ?? bySqlName.get(words) ?? byFolded.get(written.toLowerCase());
  }

  writtenNames(): string[] {
    return this.entries.map(({ written }) => written);
  }

  /** The entry that the template calls `written` and SQL calls something else. */
  renamed(written: string): T | undefined {
    return this.entries.find((entry) => entry.written === written && entry.sqlName !== written.toLowerCase())?.item;
  }
}

/** A `NameIndex` for each PostgreSQL schema. */
export class QualifiedIndex<T> {
  private readonly bySchema = new Map<string, NameIndex<T>>();
  private readonly schemasBySpelling = new Map<string, Set<string>>();

  add(written: { readonly schema?: string; readonly name: string }, sql: QualifiedName, item: T): void {
    const names = this.bySchema.get(sql.schema) ?? new NameIndex<T>();
    this.bySchema.set(sql.schema, names);
    names.add(written.name, sql.name, item);
    const schema = written.schema ?? sql.schema;
    for (const spelling of [sql.schema, snakeCase(schema), schema.toLowerCase()]) {
      this.schemasBySpelling.set(spelling, (this.schemasBySpelling.get(spelling) ?? new Set<string>()).add(sql.schema));
    }
  }

  /** An unqualified reference looks through `searchPath` in order. */
  find({ schema, name }: Reference, searchPath: readonly string[]): T | undefined {
    const spellings = schema && [snakeCase(schema.text), schema.text, schema.text.toLowerCase()];
    const schemas = spellings?.flatMap((spelling) => [...(this.schemasBySpelling.get(spelling) ?? [])]) ?? searchPath;
    for (const candidate of schemas) {
      const item = this.bySchema.get(candidate)?.find(name.text);
      if (item) return item;
    }
    return undefined;
  }

  findInAnySchema(name: string): T[] {
    return [...this.bySchema.values()].flatMap((names) => names.find(name) ?? []);
  }

  writtenNames(): string[] {
    return [...this.bySchema.values()].flatMap((names) => names.writtenNames());
  }
}
