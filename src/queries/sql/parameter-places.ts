// Questions about the place where a parameter stands, as far as the tokens around it tell.
import { isToken, type Token } from './tokens';

/** In `a = $1 IS NULL` it is the comparison that is tested. */
export function standsAlone(tokens: readonly Token[], at: number): boolean {
  return tokens[at - 1]?.kind !== 'symbol' || isToken(tokens[at - 1], '(', ',');
}

/** As in `$1 IS NULL`, which says nothing of the parameter's type. */
export function isTestedForNull(tokens: readonly Token[], at: number): boolean {
  const next = tokens[at + 1];
  const tested = tokens[at + (isToken(tokens[at + 2], 'not') ? 3 : 2)];
  const isTest = isToken(next, 'isnull', 'notnull') || (isToken(next, 'is') && isToken(tested, 'null'));
  return isTest && standsAlone(tokens, at);
}
