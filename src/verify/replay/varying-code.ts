// Code that runs in the engine, but makes something else on a server: this month's partition, a schema for each tenant.
import type { Engine } from '../../engine/engine';
import type { Statement } from '../../migrations/statements';
import { codeTokens, isToken, nameOfToken, type Token } from '../../queries/sql/tokens';
import { deepTokens, isNamed, type LooseName, nameAt } from './sql-names';

const asksAboutServer =
  /\b(server_version|version\s*\(|current_database|pg_available_extension|pg_roles|to_regrole|inet_server_|exception\s+when\s+others)/i;
const readsClock = (
  'now current_date current_timestamp localtimestamp clock_timestamp statement_timestamp transaction_timestamp ' +
  'random gen_random_uuid nextval'
).split(' ');

const ownCode = `SELECT proname::text, prosrc FROM pg_catalog.pg_proc WHERE oid >= 16384
  UNION ALL SELECT relname::text, NULL FROM pg_catalog.pg_class WHERE oid >= 16384`;

/** Whether it puts SQL together at run time. */
export function hasDynamicSql(tokens: readonly Token[]): boolean {
  return tokens.some(
    (token, at) => isToken(token, 'execute') && !isToken(tokens[at + 1], 'function', 'procedure', 'on'),
  );
}

/** Whether an IF asks about rows, or about something that the engine lacks and the code does not make. */
function hasOpenCondition(block: string, relations: ReadonlySet<string | null | undefined>): boolean {
  const tokens = codeTokens(/(\$\w*\$)(.*)\1/s.exec(block)?.[2] ?? '');
  let isInCondition = false;
  return tokens.some((token, at) => {
    if (isToken(token, 'if', 'elsif')) isInCondition = isToken(tokens[at - 1], 'begin', 'then', 'else', 'loop', ';');
    else if (isToken(token, 'then')) isInCondition = false;
    if (!isInCondition) return false;
    if (isToken(token, 'from', 'join')) {
      const name = nameAt(tokens, at + 1)?.name ?? '';
      // An idempotent script asks its own history table, which it fills in the engine too.
      return relations.has(name) && !/migration|history|version|changelog/i.test(name);
    }
    const asked = isToken(token, 'to_regclass') ? /([^.'"]+)"?'$/.exec(tokens[at + 2]?.text ?? '')?.[1] : undefined;
    return asked !== undefined && !relations.has(asked) && !tokens.some((each) => nameOfToken(each) === asked);
  });
}

/** What the statement's effect depends on, beside the schema. The functions that it calls count too. */
export async function whatVaries({ sql, words }: Statement, engine: Engine): Promise<string | undefined> {
  if (/^do\b/.test(words) && asksAboutServer.test(sql)) return 'server';
  if (!/^(do|call|select|with)\b/.test(words)) return undefined;
  const { rows } = await engine.run(ownCode);
  const parts = [deepTokens(sql, 1)];
  const uncalled = new Set(rows.filter(([, body]) => body));
  for (const part of parts) {
    const names = new Set(part.map(nameOfToken));
    for (const row of uncalled)
      if (names.has(row[0] ?? '') && uncalled.delete(row)) parts.push(codeTokens(row[1] ?? ''));
  }
  const tokens = parts.flat();
  const tables = new Set(rows.filter(([, body]) => body === null).map(([name]) => name));
  const changesSchema = tokens.some((token) => isToken(token, 'create', 'alter', 'drop'));
  if (/^do\b/.test(words) && changesSchema && hasOpenCondition(sql, tables)) return 'server';
  if (!hasDynamicSql(tokens)) return undefined;
  if (tokens.some((token) => isToken(token, ...readsClock))) return 'time';
  const readsRows = (token: Token, at: number): boolean =>
    isToken(token, 'from', 'join') && tables.has(nameAt(tokens, at + 1)?.name ?? '');
  return tokens.some(readsRows) ? 'rows' : undefined;
}

/** Whether it takes all columns of a relation that has others on each server: the system's, or one of `foreign`. */
export function copiesForeignColumns({ sql, words }: Statement, foreign: readonly LooseName[]): boolean {
  const tokens = /^create [a-z ]{0,24}?\b(view|table)\b/.test(words) ? codeTokens(sql) : [];
  const isStar = (token: Token, at: number): boolean =>
    token.text === '*' && isToken(tokens[at - 1], 'select', 'distinct', '.', ',');
  const hasStar = tokens.some(isStar);
  return tokens.some((token, at) => {
    const isSource = isToken(token, 'like') || (hasStar && isToken(token, 'from', 'join', ','));
    const source = isSource ? nameAt(tokens, at + 1) : undefined;
    if (!source) return false;
    const isSystem = source.name.startsWith('pg_') || source.schema === 'information_schema';
    return isSystem || foreign.some((each) => isNamed(source, each));
  });
}

const everyName = Object.entries({
  class: 'relname',
  namespace: 'nspname',
  constraint: 'conname',
  trigger: 'tgname',
  policy: 'polname',
  rewrite: 'rulename',
  proc: 'proname',
  type: 'typname',
  extension: 'extname',
  collation: 'collname',
  publication: 'pubname',
  statistic_ext: 'stxname',
})
  .map(([catalog, name]) => `SELECT oid, ${name}::text AS name FROM pg_catalog.pg_${catalog}`)
  .join(' UNION ALL ');

/** Gives a function that names all that has been made since. */
export async function watchNewNames(engine: Engine): Promise<() => Promise<LooseName[]>> {
  const [[last] = []] = (await engine.run(`SELECT max(oid) FROM (${everyName}) names`)).rows;
  return async () => {
    const { rows } = await engine.run(`SELECT DISTINCT name FROM (${everyName}) names WHERE oid > ${last}`);
    return rows.map(([name]) => ({ name: name ?? '' }));
  };
}
