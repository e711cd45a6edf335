// Our own advice on what PostgreSQL refuses, from what it does not know: the templates, and the syntax of query files.
import { keyOf, type Schema, type Table } from '../../schema/model';
import { quoteName, quoteQualified, quoteText } from '../../schema/names/quoting';
import { shown } from '../../schema/resolution';
import { closest } from '../../syntax/diagnostic';
import type { StatementFault } from '../analysis/facts';
import { isMadeElsewhere } from '../database/definitions';
import { codeTokens, isToken, type Token } from '../sql/tokens';

const elsewhere =
  'If it is made outside the templates and objects, describe it in a file that `stubs` in lazy-elephant.json names, ' +
  'or mark the query `-- @unchecked` and declare its types.';

function missingTableHint(written: string, { tables }: Schema): string {
  const name = written.replace(/^.*\./, '');
  const meant = closest(
    name,
    tables.map((table) => table.name),
  )?.word;
  const table = tables.find((each) => each.name === meant);
  if (!table) return elsewhere;
  const isInPublic = keyOf(table) === keyOf({ schema: 'public', name: table.name });
  const spelling = shown(isInPublic && name === written ? quoteName(table.name) : quoteQualified(table));
  return table.name === name ? `Write ${spelling}.` : `Did you mean ${spelling}? ${elsewhere}`;
}

/** Such a type is a placeholder, of which the engine knows no function, operator or literal. */
function placeholderHint(message: string, tables: readonly Table[]): string | undefined {
  const type = tables
    .flatMap(({ columns }) => columns.filter(isMadeElsewhere))
    .map((column) => column.type.storage.name)
    .find((name) => message.includes(name.replace(/^public\./, '')));
  return type && `The type ${type} may have more than is known here. ${elsewhere}`;
}

function missingColumnHint(name: string, tables: readonly Table[], schema: Schema): string | undefined {
  const columns = tables.flatMap((table) => table.columns);
  const capitalised = columns.find((column) => column.name !== name && column.name.toLowerCase() === name);
  if (capitalised) return `Write ${shown(quoteName(capitalised.name))}, with its quotes.`;
  const owners = new Set(tables.map(keyOf));
  const junction = schema.tables.find(
    ({ role }) => role.kind === 'junction' && role.flags.name === name && owners.has(keyOf(role.owner)),
  );
  return junction && `These flags are the rows of ${shown(quoteQualified(junction))}. Join that table.`;
}

/** A member's C# name is neither its label nor its number. */
function enumHint(message: string, tables: readonly Table[]): string | undefined {
  const [, typeName, text] = /^invalid input (?:value for enum (.*)|syntax for type \w+): "(.*)"$/s.exec(message) ?? [];
  const enums = tables.flatMap(({ columns }) =>
    columns.flatMap(({ type: { value } }) => (value.kind === 'enum' ? value.enum : [])),
  );
  if (typeName !== undefined) {
    const type = enums.find(({ name }) => quoteName(name) === typeName.replace(/^.*\./, ''));
    return type && `Its labels are ${type.members.map(({ label }) => quoteText(label)).join(', ')}.`;
  }
  for (const { className, members, stored } of enums) {
    const member = members.find(({ name }) => stored !== 'native' && name.toLowerCase() === text?.toLowerCase());
    if (member) return `${className}.${member.name} is stored as the number ${member.value}.`;
  }
  return undefined;
}

function misplacedParameterHint(before: readonly Token[]): string {
  if (isToken(before.at(-1), 'in')) return 'For a list, write `IN (sqlc.slice(ids))`.';
  if (isToken(before.at(-1), 'interval', 'date', 'timestamp', 'timestamptz'))
    return `Cast it instead, as in \`@value::${before.at(-1)?.text}\`.`;
  return 'A parameter stands for a value, never for a name or a keyword. A sort order is chosen with `-- @sort`.';
}

function syntaxHint(sql: string, offset = sql.length): string | undefined {
  const tokens = codeTokens(sql);
  const before = tokens.filter(({ start }) => start < offset);
  const token = tokens[before.length];
  if (token?.kind === 'numbered') return misplacedParameterHint(before);
  const isOtherStyle = isToken(token, ':', '?') || isToken(before.at(-1), '?');
  return isOtherStyle ? 'A parameter is written `@name` or `$1`.' : undefined;
}

/** `tables` are those that the statement mentions. */
export function ownHint(
  { code, message, offset }: StatementFault,
  sql: string,
  tables: readonly Table[],
  schema: Schema,
): string | undefined {
  if (code === undefined) return undefined;
  if (codeTokens(sql).some(({ kind, text }) => kind !== 'string' && kind !== 'quoted' && /[\s\u200b]/.test(text)))
    return 'The statement holds a no-break or other special space, which is a letter to PostgreSQL. Type a plain one.';
  if (message.startsWith('syntax error')) return syntaxHint(sql, offset);
  const [, table] = /^relation "(.*)" does not exist$/s.exec(message) ?? [];
  if (table !== undefined) return missingTableHint(table, schema);
  const [, column] = /^column (?:\S+\.|")([^"]*)"?(?: of relation .*)? does not exist$/s.exec(message) ?? [];
  if (column !== undefined && sql.endsWith('<@', offset) && offset !== undefined)
    return `\`<@\` is an operator. To compare with a parameter, write ${shown(`< @${column}`)}.`;
  if (column !== undefined) return missingColumnHint(column, tables, schema);
  if (/^could not identify an? \w+ (operator|function) for type/.test(message))
    return 'A `json` or `xml` value cannot be compared or sorted. Cast it to `jsonb` or `text`, or use a key of its row.';
  if (/^constraint ".*" for table/s.test(message)) return 'Name its columns instead, as in `ON CONFLICT (email)`.';
  if (code === '42725' && sql.includes('$')) return 'A parameter is cast as in `@size::int` or `@ids::bigint[]`.';
  const ofType = placeholderHint(message, tables) ?? enumHint(message, tables);
  if (ofType) return ofType;
  const isUnknown = code === '42704' || code === '3F000' || (code === '42883' && !message.startsWith('operator'));
  return isUnknown
    ? `An extension needs a line such as \`extension [pg_trgm]\` in a template. ${elsewhere}`
    : undefined;
}
