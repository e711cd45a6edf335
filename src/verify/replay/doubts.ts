// What a statement that the engine could not run might have changed. Such things are unverified, and never different.
import type { Engine } from '../../engine/engine';
import type { Statement } from '../../migrations/statements';
import { codeTokens, isToken } from '../../queries/sql/tokens';
import type { DatabaseObject, ObjectKind } from '../../schema/database-objects';
import { deepTokens, isNamed, type LooseName, nameAt, namesIn, objectWords, subjectOf } from './sql-names';

export interface Doubt {
  /** Absent if it may have changed anything. */
  readonly names?: readonly LooseName[];
  /** It can have changed only objects of these kinds, which have one of the names or belong to what has. */
  readonly kinds?: readonly ObjectKind[];
}

const onlyRows =
  /^(insert|update|delete|merge|copy|truncate|refresh|analy[sz]e|vacuum|cluster|reindex|lock|notify)( |$)/;

const ownNames = `SELECT relname::text, false FROM pg_catalog.pg_class WHERE oid >= 16384
  UNION SELECT typname::text, false FROM pg_catalog.pg_type WHERE oid >= 16384
  UNION SELECT proname::text, true FROM pg_catalog.pg_proc WHERE oid >= 16384 AND prosrc ~* '\\m(execute|create|alter|drop)\\M'`;

/** The one column or constraint that an ALTER TABLE adds, if it does no more. */
function addedPart(sql: string): LooseName | undefined {
  const tokens = codeTokens(sql);
  const at = tokens.findIndex((token) => isToken(token, 'add'));
  const isAlone = !tokens.some((token) => token.depth === 0 && isToken(token, ','));
  if (at < 0 || !isAlone || isToken(tokens[at + 1], 'check', 'unique', 'primary', 'foreign', 'exclude', 'generated'))
    return undefined;
  return nameAt(tokens, at + (isToken(tokens[at + 1], 'column', 'constraint') ? 2 : 1));
}

function limitedKinds({ words, sql }: Statement): ObjectKind[] | undefined {
  if (/^(grant|revoke)\b/.test(words)) return ['grant'];
  if (/^comment\b/.test(words)) return ['comment'];
  return /^create (unique )?index\b/.test(words) && !subjectOf(sql) ? ['index'] : undefined;
}

/** The engine is asked which of its words name something. What `isPlanned` touches nothing that it does not name. */
export async function doubtAbout(statement: Statement, engine: Engine, isPlanned: boolean): Promise<Doubt> {
  const { sql, words } = statement;
  if (statement.metaCommand || /^drop .*\bcascade$|^(import|drop owned)\b/.test(words)) return {};
  if (onlyRows.test(words)) return { names: [] };
  if (/^alter default privileges|^(grant|revoke) .* in schema\b/.test(words)) return { kinds: ['grant'] };
  const made = /^create\b/.test(words) ? subjectOf(sql) : undefined;
  const single = made ?? (/^alter table\b/.test(words) ? addedPart(sql) : undefined);
  if (single) return { names: [{ schema: single.schema, name: single.name }] };
  const mentioned = namesIn(sql);
  const known = (await engine.run(ownNames)).rows.filter(([name]) => mentioned.has(name ?? ''));
  const says = (...some: string[]): boolean => some.some((word) => mentioned.has(word));
  if (/^(do|call|select|with)\b/.test(words) && !isPlanned) {
    if (known.some(([, holdsDdl]) => holdsDdl === 't')) return {};
    const holdsDdl = says('create', 'alter', 'drop', 'comment') && says(...objectWords, 'column');
    // SQL that is put together at run time can name anything.
    if (says('execute') && holdsDdl) return {};
    if (words.startsWith('do') && !holdsDdl && !says('perform', 'call'))
      return says('grant', 'revoke') ? { kinds: ['grant'] } : { names: [] };
  }
  const tokens = deepTokens(sql);
  const introduced = tokens.flatMap((token, at) =>
    isToken(token, ...objectWords, 'to', 'into') ? (nameAt(tokens, at + 1) ?? []) : [],
  );
  const existing = known.map(([name]) => ({ name: name ?? '' }));
  const others = existing.filter((each) => !introduced.some(({ name }) => name === each.name));
  return { names: [...introduced, ...others], kinds: limitedKinds(statement) };
}

/** Whether a failure that involves these names may only follow from what was left out before. */
export function mayFollowFrom(doubts: readonly Doubt[], involved: ReadonlySet<string>): boolean {
  return doubts.some(({ names, kinds }) => !kinds && (names?.some(({ name }) => involved.has(name)) ?? true));
}

/** The keys of those of `objects` that are in doubt, or that need what is. A key may come once for each catalog. */
export function doubtfulKeys(doubts: readonly Doubt[], objects: readonly DatabaseObject[]): Set<string> {
  const byKey = new Map(objects.map((object) => [object.key, object]));
  const dependents = new Map<string, string[]>();
  const keys = new Set<string>();
  for (const object of doubts.length > 0 ? objects : []) {
    const parent = byKey.get(object.parent ?? '') ?? object;
    const covers = ({ names, kinds }: Doubt): boolean =>
      (kinds?.includes(object.kind) ?? true) &&
      (names?.some((name) => isNamed(name, object) || isNamed(name, parent)) ?? true);
    if (doubts.some(covers)) keys.add(object.key);
    for (const need of object.needs)
      dependents
        .set(need, dependents.get(need) ?? [])
        .get(need)
        ?.push(object.key);
  }
  for (const key of keys) for (const dependent of dependents.get(key) ?? []) keys.add(dependent);
  return keys;
}
