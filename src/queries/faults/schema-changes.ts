// Tells which change to the templates broke a query. An error writes nothing, so schema.sql still shows what was.
import type { Change } from '../../migrations/record-format';
import { schemaSql } from '../../postgres/schema-file';
import { displayName, type FormerName, keyOf, type QualifiedName, type Schema, type Table } from '../../schema/model';
import { snakeCase } from '../../schema/names/casing';
import { shown } from '../../schema/resolution';
import type { Span } from '../../syntax/source';
import type { StatementFault } from '../analysis/facts';
import { mentions, wordsOf } from '../database/mentions';
import { type OutlinedObject, outlineSchemaSql } from './schema-outline';

export interface SchemaChange {
  readonly kind:
    | 'table gone'
    | 'column gone'
    | 'column added'
    | 'column changed'
    | 'key gone'
    | 'key deferred'
    | 'label gone';
  /** What a query must mention for the change to matter. */
  readonly table?: string;
  /** The column, table or label, as the query knows it. */
  readonly name: string;
  /** A sentence. */
  readonly description: string;
  /** The declaration that was edited, while there is one. */
  readonly span?: Span;
}

/** What is known of the Schema's past. */
export interface SchemaPast {
  /** The text of the generated schema.sql. */
  readonly schemaSql?: string;
  /** In name order. They tell of a change that came in with a merge. */
  readonly migrations: readonly { readonly name: string; readonly changes: readonly Change[] }[];
}

export function isFormerName(was: FormerName | undefined, name: string): boolean {
  const written = was?.written.replace(/^.*\./, '');
  return written !== undefined && (written === name || snakeCase(written) === name);
}

function columnChanges(before: OutlinedObject, now: OutlinedObject, table: Table): SchemaChange[] {
  const changes: SchemaChange[] = [];
  const add = (kind: SchemaChange['kind'], name: string, what: string, span = table.span): void => {
    changes.push({ kind, table: table.name, name, description: `The change to the templates that ${what}`, span });
  };
  const label = (name: string): string => `${displayName(table)}.${name}`;
  const added = table.columns.filter(({ name }) => !before.columns.has(name));
  const fresh = added.filter(({ was }) => !was);
  for (const [name, definition] of before.columns) {
    const kept = table.columns.find((column) => column.name === name);
    const renamed = table.columns.find(({ was }) => isFormerName(was, name));
    const current = now.columns.get(name) ?? '';
    if (!kept && renamed) add('column gone', name, `renames ${label(name)} to ${renamed.name}`, renamed.span);
    else if (!kept) {
      const instead = fresh.length === 1 ? ` and adds ${fresh[0]?.name}` : '';
      add('column gone', name, `removes ${label(name)}${instead}`, instead ? fresh[0]?.span : undefined);
    } else if (current !== definition) {
      add('column changed', name, `turns ${label(name)} from ${shown(definition)} into ${shown(current)}`, kept.span);
    }
  }
  for (const { name, span } of added) add('column added', name, `adds ${label(name)}`, span);
  const newKeys = now.keys.filter((key) => !before.keys.includes(key));
  for (const key of before.keys) {
    const instead = newKeys.length === 1 ? ` and gives it ${shown(newKeys[0] ?? '')}` : '';
    if (!now.keys.includes(key)) add('key gone', '', `takes ${shown(key)} from ${displayName(table)}${instead}`);
  }
  for (const key of newKeys)
    if (/ DEFERRABLE/.test(key)) add('key deferred', '', `gives ${displayName(table)} ${shown(key)}`);
  return changes;
}

