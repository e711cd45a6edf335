import { unicodeEscape } from '../../syntax/source';
import type { QualifiedName } from '../model';

/** The words that cannot be a bare column or schema name in some PostgreSQL from 13 to 18. */
const reservedWords: ReadonlySet<string> = new Set(
  `all analyse analyze and any array as asc asymmetric authorization binary both case cast check collate collation
  column concurrently constraint create cross current_catalog current_date current_role current_schema current_time
  current_timestamp current_user default deferrable desc distinct do else end except false fetch for foreign freeze
  from full grant group having ilike in initially inner intersect into is isnull join lateral leading left like limit
  localtime localtimestamp natural not notnull null offset on only or order outer overlaps placing primary references
  returning right select session_user similar some symmetric system_user table tablesample then to trailing true
  union unique user using variadic verbose when where window with`.split(/\s+/),
);

/** Fine as a column, but as the schema of a type, as in `time.mood`, PostgreSQL takes them for its own syntax. */
const typeWords: ReadonlySet<string> = new Set(
  `between bigint bit boolean char character coalesce dec decimal exists extract float greatest grouping inout int
  integer interval json json_array json_arrayagg json_exists json_object json_objectagg json_query json_scalar
  json_serialize json_table json_value least merge_action national nchar none normalize nullif numeric out overlay
  position precision real row setof smallint substring time timestamp treat trim values varchar xmlattributes xmlconcat
  xmlelement xmlexists xmlforest xmlnamespaces xmlparse xmlpi xmlroot xmlserialize xmltable`.split(/\s+/),
);

export function isReservedWord(word: string): boolean {
  return reservedWords.has(word);
}

export function isTypeWord(word: string): boolean {
  return typeWords.has(word);
}

function isBare(name: string): boolean {
  return /^[a-z_][a-z\d_]*$/.test(name) || /^[_\p{Ll}\p{Lo}][_\d\p{Ll}\p{Lo}\p{M}]*$/u.test(name);
}

function quoted(name: string): string {
  return `"${name.replaceAll('"', '""')}"`;
}

/** Quotes a name only when PostgreSQL needs it. */
export function quoteName(name: string): string {
  return isBare(name) && !reservedWords.has(name) ? name : quoted(name);
}

/** After a dot even a reserved word is a name, so `public.user` stays bare. */
export function quoteQualified({ schema, name }: QualifiedName): string {
  return `${typeWords.has(schema) ? quoted(schema) : quoteName(schema)}.${isBare(name) ? name : quoted(name)}`;
}

export function quoteNames(names: readonly string[]): string {
  return names.map(quoteName).join(', ');
}

/** A one-line string constant that means the same whatever `standard_conforming_strings` is. */
export function quoteText(text: string): string {
  const doubled = text.replaceAll("'", "''");
  const escaped = doubled.replace(/[\\\p{Cc}\u2028\u2029]/gu, (character) => {
    if (character === '\\') return '\\\\';
    return character === '\n' ? '\\n' : unicodeEscape(character);
  });
  return escaped === doubled ? `'${doubled}'` : `E'${escaped}'`;
}

export function dollarQuoted(body: string): string {
  let tag = '$$';
  while (body.includes(tag)) tag = `${tag.slice(0, -1)}q$`;
  return `${tag}${body}${tag}`;
}
