// A server may give rights that the engine knows nothing of, as Supabase's default privileges do. So a REVOKE is kept
// even where it takes nothing away here.
import type { MadeObject } from '../../catalog/read-objects';
import type { Query } from '../../catalog/reading';
import { compareText } from '../../syntax/source';
import type { Step } from '../loading/step';
import { Cursor } from '../statements/cursor';
import type { ObjectStatement } from '../statements/read-statements';

/** The GRANT of all that a REVOKE names. */
function oppositeOf({ verb, sql, tokens }: ObjectStatement): string | undefined {
  const cursor = new Cursor(tokens);
  if (verb !== 'grant' || !cursor.take('revoke') || cursor.sees('grant option')) return undefined;
  const from = tokens.findLast((token, at) => token.depth === 0 && cursor.sees('from', at));
  const ending = ['cascade', 'restrict'].some((word) => cursor.sees(word, tokens.length - 1));
  if (!from) return undefined;
  return `GRANT ${sql.slice(cursor.token?.start, from.start)} TO ${sql.slice(from.end, ending ? tokens.at(-1)?.start : undefined)}`;
}

/** Reads the catalog, in a transaction that is taken back. `read` is called again once all that was revoked is granted. */
export async function readWithRevokes(
  query: Query,
  done: ReadonlyMap<number, Step>,
  read: () => Promise<MadeObject[]>,
): Promise<MadeObject[]> {
  const [[path] = []] = await query('SHOW search_path');
  const made = await read();
  const revokes = [...done].flatMap(([transaction, { statement }]) => {
    const sql = statement && oppositeOf(statement);
    // Everyone may call a routine from the start, so that REVOKE has its entry already.
    return sql && !/ON\s+(FUNCTION|PROCEDURE)\s.* TO\s+PUBLIC$/is.test(sql) ? [{ transaction, sql }] : [];
  });
  if (revokes.length === 0) return made;
  await query([`SET LOCAL search_path = ${path}`, ...revokes.map(({ sql }) => sql)].join('\n;'));
  const grants = new Map(made.flatMap((each) => (each.object.kind === 'grant' ? [[each.object.key, each]] : [])));
  for (const { object } of await read()) {
    const { key, kind, facts, drop, needs } = object;
    const kept = grants.get(key);
    if (kind !== 'grant' || facts?.default || !facts?.granted || kept?.object.facts?.revoked) continue;
    const takesMore = facts.granted !== kept?.object.facts?.granted && !kept?.object.sql.includes(';\nREVOKE ');
    const sql = [takesMore && drop, kept?.object.sql].filter(Boolean).join(';\n');
    const { granted, grantable, ...others } = facts;
    const own = kept?.object ?? { ...object, facts: others };
    grants.set(key, { object: { ...own, sql, needs }, transaction: kept?.transaction ?? revokes[0]?.transaction });
  }
  return [...made.filter(({ object }) => object.kind !== 'grant'), ...[...grants.values()].sort(defaultsLast)];
}

function defaultsLast({ object: left }: MadeObject, { object: right }: MadeObject): number {
  return (
    Number(left.facts?.default !== undefined) - Number(right.facts?.default !== undefined) ||
    compareText(left.key, right.key)
  );
}