function changesSince(formerSql: string, schema: Schema): SchemaChange[] {
  const outline = outlineSchemaSql(schemaSql(schema, { indent: ' ', ifNotExists: false }));
  const tables = new Map(schema.tables.map((table) => [keyOf(table), table]));
  return [...outlineSchemaSql(formerSql)].flatMap(([key, before]): SchemaChange[] => {
    const [now, table] = [outline.get(key), tables.get(key)];
    if (now && table) return columnChanges(before, now, table);
    if (now) {
      const span = schema.enums.find((type) => keyOf(type) === key)?.span;
      return before.labels
        .filter((name) => !now.labels.includes(name))
        .map((name) => {
          const description = `The change to the templates that takes ${shown(name)} from ${displayName(before)}`;
          return { kind: 'label gone', name, description, span };
        });
    }
    const renamed = [...schema.tables, ...schema.enums].find(({ was }) => isFormerName(was, before.name));
    const what = renamed
      ? `renames ${displayName(before)} to ${displayName(renamed)}`
      : `removes ${displayName(before)}`;
    const description = `The change to the templates that ${what}`;
    return [{ kind: 'table gone', name: before.name, description, span: renamed?.span }];
  });
}

function recordedChange(file: string, change: Change, schema: Schema): SchemaChange[] {
  const told = (kind: SchemaChange['kind'], table: QualifiedName, name: string, what: string): SchemaChange[] => {
    const span = schema.tables.find((each) => keyOf(each) === keyOf(table))?.span;
    return [{ kind, table: table.name, name, description: `The migration ${file}, which ${what},`, span }];
  };
  if (!('table' in change)) return [];
  const { table } = change;
  const label = displayName(table);
  switch (change.do) {
    case 'rename table':
      return told('table gone', table, table.name, `renames ${label} to ${displayName(change.to)}`);
    case 'drop table':
      return told('table gone', table, table.name, `drops ${label}`);
    case 'rename column':
      return told('column gone', table, change.column, `renames ${label}.${change.column} to ${change.to}`);
    case 'drop column':
      return told('column gone', table, change.column.name, `drops ${label}.${change.column.name}`);
    default:
      return [];
  }
}

/** The latest first. */
export function schemaChanges(schema: Schema, past: SchemaPast): SchemaChange[] {
  return [
    ...changesSince(past.schemaSql ?? '', schema),
    ...past.migrations
      .toReversed()
      .flatMap(({ name, changes }) => changes.flatMap((change) => recordedChange(name, change, schema))),
  ];
}

/** For each SQLSTATE, the changes that can cause it. Our own refusals have none. */
const causes: Readonly<Record<string, readonly SchemaChange['kind'][]>> = {
  '': ['column added', 'column changed'],
  '22P02': ['label gone', 'column changed'],
  '22007': ['column changed'],
  '3F000': ['table gone'],
  '42601': ['column added', 'column gone'],
  '42702': ['column added'],
  '42703': ['column gone'],
  '42704': ['table gone', 'key gone'],
  '42803': ['key gone', 'column added'],
  '42804': ['column changed'],
  '42846': ['column changed'],
  '42883': ['column changed'],
  '428C9': ['column changed'],
  '42P01': ['table gone'],
  '42P10': ['key gone'],
  '55000': ['key deferred'],
};

/** `near` is the line of the fault. Most messages name what they miss; those about types name only the types. */
export function changeBehind(
  fault: StatementFault,
  sql: string,
  near: string,
  changes: readonly SchemaChange[],
): SchemaChange | undefined {
  if (fault.message.startsWith('syntax error')) return undefined;
  const kinds = causes[fault.code ?? ''] ?? [];
  const inQuery = wordsOf(sql);
  const possible = changes.filter(({ kind, table = '' }) => kinds.includes(kind) && mentions(inQuery, table));
  const namedIn = (text: string, among = possible): SchemaChange | undefined =>
    among.find(({ name }) => mentions(wordsOf(text), name));
  // A `*` or an INSERT without columns has another number of them.
  if (fault.code === '42601') return possible.find(({ description }) => !description.startsWith('The migration'));
  const named = fault.message.replace(/^column |^relation | does not exist$/g, '');
  const retyped = fault.code === undefined ? [] : possible.filter(({ kind }) => kind === 'column changed');
  return namedIn(named) ?? namedIn(near, retyped);
}
