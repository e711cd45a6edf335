// Lays a failure of the new migration at the door of the `fill sql` or `using` that it comes from.
import { sentence, spanAt } from '../../queries/faults/wording';
import { codeTokens, nameOfToken, type Token } from '../../queries/sql/tokens';
import type { Schema } from '../../schema/model';
import { type Diagnostic, error } from '../../syntax/diagnostic';
import type { Span } from '../../syntax/source';
import type { ReplayFault } from '../../verify/replay/history-replay';
import { duplicateCodes, isObstacle } from '../../verify/replay/real-failures';
import { deepTokens, missingName, namesIn } from '../../verify/replay/sql-names';
import { type RowSql, rowSqlOf } from './row-sql';

interface Match extends RowSql {
  /** The tokens of the statement that are the attribute's. */
  readonly tokens: readonly Token[];
}

/** The planner writes a renamed column's new name in place of its old one. */
function matchesIn(statement: readonly Token[], written: RowSql): Match[] {
  const own = codeTokens(written.sql);
  const renamed = written.table.columns.filter(({ was }) => was).map(({ name }) => name);
  const fits = (token: Token, other: Token | undefined): boolean =>
    token.text === other?.text ||
    (other !== undefined && nameOfToken(token) !== undefined && renamed.includes(nameOfToken(other) ?? ''));
  return statement.flatMap((_, at) =>
    own.every((token, index) => fits(token, statement[at + index]))
      ? [{ ...written, tokens: statement.slice(at, at + own.length) }]
      : [],
  );
}

function holds({ tokens }: Match, offset: number): boolean {
  return offset >= (tokens[0]?.start ?? 0) && offset < (tokens.at(-1)?.end ?? 0);
}

function placeOf(match: Match, offset: number | undefined): Span {
  const { span } = match.column;
  const sql = span.source.text.slice(span.start, span.end).includes(match.sql) ? match.sql : match.sql.slice(1, -1);
  const at = span.source.text.slice(span.start, span.end).lastIndexOf(sql);
  if (at < 0) return span;
  const start = span.start + at;
  const token = codeTokens(match.sql)[match.tokens.findIndex((each) => each.start === offset)];
  const shift = sql === match.sql ? 0 : 1;
  return token ? spanAt(span.source, start + token.start - shift) : { ...span, start, end: start + sql.length };
}

/** `lacksNothing` says that the engine ran all that came before, so that an unknown name is no extension's. */
export function rowSqlError(schema: Schema, fault: ReplayFault, lacksNothing: boolean): Diagnostic | undefined {
  const { code, message, offset, sql, hint } = fault;
  const isAboutExpression = /^(42|22|0A000|3F000)/.test(code) && !duplicateCodes.includes(code) && !isObstacle(fault);
  const isUnknown = code !== '42703' && missingName(message) !== undefined;
  if (!isAboutExpression || fault.follows || (isUnknown && !lacksNothing)) return undefined;
  const names = namesIn(sql);
  const tokens = /^do\b/i.test(sql) ? deepTokens(sql, 1) : codeTokens(sql);
  const matches = rowSqlOf(schema)
    .filter(({ table, column }) => names.has(table.name) && names.has(column.name))
    .filter(
      ({ attribute }) =>
        (attribute === 'using' ? names.has('using') : !names.has('create') && !names.has('using')) ||
        !/^(alter|create)/i.test(sql),
    )
    .flatMap((written) => matchesIn(tokens, written));
  const isSyntax = code === '42601';
  const match =
    offset === undefined
      ? (matches.find(({ column }) => message.includes(`"${column.name}"`)) ?? matches[0])
      : (matches.find((each) => holds(each, offset)) ??
        // The fault may show only at the token after it, or at the column that cannot take its value.
        matches.find(() => isSyntax || code === '42804'));
  // Without a place, an operator that is missing after a change of type is one of a check or an index.
  if (!match || (offset === undefined && message.startsWith('operator') && !/^do\b/i.test(sql))) return undefined;
  const remedy = isUnknown
    ? 'Mend the name or the types. If it is made elsewhere, describe it in a file that `stubs` in lazy-elephant.json names.'
    : `${hint && code === '42703' ? `${hint} ` : ''}Mend the SQL between the brackets.`;
  return error(placeOf(match, offset), sentence(`PostgreSQL refuses this \`${match.attribute}\`: ${message}`), remedy);
}
