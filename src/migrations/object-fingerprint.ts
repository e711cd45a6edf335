// Tells whether two statements say the same, however they are laid out or commented.
import { createHash } from 'node:crypto';
import type { DatabaseObject } from '../schema/database-objects';
import { tokenAt } from './sql-tokens';

const operatorCharacter = /[-+*/<>=~!@#%^&|`?:]/;

/** Symbols that touch stay one token, since `a < -1` and `a <- 1` differ. */
function wordsOf(sql: string): string[] {
  const tokens: string[] = [];
  let isInOperator = false;
  for (let at = 0; at < sql.length; ) {
    const { kind, end } = tokenAt(sql, at);
    const text = sql.slice(at, end);
    const isOperator = kind === 'symbol' && operatorCharacter.test(text);
    // PostgreSQL ends an operator before a sign, unless it holds a character that standard SQL's do not.
    const isSign = /[-+]/.test(text) && !/[~!@#%^&|`?]/.test(tokens.at(-1) ?? '');
    if (isOperator && isInOperator && !isSign) tokens.push(`${tokens.pop()}${text}`);
    else if (kind === 'word') tokens.push(text.replace(/[A-Z]+/g, (capitals) => capitals.toLowerCase()));
    else if (kind !== 'blank') tokens.push(text);
    isInOperator = isOperator;
    at = end;
  }
  return tokens;
}

function contentOf(token: string): string | undefined {
  const tag = /^\$[^$]*\$/.exec(token)?.[0];
  if (tag) return token.slice(tag.length, -tag.length);
  return token.startsWith("'") ? token.slice(1, -1).replaceAll("''", "'") : undefined;
}

/** The tokens of an object's SQL. The body of a routine in SQL or PL/pgSQL counts by its tokens too. */
export function meaningOf({ sql, facts }: Pick<DatabaseObject, 'sql' | 'facts'>): string[] {
  const hasCode = facts?.language === 'sql' || facts?.language === 'plpgsql';
  const tokens = wordsOf(sql);
  if (tokens[1] === 'or' && tokens[2] === 'replace') tokens.splice(1, 2);
  return tokens.flatMap((token, at) => {
    const body = hasCode && tokens[at - 1] === 'as' ? contentOf(token) : undefined;
    return body === undefined ? [token] : ['$$', ...wordsOf(body), '$$'];
  });
}

/** Records hold it, so it must come out the same in every release. */
export function fingerprintOf(object: Pick<DatabaseObject, 'sql' | 'facts'>): string {
  return createHash('sha256').update(meaningOf(object).join('\0')).digest('hex').slice(0, 16);
}
