// Stand-ins for the extensions that the engine lacks, such as PostGIS, and for types that nothing here makes.
import type { Engine } from '../../engine/engine';
import type { Column, QualifiedName } from '../../schema/model';
import { quoteName, quoteQualified, quoteText } from '../../schema/names/quoting';
import { readQualifiedName } from '../../schema/types/sql-types';

/** A row is all that `IF NOT EXISTS`, a dependency or the catalog's reader asks of an extension. */
export function standInExtension(name: string, schema: string): string {
  return `INSERT INTO pg_catalog.pg_extension (oid, extname, extowner, extnamespace, extrelocatable, extversion)
    SELECT pg_nextoid('pg_extension', 'oid', 'pg_extension_oid_index'), ${quoteText(name)}, current_user::regrole,
      ${quoteText(quoteName(schema))}::regnamespace, true, '0'
    WHERE NOT EXISTS (SELECT FROM pg_extension WHERE extname = ${quoteText(name)})`;
}

/** The name of a column's domain or other type that is made outside the templates. */
export function outsideTypeName({ type }: Column): QualifiedName | undefined {
  return readQualifiedName(type.sql.replace(/(\([^()]*\))?(\[\])?$/, ''));
}

/**
 * A stand-in takes any modifiers, as in `geometry(Point, 4326)`. The catalog can show them only as a number, so they
 * are kept by that number, in the schema that readers pass over.
 */
const support = `CREATE SCHEMA IF NOT EXISTS lazy_elephant;
  CREATE TABLE lazy_elephant.modifiers (number integer, words text);
  CREATE FUNCTION lazy_elephant.keep_modifiers(cstring[]) RETURNS integer LANGUAGE sql AS $$
    INSERT INTO lazy_elephant.modifiers SELECT hashtext(words) & 1073741823 | 1073741824, words
    FROM array_to_string($1, ',') words RETURNING number $$`;

/** No row is ever indexed, so any functions will do. */
const gistFunctions = Object.entries({ 1: 'consistent', 2: 'union', 5: 'penalty', 6: 'picksplit', 7: 'same' })
  .map(([number, name]) => `FUNCTION ${number} pg_catalog.gist_box_${name}`)
  .join(', ');

export class OutsideTypes {
  /** By their quoted names. */
  readonly made = new Set<string>();
  private count = 0;

  constructor(private readonly engine: Engine) {}

  async makeDomain(name: QualifiedName, { type }: Column): Promise<void> {
    this.made.add(quoteQualified(name));
    await this.engine.run(`CREATE SCHEMA IF NOT EXISTS ${quoteName(name.schema)};
      CREATE DOMAIN ${quoteQualified(name)} AS ${type.storage.name}`);
  }

  /** It holds any text, compares as text does, and can have a GiST index. */
  async makeType(name: QualifiedName, extension?: string): Promise<void> {
    const type = quoteQualified(name);
    this.made.add(type);
    if (this.count++ === 0) await this.engine.run(support);
    const own = `lazy_elephant.type_${this.count}`;
    await this.engine.run(`CREATE SCHEMA IF NOT EXISTS ${quoteName(name.schema)};
      CREATE TYPE ${type};
      CREATE FUNCTION ${own}_in(cstring) RETURNS ${type} LANGUAGE internal IMMUTABLE STRICT AS 'textin';
      CREATE FUNCTION ${own}_out(${type}) RETURNS cstring LANGUAGE internal IMMUTABLE STRICT AS 'textout';
      CREATE TYPE ${type} (INPUT = ${own}_in, OUTPUT = ${own}_out, TYPMOD_IN = lazy_elephant.keep_modifiers, LIKE = text);
      CREATE CAST (${type} AS text) WITHOUT FUNCTION AS IMPLICIT;
      CREATE OPERATOR CLASS ${own} DEFAULT FOR TYPE ${type} USING gist AS ${gistFunctions};
      ${extension ? `ALTER EXTENSION ${quoteName(extension)} ADD TYPE ${type}` : ''}`);
  }

  /** Gives what puts the modifiers back into a text of the catalog's. */
  async modifierSpelling(): Promise<(text: string) => string> {
    if (this.count === 0) return (text) => text;
    const { rows } = await this.engine.run('SELECT DISTINCT number, words FROM lazy_elephant.modifiers');
    const words = new Map(rows.map(([number, text]) => [`(${number})`, `(${text})`]));
    return (text) => text.replace(/\(\d{10}\)/g, (found) => words.get(found) ?? found);
  }
}
