// Finds each `NEW.x` and `OLD.x` in a PL/pgSQL body. One that may mean something else than the trigger's row is left out.
import { isToken, nameOfToken, type Token } from '../../queries/sql/tokens';
import type { BodyRange } from './body-spans';

/** Its range is that of the field's name. */
export interface RowField extends BodyRange {
  /** `NEW`, `OLD` or an alias of either, as written. */
  readonly row: string;
  readonly field: string;
}

function nameAt(tokens: readonly Token[], at: number): string | undefined {
  const token = tokens[at];
  return token && nameOfToken(token);
}

/** The indexes of the semicolons around a token, or those just outside the body. */
function statementAround(tokens: readonly Token[], at: number): [number, number] {
  let [before, after] = [at, at];
  while (before >= 0 && !isToken(tokens[before], ';')) before--;
  while (after < tokens.length && !isToken(tokens[after], ';')) after++;
  return [before, after];
}

/** Whether the token starts a declaration. */
function isDeclared(tokens: readonly Token[], at: number): boolean {
  if (!isToken(tokens[at - 1], 'declare', ';')) return false;
  return isToken(
    tokens.slice(0, at).findLast((token) => isToken(token, 'declare', 'begin')),
    'declare',
  );
}

/** The index of the END of the block that has a declaration at `from`. */
function endOfBlock(tokens: readonly Token[], from: number): number {
  const open: Token[] = [];
  for (const [at, token] of tokens.entries()) {
    if (at < from || isToken(tokens[at - 1], '.', 'as', 'end')) continue;
    if (isToken(token, 'begin', 'case')) open.push(token);
    if (!isToken(token, 'end') || isToken(tokens[at + 1], 'if', 'loop')) continue;
    if (isToken(open.pop(), 'begin') && open.length === 0) return at;
  }
  return tokens.length;
}

/** Whether a table's name stands here. A FROM also follows IS DISTINCT, and stands in calls such as `extract`. */
function isTablePlace(tokens: readonly Token[], at: number): boolean {
  const [second, first] = [tokens[at - 2], tokens[at - 1]];
  if (isToken(first, 'into')) return isToken(second, 'insert', 'merge');
  if (!isToken(first, 'from')) return isToken(first, 'join', 'update', 'table', 'truncate', 'only');
  const open = tokens.findLastIndex(({ depth }, index) => index < at && depth < (first?.depth ?? 0));
  return !isToken(second, 'distinct') && !isToken(tokens[open - 1], 'extract', 'substring', 'trim', 'overlay');
}

/** NEW is a record, so it takes the fields of whatever is put into it as a whole. */
function isGivenAnotherRow(tokens: readonly Token[], at: number): boolean {
  if (isToken(tokens[at - 1], 'into', 'strict')) return !isTablePlace(tokens, at);
  if (isToken(tokens[at - 1], 'for', 'foreach')) return isToken(tokens[at + 1], 'in');
  if (!isToken(tokens[at + 1], ':=', '=') || !isToken(tokens[at - 1], ';', 'begin', 'then', 'else', 'loop')) {
    return false;
  }
  const value = tokens.slice(at + 2, statementAround(tokens, at)[1]);
  return !value.some((token, index) => isToken(token, 'new', 'old', 'null') && !isToken(value[index + 1], '.'));
}

/** The tokens, as from and to, in which the bare name at `at` hides the trigger's row. */
function hiddenBy(tokens: readonly Token[], at: number, columnsWin: boolean): [number, number] | undefined {
  const statement = statementAround(tokens, at);
  if (isToken(tokens[at - 1], '<<')) return [at, tokens.length];
  if (isDeclared(tokens, at)) return isAliasOfRow(tokens, at) ? undefined : [at, endOfBlock(tokens, at)];
  if (isGivenAnotherRow(tokens, at)) return [statement[1], tokens.length];
  return columnsWin ? statement : undefined;
}

function isAliasOfRow(tokens: readonly Token[], at: number): boolean {
  const [alias, preposition, row, end] = tokens.slice(at + 1, at + 5);
  return isToken(alias, 'alias') && isToken(preposition, 'for') && isToken(row, 'new', 'old') && isToken(end, ';');
}

/** A rule or trigger that the body creates has rows of its own, and so has RETURNING since PostgreSQL 18. */
function hasOwnRows(tokens: readonly Token[], at: number, columnsWin: boolean): boolean {
  const before = tokens.slice(statementAround(tokens, at)[0] + 1, at);
  const last = before.findLast((token) => isToken(token, 'returning', 'into'));
  return (columnsWin && isToken(last, 'returning')) || before.some((token) => isToken(token, 'create'));
}

/** Whether the first part of `old.task` is a schema. */
function startsWithSchema(tokens: readonly Token[], at: number): boolean {
  if (isTablePlace(tokens, at) || isToken(tokens[at - 1], '::', 'as') || isDeclared(tokens, at - 1)) return true;
  return isToken(tokens[at + 3], '(');
}

/**
 * `tokens` has no comments. A table, an alias or a transition table called `new` hides the row only if `columnsWin`, as
 * under `#variable_conflict use_column`. Otherwise PL/pgSQL looks for the field in the row all the same, and fails.
 */
export function rowFields(tokens: readonly Token[], columnsWin = false): RowField[] {
  const aliases = tokens.flatMap((_, at) => (isAliasOfRow(tokens, at) ? (nameAt(tokens, at) ?? []) : []));
  return [...new Set(['new', 'old', ...aliases])]
    .flatMap((name) => {
      const places = [...tokens.keys()].filter((at) => nameAt(tokens, at) === name && !isToken(tokens[at - 1], '.'));
      const dotted = places.filter((at) => isToken(tokens[at + 1], '.'));
      const hidden = places.filter((at) => !dotted.includes(at)).map((at) => hiddenBy(tokens, at, columnsWin));
      const inSchema = dotted.filter((at) => startsWithSchema(tokens, at)).map((at) => nameAt(tokens, at + 2));
      return dotted.flatMap((at) => {
        const [row, token, field] = [tokens[at], tokens[at + 2], nameAt(tokens, at + 2)];
        if (!row || !token || field === undefined || inSchema.includes(field) || hasOwnRows(tokens, at, columnsWin))
          return [];
        if (hidden.some((range) => range && range[0] < at && at < range[1])) return [];
        return [{ row: row.text, field, start: token.start, end: token.end }];
      });
    })
    .sort((left, right) => left.start - right.start);
}
