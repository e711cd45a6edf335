// What each generated method does with the columns of its table.
import { FileScope } from '../../csharp/file-scope';
import { isFilledWhenUnset } from '../../csharp/models/model-members';
import type { Entity, ProjectNames } from '../../csharp/project-names';
import { partsOf } from '../../csharp/queries/result-shape';
import { flagMethods } from '../../csharp/repositories/flag-methods';
import { lookupMethods } from '../../csharp/repositories/lookup-methods';
import { readMethods } from '../../csharp/repositories/read-methods';
import { type Method, RepositoryContext } from '../../csharp/repositories/repository-context';
import { writeMethods } from '../../csharp/repositories/write-methods';
import type { Query } from '../../queries/model';
import { type Column, keyOf, type Table } from '../../schema/model';
import type { MethodName } from './marks';

interface ColumnUses {
  /** From rows that anyone may have written. */
  readonly reads?: readonly Column[];
  /** From a row in which it has just set them, or left them to their defaults. */
  readonly readsBack?: readonly Column[];
  /** As parameters of an INSERT or an UPDATE. */
  readonly writes?: readonly Column[];
  readonly copies?: readonly Column[];
  readonly compares?: readonly Column[];
  /** It also reads rows whose compared columns hold other values than those it sends. */
  readonly isRange?: boolean;
  /** Set if it inserts rows: the columns that it never leaves to the database. */
  readonly supplies?: readonly Column[];
  /** The target of its ON CONFLICT. */
  readonly conflictKey?: readonly Column[];
  /** Its SQL names the types of these. */
  readonly castsTo?: readonly Column[];
}

export interface TableUse extends ColumnUses {
  readonly method: MethodName;
  readonly table: Table;
}

function named(table: Table, names: readonly string[] = []): Column[] {
  return table.columns.filter(({ name }) => names.includes(name));
}

export function nameOfMethod({ signature }: Method): string {
  return /([^\s(]+)\(/.exec(signature)?.[1] ?? '';
}

/** By the method's name. A column with a sequence is taken to be left unset in a new row, as is usual. */
function fixedUses(table: Table): Readonly<Record<string, ColumnUses>> {
  const all = table.columns;
  const key = named(table, table.primaryKey?.columns);
  const writable = all.filter(({ generated }) => !generated);
  const inserted = writable.filter(({ sequence }) => !sequence);
  const supplies = writable.filter((column) => !isFilledWhenUnset(column));
  const updated = writable.filter((column) => !key.includes(column) && column.sequence?.kind !== 'identity always');
  const returning = { readsBack: all, reads: all.filter((column) => !supplies.includes(column)) };
  const create = { writes: inserted, supplies, readsBack: all };
  const get = { reads: all, compares: key };
  return {
    Create: create,
    CreateMany: create,
    Insert: { writes: inserted, supplies },
    BulkInsert: { copies: inserted, supplies },
    Update: { ...returning, writes: updated, compares: key },
    UpdateBuilder: { writes: updated, compares: key },
    Upsert: { ...returning, writes: [...inserted, ...key], supplies, conflictKey: key },
    Delete: { compares: key },
    Exists: { compares: key },
    Get: get,
    GetMany: { ...get, castsTo: key.length > 1 ? key : [] },
    GetPage: { ...get, isRange: true },
    Count: {},
  };
}

/** In the order of `flagMethods`: add, remove, test and list. */
function flagUses(junction: Table): ColumnUses[] {
  const all = junction.columns;
  const list = { compares: all.slice(0, -1), reads: all.slice(-1) };
  return [{ writes: all, supplies: all }, { compares: all }, { compares: all }, list];
}

function repositoryUses(entity: Entity, names: ProjectNames, tables: ReadonlyMap<string, Table>): TableUse[] {
  const { table, repository } = entity;
  const context = new RepositoryContext(entity, names);
  const fixed = fixedUses(table);
  const use = (method: Method, uses: ColumnUses = { reads: table.columns }, on = table): TableUse => {
    return { ...uses, table: on, method: { class: repository, name: nameOfMethod(method) } };
  };
  const junctions = table.flags.flatMap(({ junction }) => tables.get(keyOf(junction)) ?? []);
  const ofFlags = junctions.flatMap((junction) => flagUses(junction).map((uses) => ({ uses, junction })));
  return [
    ...[...writeMethods(context), ...readMethods(context)].map((method) => use(method, fixed[nameOfMethod(method)])),
    ...lookupMethods(context).map((method) => use(method, { reads: table.columns, compares: named(table, method.by) })),
    ...flagMethods(context, tables).map((method, at) => use(method, ofFlags[at]?.uses, ofFlags[at]?.junction)),
  ];
}

/** As they run without any of their options. */
function builderUses({ table }: Entity): TableUse[] {
  const { Insert, UpdateBuilder: Update, Delete } = fixedUses(table);
  return Object.entries(table.primaryKey ? { Insert, Update, Delete } : { Insert }).map(([name, uses]) => {
    return { ...uses, table, method: { class: table.className, name } };
  });
}

/** What the engine cannot see in a query's statement: its COPY, and the columns of the models that it reads. */
function queryUses(query: Query, method: MethodName, tables: ReadonlyMap<string, Table>): TableUse[] {
  const target = query.copy && tables.get(keyOf(query.copy.table));
  return [
    ...(target ? [{ method, table: target, copies: named(target, query.copy?.columns) }] : []),
    ...partsOf(query.result).flatMap((part) =>
      part.kind === 'value' ? [] : { method, table: part.table, reads: part.table.columns },
    ),
  ];
}

export interface GeneratedCode {
  readonly tables: readonly Table[];
  readonly queries: readonly Query[];
  readonly names: ProjectNames;
  readonly hasBuilders: boolean;
}

export function queryMethodName({ names }: GeneratedCode, { name }: Query): MethodName {
  return { class: names.queries?.className ?? 'Queries', name };
}

export function scopeOf({ names }: GeneratedCode): FileScope {
  return new FileScope(names, names.repositoryNamespace);
}

/** All uses of the tables that `isWanted`. */
export function tableUses(code: GeneratedCode, isWanted: (table: Table) => boolean): TableUse[] {
  const tables = new Map(code.tables.map((table) => [keyOf(table), table]));
  const entities = code.names.entities.filter(({ table }) => isWanted(table) || table.flags.length > 0);
  return [
    ...entities.flatMap((entity) => [
      ...repositoryUses(entity, code.names, tables),
      ...(code.hasBuilders ? builderUses(entity) : []),
    ]),
    ...code.queries.flatMap((query) => queryUses(query, queryMethodName(code, query), tables)),
  ].filter(({ table }) => isWanted(table));
}
