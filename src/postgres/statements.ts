// Single statements. `ifNotExists` is either empty or the words with a space after them.
import type { EnumMember, Index, IndexPart, QualifiedName } from '../schema/model';
import { dollarQuoted, quoteName, quoteNames, quoteQualified, quoteText } from '../schema/names/quoting';

export function createSchema(name: string): string {
  return `CREATE SCHEMA IF NOT EXISTS ${quoteName(name)};`;
}

/** IF NOT EXISTS asks for the right to create schemas even where the schema is there. */
export function createSchemaIfMissing(name: string): string {
  const create = `IF to_regnamespace(${quoteText(quoteName(name))}) IS NULL THEN CREATE SCHEMA ${quoteName(name)}; END IF;`;
  return `DO ${dollarQuoted(` BEGIN ${create} END `)};`;
}

export function createExtension(name: string): string {
  return `CREATE EXTENSION IF NOT EXISTS ${quoteName(name)};`;
}

export function createEnum(type: QualifiedName, labels: readonly string[]): string {
  return `CREATE TYPE ${quoteQualified(type)} AS ENUM (${labels.map(quoteText).join(', ')});`;
}

function indexPart({ column, expression, operatorClass, descending, nulls }: IndexPart): string {
  const subject = column === undefined ? `(${expression?.sql})` : quoteName(column);
  return [subject, operatorClass, descending && 'DESC', nulls && `NULLS ${nulls.toUpperCase()}`]
    .filter(Boolean)
    .join(' ');
}

export function createIndex(table: QualifiedName, index: Omit<Index, 'span'>, ifNotExists = ''): string {
  const { name, unique, method, parts, include, nullsNotDistinct, where } = index;
  const words = [
    `CREATE ${unique ? 'UNIQUE ' : ''}INDEX ${ifNotExists}${quoteName(name)} ON ${quoteQualified(table)}`,
    method !== 'btree' && `USING ${method}`,
    `(${parts.map(indexPart).join(', ')})`,
    include.length > 0 && `INCLUDE (${quoteNames(include)})`,
    nullsNotDistinct && 'NULLS NOT DISTINCT',
    where && `WHERE ${where.sql}`,
  ];
  return `${words.filter(Boolean).join(' ')};`;
}

/** `object` is finished SQL, such as `TABLE public.task`. No text removes the comment. */
export function commentOn(object: string, text: string | undefined): string {
  return `COMMENT ON ${object} IS ${text === undefined ? 'NULL' : quoteText(text)};`;
}

type SeedRows = readonly Pick<EnumMember, 'value' | 'label'>[];

function valueLines(members: SeedRows, indent: string): string {
  return members.map(({ value, label }) => `${indent}(${value}, ${quoteText(label)})`).join(',\n');
}

export function seedRows(table: QualifiedName, members: SeedRows, indent: string): string {
  return `INSERT INTO ${quoteQualified(table)} (id, name) VALUES\n${valueLines(members, indent)}\nON CONFLICT (id) DO UPDATE SET name = EXCLUDED.name;`;
}

/** For a table that is in use. ON CONFLICT refuses one that has an UPDATE rule, even a disabled one. */
export function reseedRows(table: QualifiedName, members: SeedRows, indent: string): string {
  const name = quoteQualified(table);
  return `WITH members (id, name) AS (VALUES
${valueLines(members, indent)}
), renamed AS (UPDATE ${name} AS stored SET name = members.name FROM members WHERE stored.id = members.id RETURNING stored.id)
INSERT INTO ${name} (id, name) SELECT id, name FROM members WHERE id NOT IN (SELECT id FROM renamed);`;
}

/** For the statements that have no IF NOT EXISTS. */
export function unlessItExists(statement: string, indent: string): string {
  let tag = '$$';
  // A name or a label may hold the tag itself.
  for (let attempt = 1; statement.includes(tag); attempt++) tag = `$body${attempt}$`;
  return `DO ${tag} BEGIN\n${indent}${statement}\nEXCEPTION WHEN duplicate_object THEN NULL;\nEND ${tag};`;
}
