// The GRANT and REVOKE that turn one grantee's rights into others.
import { quoteName } from '../../schema/names/quoting';
import { factsOf, joinStatements } from '../reading';

/** Each privilege, and whether it comes with the grant option. */
export type Rights = ReadonlyMap<string, boolean>;

export interface GrantPlace {
  /** The letter by which `acldefault` knows the kind of object. */
  readonly type: string;
  /** What follows ON. */
  readonly target: string;
  readonly grantee: string;
  readonly column?: string;
  /** For default privileges. */
  readonly prefix?: string;
}

/** Of the kinds that have several. */
const allPrivileges: Readonly<Record<string, readonly string[]>> = {
  r: ['SELECT', 'INSERT', 'UPDATE', 'DELETE', 'TRUNCATE', 'REFERENCES', 'TRIGGER', 'MAINTAIN'],
  c: ['SELECT', 'INSERT', 'UPDATE', 'REFERENCES'],
  s: ['USAGE', 'SELECT', 'UPDATE'],
  n: ['USAGE', 'CREATE'],
};

/** ALL stands for all of them, so that no MAINTAIN is sent to a server before PostgreSQL 17. */
function listed(privileges: readonly string[], type: string, version: number): string[] {
  const known = allPrivileges[type]?.filter((name) => name !== 'MAINTAIN' || version >= 17);
  if (!known) return privileges.toSorted();
  return known.every((name) => privileges.includes(name)) ? ['ALL'] : known.filter((name) => privileges.includes(name));
}

function stepsBetween(from: Rights, to: Rights): Record<'revoked' | 'limited' | 'granted' | 'grantable', string[]> {
  const among = (rights: Rights, test: (name: string) => boolean): string[] => [...rights.keys()].filter(test);
  return {
    revoked: among(from, (name) => !to.has(name)),
    limited: among(from, (name) => from.get(name) === true && to.get(name) === false),
    granted: among(to, (name) => !from.has(name) && !to.get(name)),
    grantable: among(to, (name) => to.get(name) === true && !from.get(name)),
  };
}

function statementsBetween(from: Rights, to: Rights, place: GrantPlace, version: number): string {
  const { type, target, grantee, column, prefix = '' } = place;
  const { revoked, limited, granted, grantable } = stepsBetween(from, to);
  const on = (privileges: readonly string[]): string => {
    const names = listed(privileges, type, version);
    return `${names.map((name) => (column === undefined ? name : `${name} (${quoteName(column)})`)).join(', ')} ON ${target}`;
  };
  // ALL less a few: naming the rest would name MAINTAIN, which older servers do not know.
  const given = (privileges: readonly string[], option: string): string => {
    const lacking = (allPrivileges.r ?? []).filter((name) => !to.has(name));
    const isAllBut = from.size === 0 && privileges.length === to.size && to.has('MAINTAIN') && lacking.length <= 3;
    if (!isAllBut || lacking.length === 0) return `${prefix}GRANT ${on(privileges)} TO ${grantee}${option}`;
    return joinStatements(
      `${prefix}GRANT ALL ON ${target} TO ${grantee}${option}`,
      `${prefix}REVOKE ${on(lacking)} FROM ${grantee}`,
    );
  };
  const taken = to.size === 0 && revoked.includes('MAINTAIN') ? `ALL ON ${target}` : on(revoked);
  return joinStatements(
    revoked.length > 0 && `${prefix}REVOKE ${taken} FROM ${grantee}`,
    limited.length > 0 && `${prefix}REVOKE GRANT OPTION FOR ${on(limited)} FROM ${grantee}`,
    granted.length > 0 && given(granted, ''),
    grantable.length > 0 && given(grantable, ' WITH GRANT OPTION'),
  );
}

/** Nothing if the rights are the same. */
export function rightChanges(
  initial: Rights,
  current: Rights,
  place: GrantPlace,
  version: number,
): { sql: string; drop: string; facts: Record<string, string> } | undefined {
  const sql = statementsBetween(initial, current, place, version);
  if (!sql) return undefined;
  const { revoked, granted, grantable } = stepsBetween(initial, current);
  const text = (privileges: readonly string[]): string => listed(privileges, place.type, version).join(', ');
  return {
    sql,
    drop: statementsBetween(current, initial, place, version),
    facts: factsOf({ granted: text([...granted, ...grantable]), grantable: text(grantable), revoked: text(revoked) }),
  };
}
