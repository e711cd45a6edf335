// `partition [RANGE (paid_at)]`: reads the key, and refuses what PostgreSQL would.
import type { Span } from '../../syntax/source';
import type { Text } from '../../syntax/tree';
import { scanValue, within } from '../attributes/bracket-values';
import { oneLine, type SqlToken } from '../attributes/raw-sql';
import { readExpression } from '../attributes/row-sql';
import { checkColumnCount, findColumn, methodsFor } from '../constraints/clause-parts';
import type { Expression, Table } from '../model';
import { quoteName } from '../names/quoting';
import { type Resolution, shown } from '../resolution';
import type { TableBuilder } from './table-builder';

const forms = 'Write `RANGE (..)`, `LIST (..)` or `HASH (..)`, with columns, calls, or expressions in parentheses.';

interface KeyPart extends Expression {
  /** Set where it is a plain column. */
  readonly column?: string;
}

function isSymbol(token: SqlToken | undefined, symbols: string): boolean {
  return token?.kind === 'symbol' && symbols.includes(token.value);
}

/** The index of the bracket that closes the one at `open`. */
function closingOf(tokens: readonly SqlToken[], open: number): number {
  let depth = 0;
  return tokens.findIndex((token, index) => {
    if (index >= open) depth += Number(isSymbol(token, '([')) - Number(isSymbol(token, ')]'));
    return index >= open && depth === 0;
  });
}

function splitAtCommas(tokens: readonly SqlToken[]): SqlToken[][] {
  const parts: SqlToken[][] = [[]];
  let depth = 0;
  for (const token of tokens) {
    depth += Number(isSymbol(token, '([')) - Number(isSymbol(token, ')]'));
    if (depth === 0 && isSymbol(token, ',')) parts.push([]);
    else parts.at(-1)?.push(token);
  }
  return parts;
}

function textOf(value: Text, tokens: readonly SqlToken[]): Text {
  const [start, end] = [tokens[0]?.start ?? 0, tokens.at(-1)?.end ?? value.text.length];
  return { text: value.text.slice(start, end), span: within(value, start, end) };
}

/** A column, a call or an expression in parentheses, then any collation and operator class. */
function readPart(
  value: Text,
  tokens: readonly SqlToken[],
  method: string,
  builder: TableBuilder,
  resolution: Resolution,
): KeyPart | undefined {
  const open = tokens.findIndex((token) => isSymbol(token, '('));
  const subject = tokens.slice(0, open < 0 ? 1 : closingOf(tokens, open) + 1);
  const options = tokens.slice(subject.length);
  const isName = (token: SqlToken): boolean => token.kind.endsWith('name') || isSymbol(token, '.');
  const { span } = textOf(value, tokens);
  if (tokens.length === 0 || ![...tokens.slice(0, open < 0 ? 1 : open), ...options].every(isName))
    return resolution.refuse(span, 'This is not a part of a partition key.', forms);
  const tail = options.length > 0 ? ` ${oneLine(value.text, options)}` : '';
  const name = open < 0 ? subject[0] : open === 0 && subject.length === 3 ? subject[1] : undefined;
  if (!name?.kind.endsWith('name')) {
    const expression = readExpression(textOf(value, subject), builder, resolution);
    if (expression?.columns.length === 0 && builder.complete)
      return resolution.refuse(span, 'This part of the partition key uses no column.', "Name one of the table's.");
    return expression && { ...expression, sql: expression.sql + tail };
  }
  const written = name.kind === 'name' ? textOf(value, [name]) : { text: name.value, span };
  const column =
    builder.table.columns.find((each) => each.name === name.value) ?? findColumn(written, builder, resolution);
  if (column && !tail && methodsFor(column)?.includes(method) === false) {
    const message = `PostgreSQL cannot ${method === 'hash' ? 'hash' : 'compare'} ${shown(column.type.sql)} values, so it cannot partition by ${shown(column.name)}.`;
    resolution.refuse(span, message, 'Choose another column, or an expression.');
  }
  return column && { sql: quoteName(column.name) + tail, columns: [column.name], column: column.name };
}

/** Each partition has its own index, so uniqueness holds only where equal rows land in one partition. */
function checkUniqueKeys(table: Table, parts: readonly KeyPart[], resolution: Resolution): void {
  const check = (what: string, columns: readonly (string | undefined)[], span: Span): void => {
    const missing = parts.find(({ column }) => column === undefined || !columns.includes(column));
    if (missing?.column !== undefined) {
      const message = `This ${what} lacks ${shown(missing.column)}, by which the table is partitioned.`;
      resolution.refuse(span, message, 'Add that column: PostgreSQL checks uniqueness within each partition only.');
    } else if (missing) {
      const message = `A table that is partitioned by an expression cannot have a ${what}.`;
      resolution.refuse(span, message, 'Partition it by plain columns, or use an `ix` that is not unique.');
    }
  };
  if (table.primaryKey) check('primary key', table.primaryKey.columns, table.primaryKey.span);
  for (const { columns, span } of table.uniques) check('unique key', columns, span);
  for (const index of table.indexes) {
    const columns = index.parts.map(({ column }) => column);
    if (index.unique) check('unique index', columns, index.span);
  }
}

/** Comes after the table's keys and indexes. */
export function resolvePartitionKey(value: Text | undefined, builder: TableBuilder, resolution: Resolution): void {
  const tokens = value?.text ? scanValue(value, resolution) : [];
  if (!value || !tokens) return;
  const { table } = builder;
  const refuse = (message: string, hint: string): undefined => resolution.refuse(value.span, message, hint);
  const strategy = tokens[0]?.value.toUpperCase() ?? '';
  if (!/^(RANGE|LIST|HASH)$/.test(strategy) || !isSymbol(tokens[1], '(') || closingOf(tokens, 1) < tokens.length - 1) {
    refuse('This is not a partition key.', forms);
    return;
  }
  if (table.unlogged)
    refuse('A partitioned table cannot be `unlogged`.', 'Remove `unlogged`, and create its partitions as UNLOGGED.');
  const method = strategy === 'HASH' ? 'hash' : 'btree';
  const parts = splitAtCommas(tokens.slice(2, -1)).map((part) => readPart(value, part, method, builder, resolution));
  checkColumnCount(parts.length, value.span, resolution);
  if (strategy === 'LIST' && parts.length > 1)
    refuse('`LIST` partitions by one column or expression.', 'Keep one, or use `RANGE` or `HASH`.');
  if (!parts.every((part) => part !== undefined)) return;
  const used = table.columns.filter(({ name }) => parts.some(({ columns }) => columns.includes(name)));
  for (const { name, generated } of used) {
    if (generated)
      refuse(`PostgreSQL cannot partition by the generated column ${shown(name)}.`, 'Repeat its expression here.');
  }
  checkUniqueKeys(table, parts, resolution);
  table.partitionBy = {
    sql: `${strategy} (${parts.map(({ sql }) => sql).join(', ')})`,
    columns: used.map(({ name }) => name),
  };
}
