// What ALTER TABLE sets on a table as a whole.
import { columnObjectKey } from '../../schema/names/object-keys';
import type { Reading, Subject } from '../reading';
import { optionChanges, type Relation, type Relations } from './relation-model';

const replicaIdentities: Readonly<Record<string, string>> = { f: 'FULL', n: 'NOTHING' };

export function addReplicaIdentity(
  reading: Reading,
  table: Relation,
  subject: Subject,
  value: string,
  needs?: readonly string[],
): void {
  const head = `ALTER ${table.subject} REPLICA IDENTITY`;
  const sql = `${head} ${value}`;
  reading.addSetting(subject, {
    setting: 'replica identity',
    value,
    sql,
    drop: `${head} DEFAULT`,
    replace: sql,
    needs,
  });
}

export function addRelationSettings(reading: Reading, relation: Relation, subject: Subject): void {
  if (relation.kind !== 'table' && relation.kind !== 'partition') return;
  const alter = `ALTER ${relation.subject}`;
  const toggle = (setting: string, on: string, off: string): void => {
    const [sql, drop] = [`${alter} ${on} ROW LEVEL SECURITY`, `${alter} ${off} ROW LEVEL SECURITY`];
    reading.addSetting(subject, { setting, sql, drop });
  };
  if (relation.hasRowSecurity) toggle('row level security', 'ENABLE', 'DISABLE');
  if (relation.forcesRowSecurity) toggle('force row level security', 'FORCE', 'NO FORCE');
  if (relation.options.length > 0)
    reading.addSetting(subject, { setting: 'storage parameters', ...optionChanges(alter, relation.options) });
  const identity = replicaIdentities[relation.replicaIdentity];
  if (identity && !relation.server) addReplicaIdentity(reading, relation, subject, identity);
}

/** A table can inherit only once it has its parents' columns and checks. `checks` holds their keys by a table's oid. */
export function addInheritance(
  reading: Reading,
  relations: Relations,
  checks: ReadonlyMap<string, readonly string[]>,
): void {
  for (const table of relations.values()) {
    const subject = reading.subjects.get(`pg_class:${table.oid}`);
    const parents = table.parents.flatMap((oid) => relations.get(oid) ?? []);
    if (!subject || table.kind === 'partition' || parents.length === 0) continue;
    const actions = (word: string): string =>
      `ALTER ${table.subject} ${parents.map(({ sql }) => `${word} ${sql}`).join(', ')}`;
    const needs = [table, ...parents].flatMap((each) => [
      each.key,
      ...(each.kind === 'table' ? each.columns.map(({ name }) => columnObjectKey(each, name)) : []),
      ...(checks.get(each.oid) ?? []),
    ]);
    reading.addSetting(subject, { setting: 'inherit', sql: actions('INHERIT'), drop: actions('NO INHERIT'), needs });
  }
}
