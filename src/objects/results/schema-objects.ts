// Makes the Schema's objects of the entries that the object files caused.
import { inNeedsOrder } from '../../catalog/needs-order';
import { MentionIndex, wordsOf } from '../../queries/database/mentions';
import {
  type DatabaseObject,
  isSchemaGrant,
  type SchemaObject,
  type SchemaObjects,
} from '../../schema/database-objects';
import { keyOf } from '../../schema/model';
import { dollarQuoted, quoteQualified } from '../../schema/names/quoting';
import { compareText } from '../../syntax/source';
import { type ObjectStatement, plainSql, withOrReplace } from '../statements/read-statements';
import type { Entries } from './own-entries';

const wordedKinds = /^((materialized )?view|function|procedure|aggregate|trigger|rule|policy|index|other)$/;

function withIfNotExists({ sql, tokens, creation }: ObjectStatement): string {
  const end = tokens[1]?.end;
  return creation?.optionalWords.length ? sql : `${sql.slice(0, end)} IF NOT EXISTS${sql.slice(end)}`;
}

/** The user's own text, where one statement says all there is to an object. */
function inOwnWords(object: DatabaseObject, statement: ObjectStatement): Partial<DatabaseObject> {
  const { creation } = statement;
  // Only the server knows in which schema an extension that the engine lacks must live.
  if (creation?.kind === 'extension') return { sql: withIfNotExists(statement) };
  // A DROP needs the name that PostgreSQL chose here.
  if (!creation || !wordedKinds.test(object.kind) || (creation.name.name === '' && creation.kind !== 'cast')) return {};
  const sql = plainSql(statement);
  if (object.kind !== 'policy') return object.replace ? { sql, replace: withOrReplace(sql) } : { sql };
  const { tokens } = statement;
  const clause = tokens.find(
    ({ depth, kind, text }, at) =>
      depth === 0 && kind === 'word' && /^(to|using|with)$/i.test(text) && tokens[at - 1]?.text !== '.',
  );
  const rest = clause ? statement.sql.slice(clause.start) : '';
  const head = object.drop.replace('DROP', 'ALTER');
  return { sql, replace: `${head} ${/^to/i.test(rest) ? rest : `TO PUBLIC ${rest}`}`.trimEnd() };
}

/** START WITH moves no sequence. One that has given no number yet is to start there, and one in use is to go on. */
function withStart(object: DatabaseObject): Partial<DatabaseObject> {
  if (object.facts?.setting !== 'sequence options' || object.sql.includes(' START WITH 1 ')) return {};
  const test = `(SELECT is_called OR last_value <> 1 FROM ${quoteQualified(object)})`;
  const sql = `DO ${dollarQuoted(` BEGIN IF ${test} THEN ${object.sql}; ELSE ${object.sql} RESTART; END IF; END `)}`;
  return { sql, replace: sql };
}

/** For each routine, the objects that its body may name. PostgreSQL reads a body in SQL wherever it plans a call. */
function mentionedByBodies(objects: readonly SchemaObject[]): Map<string, string[]> {
  const index = new MentionIndex<string>();
  for (const { kind, name, key } of objects)
    if (/^(function|aggregate|(materialized )?view|domain|type|other)$/.test(kind)) index.add(name, key);
  const routines = objects.filter(({ facts }) => facts?.body !== undefined);
  return new Map(routines.map(({ key, facts }) => [key, index.mentionedIn(wordsOf(facts?.body ?? ''))]));
}

function tableOf(object: DatabaseObject | undefined, all: Entries['all']): DatabaseObject | undefined {
  return !object || object.kind === 'table' ? object : tableOf(all.get(object.parent ?? ''), all);
}

function neededByTables({ all, own, managed }: Entries, list: readonly SchemaObject[]): Map<string, string[]> {
  const objects = new Map(list.map((object) => [object.key, object]));
  const mentioned = mentionedByBodies(list);
  const needsNoTable = (key: string): boolean =>
    /^(function|other|domain|type)$/.test(objects.get(key)?.kind ?? '') &&
    !objects.get(key)?.needs.some((need) => /^(table|view) /.test(need));
  const calledBy = (key: string): string[] =>
    objects.get(key)?.facts?.language === 'sql' ? (mentioned.get(key)?.filter(needsNoTable) ?? []) : [];
  const needed = new Map<string, Set<string>>();
  for (const entry of all.values()) {
    const table = managed.has(entry.key) && !own.has(entry) ? tableOf(entry, all) : undefined;
    // A foreign key can be added once all else is there.
    if (!table || entry.facts?.type === 'foreign key') continue;
    const direct = entry.needs.filter((key) => objects.has(key));
    const isPlanned = entry.kind === 'index' || entry.kind === 'table' || entry.facts?.generated !== undefined;
    const keys = isPlanned ? reachedFrom(direct, calledBy) : new Set(direct);
    if (keys.size > 0) needed.set(table.key, new Set([...(needed.get(table.key) ?? []), ...keys]));
  }
  return new Map([...needed].map(([table, keys]) => [table, [...keys].sort()]));
}

