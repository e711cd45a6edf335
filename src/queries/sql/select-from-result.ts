// Wraps a statement so that its rows can be reshaped, without touching its own select list, order or grouping.
import { closingOf, codeTokens, isToken, nameOfToken, type Token } from './tokens';

/** The index of the first token after a leading WITH clause. */
function endOfWith(tokens: readonly Token[]): number {
  for (let at = 1; at < tokens.length; at++) {
    const opensBody = isToken(tokens[at], '(') && isToken(tokens[at - 1], 'as', 'materialized');
    if (tokens[at]?.depth !== 0 || !opensBody) continue;
    at = closingOf(tokens, at) + 1;
    if (at === 0) break;
    // SEARCH ends in `SET name`, and CYCLE in `USING name`.
    for (const [clause, last] of [
      ['search', 'set'],
      ['cycle', 'using'],
    ] as const) {
      if (isToken(tokens[at], clause)) at = tokens.findIndex((token, index) => index > at && isToken(token, last)) + 2;
    }
    if (!isToken(tokens[at], ',')) return at;
  }
  return 0;
}

/**
 * `WITH result (columns) AS (sql) SELECT selectList FROM result`. A WITH of the statement's own stays at the top,
 * since one that writes may stand nowhere else. `columns` are finished SQL, one for each column of `sql`.
 */
export function selectFromResult(sql: string, columns: readonly string[], selectList: string): string {
  const tokens = codeTokens(sql);
  const taken = new Set(tokens.map(nameOfToken));
  let name = 'result';
  for (let count = 2; taken.has(name); count++) name = `result${count}`;
  const main = isToken(tokens[0], 'with') ? endOfWith(tokens) : 0;
  const split = main > 0 ? (tokens[main - 1]?.end ?? 0) : 0;
  const head = split > 0 ? `${sql.slice(0, split)},\n` : 'WITH ';
  return `${head}${name} (${columns.join(', ')}) AS (\n${sql.slice(split).trim()}\n)\nSELECT ${selectList}\nFROM ${name}`;
}
