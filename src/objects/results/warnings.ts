// What loads here, and may yet fail on the server that the project runs on.
import { spanAt } from '../../queries/faults/wording';
import { codeTokens, isToken, nameOfToken } from '../../queries/sql/tokens';
import type { SchemaObject } from '../../schema/database-objects';
import type { Column } from '../../schema/model';
import { shown } from '../../schema/resolution';
import { type Diagnostic, warning } from '../../syntax/diagnostic';

export function unknownTypeWarning({ span, type }: Column): Diagnostic {
  return warning(
    span,
    `No object file, stub or extension makes the type ${shown(type.sql)}.`,
    'Create it in an object file. If it is made elsewhere, describe it in a file that `stubs` in lazy-elephant.json names.',
  );
}

/** The habits that PostgreSQL 15 refuses, and that have an older spelling. Who calls a new function has a new server. */
function olderServerWarning({ span, sql, definition }: SchemaObject): Diagnostic[] {
  if (sql === definition) return [];
  const written = codeTokens(span.source.text.slice(span.start, span.end));
  const number = written.find(({ kind, text }) => kind === 'number' && /_|^0[xob]/i.test(text));
  if (number) {
    const place = spanAt(span.source, span.start + number.start);
    return [
      warning(place, `PostgreSQL 15 does not read ${shown(number.text)} as a number.`, 'Write only decimal digits.'),
    ];
  }
  const hasAlias = (text: string): boolean =>
    codeTokens(text).some((token) => nameOfToken(token) === 'unnamed_subquery');
  if (!definition.includes('unnamed_subquery') || !hasAlias(definition) || hasAlias(sql)) return [];
  const opening = written.find(
    (token, at) => isToken(token, '(') && isToken(written[at - 1], 'from', 'join', 'lateral'),
  );
  const place = spanAt(span.source, span.start + (opening?.start ?? 0));
  const message = 'A subquery in FROM has no alias here, which PostgreSQL needs before version 16.';
  return [warning(place, message, 'Give it one, as in `FROM (SELECT ..) AS recent`.')];
}

export function newSqlWarnings(objects: readonly SchemaObject[]): Diagnostic[] {
  return objects.flatMap(olderServerWarning);
}
