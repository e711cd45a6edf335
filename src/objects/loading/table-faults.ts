// Finds the piece of a template's SQL for which PostgreSQL refuses its table.
import { type Engine, SqlError } from '../../engine/engine';
import { tableStatements } from '../../postgres/table';
import type { Table } from '../../schema/model';
import type { Span } from '../../syntax/source';
import { runWithStandIns } from '../stand-ins';
import { sqlStyle } from './template-steps';

export interface TableFault {
  readonly failure: SqlError;
  readonly span: Span;
  /** The SQL of the table with this piece alone. */
  readonly sql: string;
}

interface Piece {
  readonly span: Span;
  /** Its raw SQL. */
  readonly texts: readonly (string | undefined)[];
  addTo(table: Table): Table;
}

function piecesOf(table: Table): Piece[] {
  const { partitionBy } = table;
  return [
    ...(partitionBy
      ? [{ span: table.span, texts: [partitionBy.sql], addTo: (to: Table) => ({ ...to, partitionBy }) }]
      : []),
    ...table.columns
      .filter((column) => column.default ?? column.generated ?? column.collation)
      .map((column) => ({
        span: column.span,
        texts: [column.default?.sql, column.generated?.sql],
        addTo: (to: Table) => ({
          ...to,
          columns: to.columns.map((each) => (each.name === column.name ? column : each)),
        }),
      })),
    ...table.checks.map((check) => ({
      span: check.span,
      texts: [check.expression.sql],
      addTo: (to: Table) => ({ ...to, checks: [...to.checks, check] }),
    })),
    ...table.indexes.map((index) => ({
      span: index.span,
      texts: [index.where?.sql, ...index.parts.map(({ expression }) => expression?.sql)],
      addTo: (to: Table) => ({ ...to, indexes: [...to.indexes, index] }),
    })),
  ];
}

/** The failure's own place, where the template has the SQL just as it was sent. */
function placeOfFault({ span, texts }: Piece, sql: string, offset = -1): Span {
  const written = span.source.text.slice(span.start, span.end);
  for (const text of texts) {
    const [sent, at] = text ? [sql.lastIndexOf(text, offset), written.lastIndexOf(text)] : [-1, -1];
    if (!text || sent < 0 || at < 0 || offset < sent || offset >= sent + text.length) continue;
    const start = span.start + at + offset - sent;
    return { source: span.source, start, end: start + (/^[\w.]+/.exec(text.slice(offset - sent))?.[0].length ?? 1) };
  }
  return span;
}

/** Tries SQL and takes it back, by a failure of its own at the end. */
export async function failureOfTrial(engine: Engine, sql: string): Promise<SqlError | undefined> {
  try {
    await runWithStandIns(engine, `${sql}\n;DO 'BEGIN RAISE SQLSTATE ''LE000''; END'`);
    return undefined;
  } catch (thrown) {
    if (!(thrown instanceof SqlError)) throw thrown;
    return thrown.fields.code === 'LE000' ? undefined : thrown;
  }
}

/** `sql` makes the table without the pieces at fault. Nothing, if even its bare columns are refused. */
export async function tableFaults(
  engine: Engine,
  table: Table,
): Promise<{ faults: TableFault[]; sql: string } | undefined> {
  const sqlOf = (each: Table): string => tableStatements(each, each.foreignKeys, sqlStyle);
  const columns = table.columns.map((column) => ({
    ...column,
    default: undefined,
    generated: undefined,
    collation: undefined,
  }));
  let sound: Table = { ...table, columns, checks: [], indexes: [], partitionBy: undefined };
  if (await failureOfTrial(engine, sqlOf(sound))) return undefined;
  const faults: TableFault[] = [];
  for (const piece of piecesOf(table)) {
    const sql = sqlOf(piece.addTo(sound));
    const failure = await failureOfTrial(engine, sql);
    if (failure) faults.push({ failure, sql, span: placeOfFault(piece, sql, failure.fields.offset) });
    else sound = piece.addTo(sound);
  }
  return { faults, sql: sqlOf(sound) };
}
