// Where a statement stands in its migration file, for messages.
import { locate, type Source, type Span } from '../../syntax/source';
import type { Statement } from '../statements';

export interface SqlFile extends Source {
  /** The file's name, which identifies it in the history table. */
  readonly name: string;
}

/** From the server's position, which counts characters from 1, to the end of that line. */
export function spanOf(source: Source, statement: Statement, position = 1): Span {
  const start = statement.start + [...statement.sql].slice(0, position - 1).join('').length;
  const lineEnd = source.text.indexOf('\n', start);
  return { source, start, end: lineEnd < 0 ? source.text.length : lineEnd };
}

export function whereIs(file: SqlFile, statement: Statement | undefined): string {
  return statement ? `${file.name}:${locate(spanOf(file, statement)).line}` : file.name;
}