/** All that can be reached from `keys`, themselves among it. */
function reachedFrom(keys: readonly string[], next: (key: string) => readonly string[]): Set<string> {
  const reached = new Set(keys);
  for (const key of reached) for (const other of next(key)) reached.add(other);
  return reached;
}

/** The keys of what decides which rows a table shows, by the table's. */
function rowDeciders(list: readonly SchemaObject[]): Map<string, string[]> {
  const deciders = new Map<string, string[]>();
  for (const { key, kind, parent = '', facts } of list) {
    if (kind === 'policy' || kind === 'partition' || facts?.setting?.endsWith('row level security'))
      deciders.set(parent, [...(deciders.get(parent) ?? []), key]);
  }
  return deciders;
}

/**
 * Each after what it needs, also by way of a table. A materialized view is filled as it is made, so it waits for what
 * its routines name, and for the partitions and policies of its tables.
 */
function ordered(list: readonly SchemaObject[], tables: ReadonlyMap<string, readonly string[]>): SchemaObject[] {
  const byKey = new Map(list.map((object) => [object.key, object]));
  const waits = new Map([...tables, ...list.map(({ key, needs }) => [key, needs] as const)]);
  const waitsOf = (key: string): readonly string[] => waits.get(key) ?? [];
  const mentioned = mentionedByBodies(list);
  const deciders = rowDeciders(list);
  // Only a superuser can give something to a role that may not create in its schema.
  const schemaGrants = list.filter(isSchemaGrant).map(({ key }) => key);
  for (const { key, needs, facts } of list) if (facts?.setting === 'owner') waits.set(key, [...needs, ...schemaGrants]);
  for (const { key, needs } of list.filter(({ kind }) => kind === 'materialized view')) {
    const named = reachedFrom(needs, (each) => [
      ...waitsOf(each),
      ...(mentioned.get(each) ?? []),
      ...(deciders.get(each) ?? []),
    ]);
    waits.set(key, [...needs, ...[...named].filter((each) => !reachedFrom([each], waitsOf).has(key))]);
  }
  // The engine does not know what an extension that it lacks requires, so extensions keep the order of the files.
  const extensions = list
    .filter(({ kind }) => kind === 'extension')
    .sort(
      ({ span: left }, { span: right }) => compareText(left.source.path, right.source.path) || left.start - right.start,
    );
  const items = [
    ...[...new Set([...extensions, ...list])].map((object) => ({ ...object, needs: waitsOf(object.key) })),
    ...[...tables].map(([key, needs]) => ({ key, kind: 'table' as const, needs })),
  ];
  return inNeedsOrder(items).flatMap(({ key }) => byKey.get(key) ?? []);
}

/** `respell` mends the catalog's texts where they show a stand-in. */
export function schemaObjects(
  entries: Entries,
  statements: readonly ObjectStatement[],
  respell: (text: string) => string,
): SchemaObjects {
  const counts = new Map<ObjectStatement, number>();
  for (const [{ kind }, statement] of entries.own)
    if (kind !== 'setting') counts.set(statement, (counts.get(statement) ?? 0) + 1);
  const amended = new Set(
    statements.flatMap(({ actions = [] }) =>
      actions.filter(({ setting }) => setting === 'definition').map(({ target }) => keyOf(target)),
    ),
  );
  const list = [...entries.own].map(([entry, statement]): SchemaObject => {
    const object: DatabaseObject = JSON.parse(JSON.stringify(entry), (_, value) =>
      typeof value === 'string' ? respell(value) : value,
    );
    const isWhole = counts.get(statement) === 1 && !amended.has(keyOf(object));
    return {
      ...object,
      ...withStart(object),
      ...(isWhole && inOwnWords(object, statement)),
      needs: object.needs.filter((key) => entries.managed.has(key)),
      definition: object.sql,
      span: statement.span,
    };
  });
  const tables = neededByTables(entries, list);
  return { list: ordered(list, tables), neededByTables: tables };
}
