// Sets what a database should hold against what it does.
import type { DatabaseObject } from '../../schema/database-objects';
import type { Respeller } from './respeller';
import { isSameObject, type Leeway } from './same-object';

export type Difference =
  | { readonly state: 'missing'; readonly key: string; readonly expected: DatabaseObject; readonly actual?: undefined }
  | {
      readonly state: 'changed';
      readonly key: string;
      readonly expected: DatabaseObject;
      readonly actual: DatabaseObject;
    }
  | { readonly state: 'extra'; readonly key: string; readonly expected?: undefined; readonly actual: DatabaseObject };

export interface Catalogs {
  readonly expected: readonly DatabaseObject[];
  readonly actual: readonly DatabaseObject[];
}

export function objectOf({ expected, actual }: Difference): DatabaseObject {
  return expected ?? actual;
}

const hasOneSpelling = ['grant', 'comment', 'enum'];

/** The keys of those that are the same after all. */
async function sameButForSpelling(
  changed: readonly Extract<Difference, { state: 'changed' }>[],
  catalogs: Catalogs,
  respeller: Respeller,
  leeway: Leeway,
): Promise<Set<string>> {
  const open = changed.filter(({ actual }) => !hasOneSpelling.includes(actual.kind) && !actual.facts?.invalid);
  const actual = await respeller.respell(
    open.map((each) => each.actual),
    catalogs.actual,
  );
  const matches = (expected: DatabaseObject | undefined): boolean => {
    const other = actual.get(expected?.key ?? '');
    return expected !== undefined && other !== undefined && isSameObject(expected, other, leeway);
  };
  const still = open.map((each) => each.expected).filter((expected) => actual.has(expected.key) && !matches(expected));
  // Reading a definition again can change it even in the same version, so then both sides go through that.
  const expected = await respeller.respell(still, [
    ...catalogs.expected,
    ...standInsFor(catalogs.expected, catalogs.actual),
  ]);
  return new Set(
    open.filter((each) => matches(each.expected) || matches(expected.get(each.key))).map(({ key }) => key),
  );
}

/** What is made elsewhere is not among the expected objects, although they may need it. */
function standInsFor(expected: readonly DatabaseObject[], actual: readonly DatabaseObject[]): DatabaseObject[] {
  const keys = new Set(expected.map(({ key }) => key));
  return actual.filter(({ key, parent = '' }) => !keys.has(key) && !keys.has(parent));
}

/** Every difference, those that only one side has included, of which a caller picks what matters to it. */
export async function findDifferences(catalogs: Catalogs, respeller: Respeller, leeway: Leeway): Promise<Difference[]> {
  const unmatched = new Map(catalogs.actual.map((object) => [object.key, object]));
  const found = catalogs.expected.flatMap((expected): Difference[] => {
    const { key } = expected;
    const actual = unmatched.get(key);
    unmatched.delete(key);
    if (!actual) return [{ state: 'missing', key, expected }];
    return isSameObject(expected, actual, leeway) ? [] : [{ state: 'changed', key, expected, actual }];
  });
  const changed = found.filter((difference) => difference.state === 'changed');
  const same = await sameButForSpelling(changed, catalogs, respeller, leeway);
  const extra = [...unmatched.values()].map((actual): Difference => ({ state: 'extra', key: actual.key, actual }));
  return [...found.filter(({ key }) => !same.has(key)), ...extra];
}

/** Without the parts of what is missing or extra as a whole. */
export function withoutParts(differences: readonly Difference[]): Difference[] {
  const states = new Map(differences.map(({ key, state }) => [key, state]));
  return differences.filter(
    (each) => each.state === 'changed' || states.get(objectOf(each).parent ?? '') !== each.state,
  );
}

/** What to show of an object beside its key. */
export function definitionOf(object: DatabaseObject): string {
  const { kind, sql, facts = {} } = object;
  if (kind === 'constraint') return facts.definition ?? sql;
  if (kind !== 'column') return facts.invalid ? `${sql} (invalid)` : sql;
  const words = [
    facts.type,
    facts.collation && `COLLATE ${facts.collation}`,
    facts.notNull === 'true' && 'NOT NULL',
    facts.default && `DEFAULT ${facts.default}`,
    facts.generated && `GENERATED ALWAYS AS (${facts.generated}) ${facts.virtual ? 'VIRTUAL' : 'STORED'}`,
    facts.identity && `GENERATED ${facts.identity} AS IDENTITY`,
  ];
  return words.filter(Boolean).join(' ');
}
