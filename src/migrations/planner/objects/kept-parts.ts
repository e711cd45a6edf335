// A trigger, rule, policy, index or constraint that is made again would lose what was set on it by hand. Replacing a
// trigger enables it, too.
import type { SchemaObject } from '../../../schema/database-objects';
import { quoteName, quoteQualified, quoteText } from '../../../schema/names/quoting';
import type { StoredObject } from '../../record-objects';
import { guardStep, relationId, remember, restore, unionOf } from '../guards/blocks';
import type { Step } from '../migration-builder';
import type { ObjectPair } from './object-pairs';
import { subjectOf } from './renamed-objects';

const settingKey = 'parts';

/** The catalog of each kind, and its columns for the table and the name. */
const catalogs: Readonly<Record<string, readonly [string, string, string]>> = {
  trigger: ['pg_trigger', 'tgrelid', 'tgname'],
  rule: ['pg_rewrite', 'ev_class', 'rulename'],
  policy: ['pg_policy', 'polrelid', 'polname'],
  constraint: ['pg_constraint', 'conrelid', 'conname'],
};

function firing(state: string): string {
  return `CASE ${state} WHEN 'D' THEN 'DISABLE' WHEN 'A' THEN 'ENABLE ALWAYS' ELSE 'ENABLE REPLICA' END`;
}

function comment(subject: string, catalog: string, rows: string): string[] {
  return [
    `SELECT ${quoteText(`COMMENT ON ${subject} IS `)} || quote_literal(obj_description(oid, '${catalog}')) || ';'`,
    rows,
  ];
}

/** Queries for the statements that restore it. Its table may have another name by then. */
function queriesFor(former: StoredObject, desired: SchemaObject): string[][] {
  const { kind, name } = desired;
  if (kind === 'index')
    return [comment(`INDEX ${quoteQualified(desired)}`, 'pg_class', `FROM pg_class WHERE oid = ${relationId(former)}`)];
  const [catalog = '', on, named] = catalogs[kind] ?? [];
  const id = `${quoteText(subjectOf(former.parent ?? ''))}::regclass`;
  const table = subjectOf(desired.parent ?? '');
  const part = `${kind.toUpperCase()} ${quoteName(name)}`;
  const rows = `FROM ${catalog} WHERE ${named} = ${quoteText(name)}`;
  const queries = [comment(`${part} ON ${table}`, catalog, `${rows} AND ${on} = ${id}`)];
  if (kind !== 'trigger' && kind !== 'rule') return queries;
  const state = kind === 'trigger' ? 'tgenabled' : 'ev_enabled';
  return [
    ...queries,
    [
      `SELECT format('ALTER TABLE IF EXISTS ONLY %s %s %s;', CASE ${on} WHEN ${id} THEN ${quoteText(table)} ELSE ${on}::regclass::text END,`,
      `${firing(state)}, ${quoteText(part)})`,
      `${rows} AND ${state} <> 'O' AND ${on} IN (SELECT ${id} UNION SELECT relid FROM pg_partition_tree(${id}))`,
    ],
  ];
}

/** The steps for before the drops and after the creates. */
export function keepParts(pairs: readonly ObjectPair[], indent: string): { save: Step; restore: Step } | undefined {
  const queries = pairs.flatMap(({ former, desired, action }) => {
    const isPart =
      desired && (desired.kind === 'index' || desired.kind in catalogs) && !desired.parent?.startsWith('domain ');
    const isReset = action === 'rebuild' || (action === 'replace' && desired?.kind === 'trigger');
    return former && isPart && isReset ? queriesFor(former, desired) : [];
  });
  if (queries.length === 0) return undefined;
  const heading = '-- What is made again keeps its comment, and a trigger or rule that is disabled stays so.';
  return { save: guardStep(heading, remember(indent, settingKey, unionOf(queries))), restore: restore(settingKey) };
}
