// From PostgreSQL's refusal of a query to a diagnostic at the user's own text, with a way forward.
import { keyOf, type Schema } from '../../schema/model';
import { quoteName, quoteQualified } from '../../schema/names/quoting';
import { shown } from '../../schema/resolution';
import { closest, type Diagnostic, error } from '../../syntax/diagnostic';
import { locate, type Span } from '../../syntax/source';
import type { StatementFault } from '../analysis/facts';
import { isMadeElsewhere, type SchemaDefinitions } from '../database/definitions';
import type { WrittenQuery } from '../source/written-query';
import type { EditedText } from '../sql/edits';
import { changeBehind, type SchemaChange } from './schema-changes';
import { sentence, spanAt } from './wording';

export interface FaultContext {
  readonly schema: Schema;
  readonly definitions: SchemaDefinitions;
  readonly changes: readonly SchemaChange[];
}

const elsewhere =
  'If it is made outside the templates, describe it in a file that `stubs` in lazy-elephant.json names, or mark the ' +
  'query `-- @unchecked` and declare its types.';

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
function placeholderHint({ message }: StatementFault, sql: string, { definitions }: FaultContext): string | undefined {
  const type = definitions
    .tablesIn(sql)
    .flatMap(({ columns }) => columns.filter(isMadeElsewhere))
    .map((column) => column.type.storage.name)
    .find((name) => message.includes(name.replace(/^public\./, '')));
  return type && `The type ${type} may have more than is known here. ${elsewhere}`;
}

function ownHint(fault: StatementFault, sql: string, context: FaultContext): string | undefined {
  const { code, message } = fault;
  const [, table] = /^relation "(.*)" does not exist$/s.exec(message) ?? [];
  if (table !== undefined) return missingTableHint(table, context.schema);
  const placeholder = code === undefined ? undefined : placeholderHint(fault, sql, context);
  if (placeholder) return placeholder;
  const isUnknown = code === '42704' || code === '3F000' || (code === '42883' && !message.startsWith('operator'));
  return isUnknown
    ? `An extension needs a line such as \`extension [pg_trgm]\` in a template. ${elsewhere}`
    : undefined;
}

function placeOfFault({ offset }: StatementFault, statement: EditedText, { name, tokens }: WrittenQuery): Span {
  const last = tokens.at(-1)?.start ?? 0;
  const start = offset === undefined ? (tokens[0]?.start ?? 0) : statement.originalOffset(offset);
  // "At end of input" points past the last token.
  return spanAt(name.span.source, Math.min(start, last));
}

export function faultError(
  fault: StatementFault,
  statement: EditedText,
  query: WrittenQuery,
  context: FaultContext,
): Diagnostic {
  const span = placeOfFault(fault, statement, query);
  const message = sentence(fault.message, fault.detail);
  const change = changeBehind(fault, statement.text, locate(span).lineText, context.changes);
  const given = fault.hint && sentence(fault.hint).replace(/\?\.$/, '?');
  if (change) {
    const hint = [given, 'Bring the query in line with the change, or take the change back.'].filter(Boolean).join(' ');
    return { ...error(span, `${message} ${change.description} breaks ${query.name.text}.`, hint), cause: change.span };
  }
  const hints = [given, ownHint(fault, statement.text, context)].filter(Boolean);
  return error(span, message, hints.join(' ') || `PostgreSQL refuses ${query.name.text} here. Mend its SQL.`);
}
