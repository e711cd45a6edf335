// The Schema in the records' terms. Each part keeps its declaration, from which its SQL is written.
import { checkBody, foreignKeyBody, primaryKeyBody, uniqueBody } from '../postgres/constraints';
import { columnTokens, scanSql } from '../schema/attributes/raw-sql';
import {
  type Check,
  type Column,
  type ColumnType,
  type EnumMember,
  type EnumType,
  type Expression,
  type ForeignKey,
  type Index,
  type Key,
  keyOf,
  type Schema,
  type Table,
} from '../schema/model';
import { isReservedWord, quoteQualified } from '../schema/names/quoting';
import { storageTypes } from '../schema/types/storage-types';
import { managedPart, unmanagedNames } from '../schema/unmanaged';
import { nameOf } from './definitions';
import type { StoredColumn, StoredConstraint, StoredMember, StoredName } from './record-format';
import type { Contents, EnumState, TableState } from './state';

export interface DesiredTable extends TableState {
  /** Its columns are in the same order. */
  readonly declared: Table;
}

export interface DesiredEnum extends EnumState {
  /** Its members are in the same order. */
  readonly declared: EnumType;
}

export interface DesiredState extends Contents {
  readonly tables: ReadonlyMap<string, DesiredTable>;
  readonly enums: ReadonlyMap<string, DesiredEnum>;
  /** The names, with `*` for any text, of what another tool owns. */
  readonly unmanaged: readonly StoredName[];
  /** The unmanaged tables that templates describe. */
  readonly described: readonly Table[];
}

/** Cuts SQL at each mention of one of `columns`. */
export function storeExpression({ sql, columns }: Expression): string[] {
  const parts: string[] = [];
  let at = 0;
  for (const { kind, value, start, end } of columnTokens(scanSql(sql).tokens)) {
    if (!columns.includes(value) || (kind === 'name' && isReservedWord(value))) continue;
    parts.push(sql.slice(at, start), value);
    at = end;
  }
  return [...parts, sql.slice(at)];
}

function storeType({ storage: { name, modifiers }, array, sql }: ColumnType): string {
  if (!storageTypes.has(name)) return sql;
  const element = modifiers.length > 0 ? `${name}(${modifiers.join(',')})` : name;
  return array ? `${element}[]` : element;
}

function storeUnique({ name, columns, deferral, nullsNotDistinct }: Key): StoredConstraint {
  return { kind: 'unique', name, columns: [...columns], deferral, nullsNotDistinct: nullsNotDistinct || undefined };
}

function storeForeignKey(key: ForeignKey): StoredConstraint {
  return {
    kind: 'foreign key',
    name: key.name,
    columns: [...key.columns],
    target: nameOf(key.target),
    targetColumns: [...key.targetColumns],
    onDelete: key.onDelete === 'NO ACTION' ? undefined : key.onDelete,
    onUpdate: key.onUpdate === 'NO ACTION' ? undefined : key.onUpdate,
    deferral: key.deferral,
  };
}

function storeCheck({ name, expression }: Check): StoredConstraint {
  return { kind: 'check', name, expression: storeExpression(expression) };
}

function storeIndex({ name, unique, nullsNotDistinct, method, parts, include, where }: Index): StoredConstraint {
  return {
    kind: 'index',
    name,
    unique: unique || undefined,
    nullsNotDistinct: nullsNotDistinct || undefined,
    method: method === 'btree' ? undefined : method,
    parts: parts.map(({ column, expression, operatorClass, descending, nulls }) => ({
      column,
      expression: expression && storeExpression(expression),
      operatorClass,
      descending: descending || undefined,
      nulls,
    })),
    include: include.length > 0 ? [...include] : undefined,
    where: where && storeExpression(where),
  };
}

function storeConstraints({ primaryKey, uniques, checks, indexes, foreignKeys }: Table): StoredConstraint[] {
  const constraints: StoredConstraint[] = [];
  if (primaryKey) constraints.push({ kind: 'primary key', name: primaryKey.name, columns: [...primaryKey.columns] });
  for (const key of uniques) constraints.push(storeUnique(key));
  for (const check of checks) constraints.push(storeCheck(check));
  for (const index of indexes) constraints.push(storeIndex(index));
  for (const key of foreignKeys) constraints.push(storeForeignKey(key));
  return constraints;
}

