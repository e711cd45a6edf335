// The Schema's objects in the records' terms.
import type { DatabaseObject } from '../../schema/database-objects';
import { keyOf, type Schema } from '../../schema/model';
import { same } from '../definitions';
import { fingerprintOf, meaningOf } from '../object-fingerprint';
import type { StoredName } from '../record-format';
import type { StoredObject } from '../record-objects';
import { nameIn, tokensOf } from '../sql-tokens';
import type { DatabaseState } from '../state';
import type { TableEffects } from './table-effects';

/** Those that a later plan compares. */
const storedFacts = [
  'permissive',
  'command',
  'roles',
  'using',
  'check',
  'table',
  'bound',
  'partitionBy',
  'unlogged',
  'defaults',
  'setting',
  'protections',
  'security',
  'notNull',
];

/** `*` takes a table's columns in the order that the database has them, which no template tells. */
export function selectsAll(tokens: readonly string[]): boolean {
  return tokens.some((token, at) => (token === '*' ? /^(,|from)$/.test(tokens[at + 1] ?? '') : token === 'table'));
}

export function storeObject(object: DatabaseObject): StoredObject {
  const { key, kind, schema, name, parent, drop, fixed, needs, columns, facts = {} } = object;
  const kept = Object.entries(facts).filter(([fact]) => storedFacts.includes(fact));
  if (kind === 'view' && selectsAll(meaningOf(object))) kept.push(['selects all', 'true']);
  return {
    key,
    kind,
    schema,
    name,
    parent,
    fingerprint: fingerprintOf(object),
    drop,
    fixed,
    needs: [...needs],
    columns: columns?.map((column) => ({ name: column.name, type: column.type })),
    facts: kept.length > 0 ? Object.fromEntries(kept) : undefined,
  };
}

/** The other fields follow from these, in words that a later engine may spell otherwise. */
export function isSameObject(left: StoredObject, right: StoredObject | undefined): boolean {
  return left.fingerprint === right?.fingerprint && same(left.needs, right.needs) && same(left.columns, right.columns);
}

export function objectsDiffer({ objects }: Pick<Schema, 'objects'>, state: DatabaseState): boolean {
  const list = objects?.list ?? [];
  return (
    list.length !== state.objects.size ||
    list.some((object) => !isSameObject(storeObject(object), state.objects.get(object.key)))
  );
}

/** These are set on something else, and never stop a change to it. */
export function isAttribute({ kind }: { readonly kind: string }): boolean {
  return kind === 'grant' || kind === 'comment' || kind === 'setting';
}

/** The first thing under the object that is dropped or retyped, which it would stop or not survive. */
export function lostFooting(object: StoredObject, { dropped, retyped }: TableEffects): string | undefined {
  if (object.kind === 'partition') return undefined;
  return object.needs.find((key) => dropped.has(key) || (!isAttribute(object) && retyped.has(key)));
}

/** What the key of a table, a column or an enum names. */
export function subjectOfKey(key: string): { owner: StoredName; column?: string } | undefined {
  if (!/^(table|column|enum) /.test(key)) return undefined;
  const [, schema = '', , name = '', , column] = tokensOf(key).map(nameIn);
  return { owner: { schema, name }, column };
}

/** True also for a constraint, an index or a sequence, which goes only with a change that `TableEffects` sees. */
export function holds(state: DatabaseState, key: string): boolean {
  const subject = subjectOfKey(key);
  if (!subject) return state.objects.has(key) || /^(constraint|index|sequence) /.test(key);
  if (key.startsWith('enum ')) return state.enums.has(keyOf(subject.owner));
  const table = state.tables.get(keyOf(subject.owner));
  return !!table && (subject.column === undefined || table.columns.some(({ name }) => name === subject.column));
}
