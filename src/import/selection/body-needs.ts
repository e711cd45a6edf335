// PostgreSQL records nothing of what a routine's body uses, yet it checks SQL bodies and PL/pgSQL declarations.
import { codeTokens, isToken, nameOfToken } from '../../queries/sql/tokens';
import type { DatabaseObject } from '../../schema/database-objects';
import { keyOf } from '../../schema/model';

/** The part of a body that is checked when the routine is made. */
function checkedText({ facts }: DatabaseObject): string {
  const body = facts?.body ?? '';
  if (facts?.language === 'sql') return body;
  return facts?.language === 'plpgsql' ? (body.match(/\bdeclare\b.*?\bbegin\b/gis) ?? []).join('\n') : '';
}

/** Gives, for a routine, the keys of those `candidates` that its body names with their schema. */
export function bodyNeeds(candidates: readonly DatabaseObject[]): (routine: DatabaseObject) => string[] {
  const keysByName = new Map<string, string[]>();
  for (const object of candidates)
    keysByName.set(keyOf(object), [...(keysByName.get(keyOf(object)) ?? []), object.key]);
  return (routine) => {
    const tokens = keysByName.size > 0 ? codeTokens(checkedText(routine)) : [];
    return tokens.flatMap((token, at) => {
      const [before, after] = [tokens[at - 1], tokens[at + 1]];
      if (!before || !after || !isToken(token, '.')) return [];
      return keysByName.get(keyOf({ schema: nameOfToken(before) ?? '', name: nameOfToken(after) ?? '' })) ?? [];
    });
  };
}