/** What follows `ADD CONSTRAINT name`. */
export function constraintBody({ declared }: DesiredTable, constraint: StoredConstraint): string | undefined {
  const isIt = ({ name }: { name: string }): boolean => name === constraint.name;
  if (constraint.kind === 'primary key') return primaryKeyBody(constraint);
  if (constraint.kind === 'unique') return uniqueBody(constraint);
  if (constraint.kind === 'check') return declared.checks.filter(isIt).map(checkBody)[0];
  return constraint.kind === 'index' ? undefined : declared.foreignKeys.filter(isIt).map(foreignKeyBody)[0];
}

function storeMember({ name, value, label }: EnumMember, stored: EnumType['stored']): StoredMember {
  return { name, value: stored === 'native' ? undefined : value, label: stored === 'integer' ? undefined : label };
}

function desiredEnum(declared: EnumType): DesiredEnum {
  const { schema, name, stored } = declared;
  const members = declared.members.map((member) => storeMember(member, stored));
  // A lookup table carries its enum's comment, and an integer enum has nothing to carry one.
  return { schema, name, stored, members, comment: stored === 'native' ? declared.comment : undefined, declared };
}

class ColumnStore {
  private readonly nativeEnums: ReadonlyMap<string, StoredName>;
  private readonly lookups: ReadonlySet<string>;

  constructor(private readonly schema: Schema) {
    const storedAs = (kind: EnumType['stored']): EnumType[] => schema.enums.filter(({ stored }) => stored === kind);
    this.nativeEnums = new Map(storedAs('native').map((type) => [quoteQualified(type), nameOf(type)]));
    this.lookups = new Set(storedAs('table').map(keyOf));
  }

  store(column: Column, table: Table): StoredColumn {
    const { name, type, sequence, generated } = column;
    const nativeEnum = this.nativeEnums.get(type.storage.name);
    return {
      name,
      type: nativeEnum ? `enum${type.array ? '[]' : ''}` : type.isDomain ? type.sql : storeType(type),
      base: type.isDomain ? storeType(type) : undefined,
      enum: nativeEnum ?? this.numberingEnum(column, table),
      nullable: column.nullable || undefined,
      default: column.default?.sql,
      collation: column.collation,
      generated: generated && storeExpression(generated),
      sequence: sequence && { name: sequence.name, kind: sequence.kind },
      comment: column.comment,
      extensions: this.extensionsOf(column),
    };
  }

  /** A lookup table's own `id`, and a plain integer that points at it, must be renumbered with the enum too. */
  private numberingEnum({ name, type }: Column, table: Table): StoredName | undefined {
    if (type.value.kind === 'enum') return type.value.enum.unmanaged ? undefined : nameOf(type.value.enum);
    if (table.role.kind === 'lookup') return name === 'id' ? nameOf(table) : undefined;
    if (this.lookups.size === 0) return undefined;
    const key = table.foreignKeys.find(({ columns, target }) => columns[0] === name && this.lookups.has(keyOf(target)));
    return key && nameOf(key.target);
  }

  private extensionsOf(column: Column): string[] | undefined {
    const ofType = storageTypes.get(column.type.storage.name)?.extension;
    const ofDefault = column.default?.sql.startsWith('uuid_generate_') ? 'uuid-ossp' : undefined;
    if (!ofType && !ofDefault) return undefined;
    const needed = this.schema.extensions.filter((name) => name === ofType || name === ofDefault);
    return needed.length > 0 ? needed : undefined;
  }
}

export function desiredStateOf(whole: Schema): DesiredState {
  const schema = managedPart(whole);
  const columnStore = new ColumnStore(schema);
  const desiredTable = (declared: Table): DesiredTable => ({
    schema: declared.schema,
    name: declared.name,
    comment: declared.comment,
    columns: declared.columns.map((column) => columnStore.store(column, declared)),
    constraints: storeConstraints(declared),
    partitionBy: declared.partitionBy && storeExpression(declared.partitionBy),
    unlogged: declared.unlogged || undefined,
    declared,
  });
  return {
    schemas: new Set(schema.schemas),
    extensions: new Set(schema.extensions),
    tables: new Map(schema.tables.map((table) => [keyOf(table), desiredTable(table)])),
    enums: new Map(schema.enums.map((type) => [keyOf(type), desiredEnum(type)])),
    unmanaged: unmanagedNames(whole),
    described: whole.tables.filter(({ unmanaged }) => unmanaged),
  };
}
