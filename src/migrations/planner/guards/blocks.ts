// The shapes that guards are made of. Planning sees no database, so a guard asks the catalog when the migration runs.
import { dollarQuoted, quoteQualified, quoteText } from '../../../schema/names/quoting';
import type { StoredName } from '../../record-format';
import type { Step } from '../migration-builder';

/** A tab at the start of a line stands for one level of the project's indent. */
export function doBlock(indent: string, lines: readonly string[], variables = ''): string {
  const body = lines.map((line) => `\t${line}`.replace(/^\t+/, (tabs) => indent.repeat(tabs.length)));
  return `DO ${dollarQuoted(`${variables && ` DECLARE ${variables}`} BEGIN\n${body.join('\n')}\nEND `)};`;
}

export function nested(lines: readonly string[]): string[] {
  return lines.map((line) => `\t${line}`);
}

export function guardStep(purpose: string, ...sql: string[]): Step {
  return { changes: [], sql: [`-- ${purpose}`, ...sql], isGuard: true };
}

export function textList(texts: readonly string[]): string {
  return texts.map(quoteText).join(', ');
}

export function relationId(name: StoredName): string {
  return `${quoteText(quoteQualified(name))}::regclass`;
}

export function relationIds(names: readonly StoredName[]): string {
  return [...new Set(names.map(relationId))].join(', ');
}

/** Opens a query in which `family (id)` holds the tables with all their partitions and children. */
export function withFamily(tables: readonly StoredName[]): string {
  const [only, another] = tables;
  const roots = only && !another ? relationId(only) : `unnest(ARRAY[${relationIds(tables)}])`;
  return `WITH RECURSIVE family (id) AS (SELECT ${roots} UNION SELECT inhrelid::regclass FROM pg_inherits, family WHERE inhparent = id)`;
}

/** Fails if `query` gives a row. Its columns take the places of the `%s` in `message`. */
export function refusal(indent: string, query: readonly string[], message: string): string {
  const raise = `RAISE object_not_in_prerequisite_state USING MESSAGE = format(${quoteText(message)}, VARIADIC facts);`;
  return doBlock(indent, ['FOR facts IN', ...nested(query), `LOOP ${raise} END LOOP;`], 'facts text[];');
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

/** Runs and forgets what was saved. It does nothing for a block that was taken out of the file. */
export function restore(indent: string, keys: readonly string[]): string {
  const lines = keys.map(setting).map((name) => `EXECUTE concat(current_setting('${name}', true)); RESET ${name};`);
  return lines.length === 1 ? `DO $$ BEGIN ${lines[0]} END $$;` : doBlock(indent, lines);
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
