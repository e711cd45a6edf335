// Default privileges give rights on all that is made after them, and a new database may have them from the start, as
// Supabase's does. Where the original lacks such a right, its file must take it away.
import type { DatabaseObject } from '../../schema/database-objects';
import { quoteName, quoteQualified } from '../../schema/names/quoting';

/** What `ALTER DEFAULT PRIVILEGES` calls a kind, what GRANT does, and the keys of that kind. */
const kinds: readonly (readonly [string, string, RegExp])[] = [
  ['tables', 'TABLE', /^(table|partition|view|materialized view|foreign table) /],
  ['sequences', 'SEQUENCE', /^sequence /],
  ['functions', 'FUNCTION', /^(function|aggregate) /],
  ['functions', 'PROCEDURE', /^procedure /],
  ['types', 'TYPE', /^(enum|domain|type) /],
  ['schemas', 'SCHEMA', /^schema (?!public$)/],
];

const allRights: Readonly<Record<string, readonly string[]>> = {
  tables: ['SELECT', 'INSERT', 'UPDATE', 'DELETE', 'TRUNCATE', 'REFERENCES', 'TRIGGER'],
  sequences: ['USAGE', 'SELECT', 'UPDATE'],
  schemas: ['USAGE', 'CREATE'],
};

function rightsOf(grant: DatabaseObject | undefined, kind: string): readonly string[] {
  const granted = grant?.facts?.granted;
  return granted === 'ALL' ? (allRights[kind] ?? []) : (granted?.split(', ') ?? []);
}

/** Everyone has these from the start, so the catalog's reader tells of their loss. */
function isGivenAnyway({ facts }: DatabaseObject): boolean {
  return facts?.grantee === 'CURRENT_USER' || (facts?.grantee === 'PUBLIC' && !allRights[facts.default ?? '']);
}

function revokesOn(
  subject: DatabaseObject,
  defaults: readonly DatabaseObject[],
  byKey: ReadonlyMap<string, DatabaseObject>,
  owner: string | undefined,
): DatabaseObject[] {
  const [kind, word, pattern] = kinds.find(([, , keys]) => keys.test(subject.key)) ?? [];
  if (!kind || !pattern) return [];
  const target = `${word} ${kind === 'tables' ? quoteQualified(subject) : subject.key.replace(/^\w+ /, '')}`;
  const given = defaults.filter(
    ({ schema, facts }) => facts?.default === kind && ['', subject.schema].includes(schema),
  );
  return [...new Set(given.map(({ facts }) => facts?.grantee ?? ''))].flatMap((grantee): DatabaseObject[] => {
    const key = `grant to ${grantee} on ${subject.key}`;
    const grant = byKey.get(key);
    const offered = given.flatMap((each) => (each.facts?.grantee === grantee ? rightsOf(each, kind) : []));
    const withheld = [...new Set(offered)].filter((right) => !rightsOf(grant, kind).includes(right));
    if (withheld.length === 0 || (owner !== undefined && grantee === quoteName(owner))) return [];
    const sql = `REVOKE ${grant ? withheld.join(', ') : 'ALL'} ON ${target} FROM ${grantee}`;
    if (grant) return [{ ...grant, sql: `${sql};\n${grant.sql}` }];
    const { schema, name, key: parent } = subject;
    return [{ key, kind: 'grant', schema, name, parent, sql, drop: '', needs: [parent], facts: { grantee } }];
  });
}

/** `owners` names, by key, the owners other than the role that migrates. */
export function withWithheldRights(
  objects: readonly DatabaseObject[],
  owners: ReadonlyMap<string, string>,
): readonly DatabaseObject[] {
  const defaults = objects.filter((each) => each.facts?.default && each.kind === 'grant');
  const own = defaults.filter((each) => !each.facts?.role && !isGivenAnyway(each));
  if (own.length === 0) return objects;
  const byKey = new Map(objects.map((object) => [object.key, object]));
  const revokes = objects.flatMap((subject) => revokesOn(subject, own, byKey, owners.get(subject.key)));
  for (const revoke of revokes) byKey.set(revoke.key, revoke);
  // A REVOKE on a table takes the same right from its columns, so theirs come after it.
  return [...byKey.values()].map((object) => {
    if (object.kind !== 'grant' || object.facts?.column === undefined) return object;
    const onWhole = object.needs.map((key) => `grant to ${object.facts?.grantee} on ${key}`);
    return { ...object, needs: [...object.needs, ...onWhole.filter((key) => key !== object.key && byKey.has(key))] };
  });
}
