// What a statement that the engine could not run might have changed. Such things are unverified, and never different.
import type { Engine } from '../../engine/engine';
import type { Statement } from '../../migrations/statements';
import { codeTokens, isToken, type Token } from '../../queries/sql/tokens';
import { type DatabaseObject, type ObjectKind, objectKinds } from '../../schema/database-objects';
import { deepTokens, isNamed, type LooseName, nameAt, namesIn, objectWords, subjectOf } from './sql-names';
import { hasDynamicSql } from './varying-code';

export interface Doubt {
  /** Absent if it may have changed anything. */
  readonly names?: readonly LooseName[];
  /** It can have changed only objects of these kinds, which have one of the names or belong to what has. */
  readonly kinds?: readonly ObjectKind[];
  /** It can only have added to what the engine holds. */
  readonly onlyAdds?: boolean;
  /** It concerns only the definitions that match this. */
  readonly definition?: RegExp;
}

export function coversAll({ names, kinds, onlyAdds }: Doubt): boolean {
  return !names && !kinds && !onlyAdds;
}

/** PostgreSQL reads these words when it makes a definition, and keeps the time. */
export const timeWords = /'(now|today|tomorrow|yesterday)'/i;
/** The engine's clock stands at the start of 2030. */
export const doubtAboutTimes: Doubt = { kinds: objectKinds, definition: /'(2029-12-3[01]|2030-01-0[12])\b/ };

const onlyRows =
  /^(insert|update|delete|merge|copy|truncate|refresh|analy[sz]e|vacuum|cluster|reindex|lock|notify)( |$)/;

/** Of PostGIS and pg_partman. */
const callsAddingFunction = /^select\s+(\w+\.)?(addgeometrycolumn|create_parent)\s*\(/i;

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
  if (/^alter publication\b|^security label\b/.test(words)) return ['other'];
  return /^create (unique )?index\b/.test(words) && !subjectOf(sql) ? ['index'] : undefined;
}

/** The words that start a change to the schema. Roles, rights, owners and a sequence's position are not part of it. */
function schemaVerbs(tokens: readonly Token[]): Token[] {
  return tokens.filter((token, at) => {
    const [next, ...rest] = tokens.slice(at + 1, at + 10);
    if (isToken(token, 'comment')) return isToken(next, 'on');
    if (!isToken(token, 'create', 'alter', 'drop')) return false;
    if (isToken(next, 'role', 'user', 'group', 'database', 'system', 'on', ',')) return false;
    if (!isToken(token, 'alter')) return true;
    const action = rest.findIndex((each) => isToken(each, 'owner', 'restart', ';', 'add', 'alter', 'drop', 'rename'));
    const isOwner = isToken(rest[action], 'owner') && isToken(rest[action + 1], 'to');
    return !isToken(next, 'default') && !isOwner && !isToken(rest[action], 'restart');
  });
}

function isAddition(tokens: readonly Token[], verb: Token): boolean {
  const [next, ...rest] = tokens.slice(tokens.indexOf(verb) + 1);
  const action = rest.find((token) => isToken(token, 'add', 'enable', 'force', 'alter', 'drop', 'rename', 'set', ';'));
  return (
    isToken(verb, 'create') ||
    (isToken(verb, 'alter') && isToken(next, 'table') && isToken(action, 'add', 'enable', 'force'))
  );
}

/** The engine is asked which of its words name something. What `isPlanned` touches nothing that it does not name. */
export async function doubtAbout(statement: Statement, engine: Engine, isPlanned: boolean): Promise<Doubt> {
  const { sql, words } = statement;
  if (statement.metaCommand || /^drop .*\bcascade$|^(import|drop owned)\b/.test(words)) return {};
  if (onlyRows.test(words) || /^select\s+(cron\.\w+|(pg_catalog\.)?setval)\s*\(/i.test(sql)) return { names: [] };
  if (/^alter default privileges|^(grant|revoke) .* in schema\b/.test(words)) return { kinds: ['grant'] };
  const made = /^create\b/.test(words) ? subjectOf(sql) : undefined;
  const single = made ?? (/^alter table\b/.test(words) ? addedPart(sql) : undefined);
  if (single) return { names: [{ schema: single.schema, name: single.name }] };
  const mentioned = namesIn(sql);
  const known = (await engine.run(ownNames)).rows.filter(([name]) => mentioned.has(name ?? ''));
  const says = (...some: string[]): boolean => some.some((word) => mentioned.has(word));
  const tokens = deepTokens(sql);
  if (/^(do|call|select|with)\b/.test(words) && !isPlanned) {
    if (known.some(([, holdsDdl]) => holdsDdl === 't')) return {};
    const verbs = says(...objectWords, 'column') ? schemaVerbs(tokens) : [];
    const grants = says('grant', 'revoke');
    // SQL that is put together at run time can name anything.
    if (hasDynamicSql(tokens) && verbs.length > 0)
      return { onlyAdds: verbs.every((verb) => isAddition(tokens, verb)) && !grants && !says('replace', 'primary') };
    if (words.startsWith('do') && verbs.length === 0 && !says('perform', 'call'))
      return grants ? { kinds: ['grant'] } : { names: [] };
  }
  const introduced = tokens.flatMap((token, at) =>
    isToken(token, ...objectWords, 'to', 'into') ? (nameAt(tokens, at + 1) ?? []) : [],
  );
  const existing = known.map(([name]) => ({ name: name ?? '' }));
  const others = existing.filter((each) => !introduced.some(({ name }) => name === each.name));
  return { names: [...introduced, ...others], kinds: limitedKinds(statement), onlyAdds: callsAddingFunction.test(sql) };
}

/** Whether a failure that involves these names may only follow from what was left out before. */
export function mayFollowFrom(doubts: readonly Doubt[], involved: ReadonlySet<string>): boolean {
  return doubts.some(({ names, kinds }) => !kinds && (names?.some(({ name }) => involved.has(name)) ?? true));
}

/** The keys that are in doubt, or that need what is: of what the replay has made, and of what that is compared with. */
export function doubtfulKeys(
  doubts: readonly Doubt[],
  replayed: readonly DatabaseObject[],
  others: readonly DatabaseObject[],
): Set<string> {
  const objects = [...others, ...replayed];
  const made = new Set(replayed.map(({ key }) => key));
  const byKey = new Map(objects.map((object) => [object.key, object]));
  const dependents = new Map<string, string[]>();
  const keys = new Set<string>();
  for (const object of doubts.length > 0 ? objects : []) {
    const parent = byKey.get(object.parent ?? '') ?? object;
    const covers = ({ names, kinds, onlyAdds, definition }: Doubt): boolean =>
      !(onlyAdds && made.has(object.key)) &&
      (definition?.test(object.sql) ?? true) &&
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
