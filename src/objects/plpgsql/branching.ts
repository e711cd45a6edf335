// Tells whether a trigger function may take another way for each of its tables, and so use fields that only some have.
import { isToken, type Token } from '../../queries/sql/tokens';

/** What tells one trigger or table from another. */
const aboutTheTrigger = 'tg_table_name tg_relname tg_relid tg_table_schema tg_argv tg_nargs tg_name'.split(' ');

/** What tells only those triggers apart that fire at different times. */
const aboutTheEvent = ['tg_op', 'tg_when', 'tg_level'];

/** Ways of asking whether a row has a field. */
const probes = '? ?| ?& jsonb_exists exist pg_typeof information_schema pg_attribute'.split(' ');

/** Whether the token is only written to a table or a message, and so decides nothing. */
function isOnlyPassedOn(tokens: readonly Token[], at: number): boolean {
  const start = tokens.findLastIndex(
    (token, index) => index < at && token.depth === 0 && isToken(token, ';', 'begin', 'then', 'else', 'loop'),
  );
  return isToken(tokens[start + 1], 'insert', 'update', 'delete', 'raise', 'perform');
}

export function branchesByTable(tokens: readonly Token[], firesAlike: boolean): boolean {
  const words = [...aboutTheTrigger, ...probes, ...(firesAlike ? [] : aboutTheEvent), 'others'];
  return tokens.some((token, at) => isToken(token, ...words) && !isOnlyPassedOn(tokens, at));
}

/** Whether it asks for the field before it uses it, or catches the error. */
export function expectsMissing(tokens: readonly Token[], field: string): boolean {
  if (tokens.some((token) => isToken(token, 'undefined_column') || token.text === "'42703'")) return true;
  const quoted = `'${field.replaceAll("'", "''")}'`;
  return tokens.some(({ text }) => text === quoted) && tokens.some((token) => isToken(token, ...probes));
}
