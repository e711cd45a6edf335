// The shapes that guards are made of. Planning sees no database, so a guard asks the catalog when the migration runs.
import { dollarQuoted, quoteQualified, quoteText } from '../../../schema/names/quoting';
import type { StoredName } from '../../record-format';
import type { Step } from '../migration-builder';
import { wrapLine } from './line-wrapping';

export function nested(lines: readonly string[]): string[] {
  return lines.map((line) => `\t${line}`);
}

/** A tab at the start of a line stands for one level of the project's indent. */
export function doBlock(indent: string, lines: readonly string[], variables = ''): string {
  const body = nested(lines).flatMap((line) => wrapLine(line, indent));
  return `DO ${dollarQuoted(`${variables && ` DECLARE ${variables}`} BEGIN\n${body.join('\n')}\nEND `)};`;
}

export function guardStep(...sql: string[]): Step {
  return { changes: [], sql, isGuard: true };
}

export function textList(texts: readonly string[]): string {
  return texts.map(quoteText).join(', ');
}

/** `= 'a'` or `IN ('a', 'b')`, for finished SQL values. */
export function isAmong(values: readonly string[]): string {
  const distinct = [...new Set(values)];
  return distinct.length === 1 ? `= ${distinct[0]}` : `IN (${distinct.join(', ')})`;
}

export function relationId(name: StoredName): string {
  return `${quoteText(quoteQualified(name))}::regclass`;
}

export function relationIds(names: readonly StoredName[]): string {
  return [...new Set(names.map(relationId))].join(', ');
}

/** Opens a query in which `family (id)` holds the tables with all their partitions and children. */
export function withFamily(tables: readonly StoredName[]): string[] {
  const roots = [...new Set(tables.map(relationId))].map((id) => `(${id})`);
  return [
    `WITH RECURSIVE family (id) AS (VALUES ${roots.join(', ')}`,
    '\tUNION SELECT inhrelid::regclass FROM pg_inherits JOIN family ON inhparent = id)',
  ];
}

/** A condition: the table `id`, or the one that it is a partition of, sends its updates or deletes to a subscriber. */
export function isPublished(id: string): string[] {
  return [
    'EXISTS (SELECT FROM pg_publication_tables JOIN pg_publication USING (pubname), pg_class AS sent',
    `\tWHERE (pubupdate OR pubdelete) AND sent.oid IN (${id}, pg_partition_root(${id}))`,
    '\tAND quote_ident(schemaname) = sent.relnamespace::regnamespace::text AND tablename = sent.relname)',
  ];
}

export interface Refusal {
  /** Gives a row, known as `hit`, if the migration must stop. */
  readonly query: readonly string[];
  /** Each `%` stands for one of `facts`. */
  readonly message: string;
  readonly facts: string;
  readonly remedy: string;
}

export function refusal(indent: string, ...refusals: readonly Refusal[]): string {
  const lines = refusals.flatMap(({ query, message, facts, remedy }) => [
    ...query.with(-1, `${query.at(-1)} INTO hit;`),
    `IF FOUND THEN RAISE ${quoteText(message)}, ${facts}`,
    `\tUSING HINT = ${quoteText(remedy)}; END IF;`,
  ]);
  return doBlock(indent, lines, 'hit record;');
}

/** Statements wait in a setting, since a temporary table takes a privilege that an owner may lack. */
export function setting(key: string): string {
  return `lazy_elephant.${key}`;
}

/** Saves the statements that `query` gives, for `restore`. */
export function remember(indent: string, key: string, query: readonly string[]): string {
  const save = `PERFORM set_config('${setting(key)}', array_to_string(ARRAY(`;
  return doBlock(indent, [save, ...nested(query), "), ''), false);"]);
}

/** Runs and forgets what was saved. It does nothing if the block that saves was taken out of the file. */
export function restore(key: string): Step {
  const name = setting(key);
  return guardStep(`DO $$ BEGIN EXECUTE concat(current_setting('${name}', true)); RESET ${name}; END $$;`);
}

/** Runs the statements that `query` gives. */
export function execute(indent: string, query: readonly string[]): string {
  return doBlock(indent, ['EXECUTE array_to_string(ARRAY(', ...nested(query), "), '');"]);
}

export function unionOf(queries: readonly (readonly string[])[]): string[] {
  return queries.flatMap(([first = '', ...rest], index) => [index > 0 ? `UNION ALL ${first}` : first, ...nested(rest)]);
}

/** The parts of a GRANT for a row of `aclexplode`. */
export const grantee = "CASE grantee WHEN 0 THEN 'PUBLIC' ELSE grantee::regrole::text END";
export const grantOption = "CASE WHEN is_grantable THEN ' WITH GRANT OPTION' END";
