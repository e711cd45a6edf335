// SQL about one row of a table. PostgreSQL judges it; what is caught here are the slips that a template invites.
import { closest, error, warning } from '../../syntax/diagnostic';
import type { Text } from '../../syntax/tree';
import type { Column, EnumType, Expression } from '../model';
import { snakeCase } from '../names/casing';
import { isReservedWord, isTypeWord, quoteName, quoteText } from '../names/quoting';
import { type Resolution, shown } from '../resolution';
import type { TableBuilder } from '../tables/table-builder';
import { scanValue, within } from './bracket-values';
import { columnTokens, oneLine, type SqlToken } from './raw-sql';

interface RowSql {
  readonly value: Text;
  readonly tokens: readonly SqlToken[];
  readonly builder: TableBuilder;
}

/** Reserved words that are likely names of columns. Bare, most are valid SQL: `user` is the role that is logged in. */
const mistakenForColumn = /^(?:user|order|group|limit|offset|localtime\w*|(?:current|session|system)_\w+)$/;

function refuseBareKeywords({ value, tokens, builder }: RowSql, resolution: Resolution): void {
  for (const [index, { start, end }] of tokens.entries()) {
    const word = value.text.slice(start, end);
    if (!isReservedWord(word) || !mistakenForColumn.test(word) || tokens[index - 1]?.value === '.') continue;
    if (!builder.table.columns.some(({ name }) => name === word)) continue;
    const replacement = quoteName(word);
    const hint = `Write ${shown(replacement)} for the column, or ${shown(word.toUpperCase())} for the keyword.`;
    const message = `In SQL, ${shown(word)} is a keyword and not this table's column.`;
    resolution.report({ ...error(within(value, start, end), message, hint), replacement });
  }
}

/** Unreserved words that stand alone in an expression. Any other is taken for one when it is in capitals. */
const expressionWords = /^(?:at|day|escape|hour|local|minute|month|second|tableoid|unknown|year)$/;

function warnOfUnknownName({ value, builder }: RowSql, token: SqlToken, resolution: Resolution): void {
  const { kind, value: name, start, end } = token;
  const written = value.text.slice(start, end);
  if (!builder.complete || name === builder.table.name) return;
  if (kind === 'name' && (/^[A-Z\d_]+$/.test(written) || isTypeWord(name) || expressionWords.test(name))) return;
  // A field of a composite value, or a function's named argument.
  if (value.text.charAt(start - 1) === '.' || /^\s*(?:=>|:=)/.test(value.text.slice(end, end + 8))) return;
  const near = closest(
    name,
    resolution.suggestions(() => builder.table.columns.map((column) => column.name)),
  );
  const hint = near
    ? `Did you mean ${shown(quoteName(near.word))}?`
    : "Name one of its columns. Put text in straight single quotes, as in `'new'`, and a keyword in capitals.";
  resolution.report(warning(within(value, start, end), `This table has no column ${shown(written)}.`, hint));
}

function reportUnknownName(sql: RowSql, token: SqlToken, columns: readonly string[], resolution: Resolution): void {
  const written = sql.value.text.slice(token.start, token.end);
  const meant = sql.builder.columns.renamed(written);
  if (!meant) warnOfUnknownName(sql, token, resolution);
  else if (!columns.includes(meant.name)) {
    const replacement = quoteName(meant.name);
    const message = `SQL does not know the template's name ${shown(written)}.`;
    const span = within(sql.value, token.start, token.end);
    resolution.report({ ...error(span, message, `Write the column's SQL name, ${shown(replacement)}.`), replacement });
  }
}

/** The strings of `name = '..'`, `name <> '..'` or `name IN ('..')`, unless another operator has a share in them. */
function comparedStrings(tokens: readonly SqlToken[], index: number): SqlToken[] {
  if (!/^(?:[(,]|and|or|not|when)$/.test(tokens[index - 1]?.value ?? '(')) return [];
  const following = tokens.slice(index + 1, index + 200);
  const shape = following.map(({ kind, value }) => (kind === 'string' ? "'" : value)).join(' ');
  const [comparison = ''] = /^(?:(?:=|< >|! =) '(?=$| [a-z),])|(?:not )?in \( '(?: , ')* \))/.exec(shape) ?? [];
  return following.slice(0, comparison.split(' ').length).filter(({ kind }) => comparison && kind === 'string');
}

function checkEnumValue({ value }: RowSql, type: EnumType, token: SqlToken, resolution: Resolution): void {
  if (!token.value.startsWith("'")) return;
  const text = token.value.slice(1, -1).replaceAll("''", "'");
  const isNative = type.stored === 'native';
  if (isNative ? type.members.some(({ label }) => label === text) : /^\s*[+-]?\d/.test(text)) return;
  const stored = type.members.map((member) => (isNative ? quoteText(member.label) : member.value));
  const replacement = stored[type.members.findIndex(({ name }) => snakeCase(name) === snakeCase(text))];
  const message = `${shown(type.className)} is stored as ${isNative ? 'its labels' : 'a number'}, and never as ${shown(token.value)}.`;
  const hint = `Write ${(replacement ? [replacement] : stored.slice(0, 20)).map(shown).join(' or ')}.`;
  resolution.report({ ...error(within(value, token.start, token.end), message, hint), replacement });
}

function checkEnumValues(sql: RowSql, columns: readonly Column[], resolution: Resolution): void {
  for (const { name, type } of columns) {
    if (type.array || type.value.kind !== 'enum') continue;
    for (const [index, { kind, value }] of sql.tokens.entries()) {
      if (value !== name || kind === 'symbol') continue;
      for (const token of comparedStrings(sql.tokens, index)) checkEnumValue(sql, type.value.enum, token, resolution);
    }
  }
}

export function readExpression(value: Text, builder: TableBuilder, resolution: Resolution): Expression | undefined {
  const tokens = scanValue(value, resolution);
  if (!tokens) return undefined;
  const sql: RowSql = { value, tokens, builder };
  refuseBareKeywords(sql, resolution);
  const names = columnTokens(tokens);
  const mentioned = new Set(names.map((token) => token.value));
  const used = builder.table.columns.filter(({ name }) => mentioned.has(name));
  const columns = used.map(({ name }) => name);
  for (const token of names) if (!columns.includes(token.value)) reportUnknownName(sql, token, columns, resolution);
  checkEnumValues(sql, used, resolution);
  return { sql: oneLine(value.text, tokens), columns };
}
