// From PostgreSQL's refusal of a query to a diagnostic at the user's own text, with a way forward.
import type { Schema } from '../../schema/model';
import { type Diagnostic, error } from '../../syntax/diagnostic';
import { locate, type Span } from '../../syntax/source';
import type { StatementFault } from '../analysis/facts';
import type { SchemaDefinitions } from '../database/definitions';
import type { StubRefusal } from '../database/load';
import type { WrittenQuery } from '../source/written-query';
import type { EditedText } from '../sql/edits';
import { ownHint } from './hints';
import { changeBehind, type SchemaChange } from './schema-changes';
import { sentence, spanAt } from './wording';

export interface FaultContext {
  readonly schema: Schema;
  readonly definitions: SchemaDefinitions;
  readonly changes: readonly SchemaChange[];
}

function placeOfFault({ offset }: StatementFault, statement: EditedText, { name, tokens }: WrittenQuery): Span {
  const last = tokens.at(-1)?.start ?? 0;
  const start = offset === undefined ? (tokens[0]?.start ?? 0) : statement.originalOffset(offset);
  // "At end of input" points past the last token.
  return spanAt(name.span.source, Math.min(start, last));
}

function givenHint({ hint }: StatementFault): string | undefined {
  return hint && sentence(hint).replace(/\?\.$/, '?');
}

/** The error that names the change behind a fault, if there is one. `subject` is what `sql` is called. */
function changeError(
  fault: StatementFault,
  sql: string,
  span: Span,
  subject: string,
  { changes }: FaultContext,
): Diagnostic | undefined {
  const change = changeBehind(fault, sql, locate(span).lineText, changes);
  if (!change) return undefined;
  const message = `${sentence(fault.message, fault.detail)} ${change.description} breaks ${subject}.`;
  const hints = [givenHint(fault), 'Bring the SQL in line with the change, or take the change back.'];
  return { ...error(span, message, hints.filter(Boolean).join(' ')), cause: change.span };
}

export function faultError(
  fault: StatementFault,
  statement: EditedText,
  query: WrittenQuery,
  context: FaultContext,
): Diagnostic {
  const span = placeOfFault(fault, statement, query);
  const { text: sql } = statement;
  const caused = changeError(fault, sql, span, query.name.text, context);
  if (caused) return caused;
  // PostgreSQL has seen a number where the user wrote a name.
  const written = span.source.text.slice(span.start, span.end);
  const message = fault.message.replace(/^(syntax error at or near )"\$\d+"/, (_, opening) => `${opening}"${written}"`);
  const hints = [givenHint(fault), ownHint(fault, sql, context.definitions.tablesIn(sql), context.schema)];
  const hint = hints.filter(Boolean).join(' ') || `PostgreSQL refuses ${query.name.text} here. Mend its SQL.`;
  return error(span, sentence(message, fault.detail), hint);
}

export function stubError({ stub, fault }: StubRefusal, context: FaultContext): Diagnostic {
  const span = spanAt(stub.source, stub.start + (fault.offset ?? 0));
  const hint = givenHint(fault) ?? 'A stub file holds plain SQL, such as CREATE TABLE or CREATE FUNCTION.';
  return (
    changeError(fault, stub.sql, span, 'this stub', context) ?? error(span, sentence(fault.message, fault.detail), hint)
  );
}
