// The SQL that changes an object without dropping it, where PostgreSQL has any.
import type { SchemaObject } from '../../../schema/database-objects';
import { quoteName, quoteQualified } from '../../../schema/names/quoting';
import { same } from '../../definitions';
import type { StoredObject } from '../../record-objects';
import { nameIn, tokensOf } from '../../sql-tokens';
import { type RenamedObjects, subjectOf } from './renamed-objects';

export function detach(partition: StoredObject, renamed: RenamedObjects): string {
  const table = subjectOf(renamed.keyAfter(partition.facts?.table ?? ''));
  return `ALTER TABLE ${table} DETACH PARTITION ${quoteQualified(partition)}`;
}

export function isInSamePlace(former: StoredObject, desired: SchemaObject, renamed: RenamedObjects): boolean {
  const { table = '', bound } = former.facts ?? {};
  return renamed.keyAfter(table) === desired.facts?.table && bound === desired.facts.bound;
}

/** A partition that has partitions of its own cannot get another key. Its columns may be renamed. */
function hasSameKey(former: StoredObject, desired: SchemaObject, renamed: RenamedObjects): boolean {
  const { partitionBy = '', table = '' } = former.facts ?? {};
  const before = tokensOf(partitionBy).map(nameIn);
  const after = before.map((name) => renamed.columnAfter(table, name));
  return same(after, tokensOf(desired.facts?.partitionBy ?? '').map(nameIn));
}

function move(word: 'TABLE' | 'SEQUENCE', former: StoredObject, { schema, name }: SchemaObject): string[] {
  const moved = quoteQualified({ schema, name: former.name });
  return [
    former.schema !== schema && `ALTER ${word} ${quoteQualified(former)} SET SCHEMA ${quoteName(schema)}`,
    former.name !== name && `ALTER ${word} ${moved} RENAME TO ${quoteName(name)}`,
  ].filter((statement) => statement !== false);
}

/** A partition keeps its rows through another name, or another bound, whose old one is detached by then. */
function movePartition(former: StoredObject, desired: SchemaObject, renamed: RenamedObjects): string[] {
  const { facts = {} } = desired;
  const attach = `ALTER TABLE ${subjectOf(facts.table ?? '')} ATTACH PARTITION ${quoteQualified(desired)} ${facts.bound}`;
  return [
    ...move('TABLE', former, desired),
    former.facts?.unlogged !== facts.unlogged &&
      `ALTER TABLE ${quoteQualified(desired)} SET ${facts.unlogged ? 'UNLOGGED' : 'LOGGED'}`,
    !isInSamePlace(former, desired, renamed) && attach,
  ].filter((statement) => statement !== false);
}

/** Nothing if the object has to be dropped and made again. */
export function inPlaceSql(former: StoredObject, desired: SchemaObject, renamed: RenamedObjects): string[] | undefined {
  const { kind, replace, columns = [], facts } = desired;
  if (kind === 'partition') {
    return hasSameKey(former, desired, renamed) ? movePartition(former, desired, renamed) : undefined;
  }
  if (kind === 'sequence' && replace) {
    const logging = `ALTER SEQUENCE ${quoteQualified(desired)} SET ${desired.fixed?.toUpperCase()}`;
    return [...move('SEQUENCE', former, desired), ...(former.fixed === desired.fixed ? [] : [logging]), replace];
  }
  if (kind === 'extension')
    return [`ALTER EXTENSION ${quoteName(desired.name)} SET SCHEMA ${quoteName(desired.schema)}`];
  if (!renamed.hasSameFixedParts(former, desired) || !renamed.keepsColumns(former, desired)) return undefined;
  if (kind === 'type' && desired.columns) {
    return columns
      .slice(former.columns?.length)
      .map(({ name, type }) => `ALTER TYPE ${quoteQualified(desired)} ADD ATTRIBUTE ${quoteName(name)} ${type}`);
  }
  if (former.facts?.['selects all'] && !renamed.hasSameText(former, desired)) return undefined;
  if (Number(former.facts?.defaults ?? 0) > Number(facts?.defaults ?? 0)) return undefined;
  return replace === undefined ? undefined : [replace];
}
