// Questions about the stored form of columns, constraints and expressions.
import { quoteName } from '../schema/names/quoting';
import type { Change, StoredColumn, StoredConstraint, StoredExpression, StoredName } from './record-format';

/** Deep equality of JSON data, in which `undefined` equals an absent key. */
export function same(left: unknown, right: unknown): boolean {
  if (left === right) return true;
  if (typeof left !== 'object' || typeof right !== 'object' || !left || !right) return false;
  const first = left as Record<string, unknown>;
  const second = right as Record<string, unknown>;
  if (Array.isArray(left)) {
    return left.length === second.length && left.every((item, index) => same(item, second[index]));
  }
  for (const key in first) if (first[key] !== second[key] && !same(first[key], second[key])) return false;
  for (const key in second) if (first[key] === undefined && second[key] !== undefined) return false;
  return true;
}

export function sameName(left: StoredName | undefined, right: StoredName | undefined): boolean {
  return left?.name === right?.name && left?.schema === right?.schema;
}

/** The name alone, without the rest of a table or enum. */
export function nameOf({ schema, name }: StoredName): StoredName {
  return { schema, name };
}

export function sameDefinition(left: StoredConstraint, right: StoredConstraint): boolean {
  return left.kind === right.kind && same({ ...left, name: right.name }, right);
}

/** Each form of a column that the change holds. */
export function columnsIn(change: Change): StoredColumn[] {
  if (change.do === 'create table') return change.columns;
  if (change.do === 'alter column') return [change.from, change.to];
  return change.do === 'add column' || change.do === 'drop column' ? [change.column] : [];
}

export function mentionedColumns(expression: StoredExpression | undefined): string[] {
  return expression?.filter((_, position) => position % 2 === 1) ?? [];
}

/** Its SQL, with each column quoted. `nameFor` puts another column in one's place. */
export function sqlOfExpression(expression: StoredExpression, nameFor = (column: string): string => column): string {
  return expression.map((part, position) => (position % 2 === 1 ? quoteName(nameFor(part)) : part)).join('');
}

export function expressionsOf(constraint: StoredConstraint): StoredExpression[] {
  if (constraint.kind === 'check') return [constraint.expression];
  if (constraint.kind !== 'index') return [];
  return [...constraint.parts.map((part) => part.expression), constraint.where].filter((each) => each !== undefined);
}

/** Every column of its own table that it needs. */
export function columnsOf(constraint: StoredConstraint): string[] {
  if ('columns' in constraint) return constraint.columns;
  const mentioned = expressionsOf(constraint).flatMap(mentionedColumns);
  if (constraint.kind === 'check') return mentioned;
  return [...constraint.parts.flatMap((part) => part.column ?? []), ...(constraint.include ?? []), ...mentioned];
}

/** The columns whose types are part of its meaning. PostgreSQL adapts keys and plain indexes to a new type itself. */
export function typedColumnsOf(constraint: StoredConstraint): string[] {
  return constraint.kind === 'foreign key' ? constraint.columns : expressionsOf(constraint).flatMap(mentionedColumns);
}

/** Whether it has an index, whose name is taken in the whole schema. */
export function isRelation({ kind }: StoredConstraint): boolean {
  return kind !== 'check' && kind !== 'foreign key';
}

/** Whether a foreign key to these columns may rest on it. */
export function isKeyOn(constraint: StoredConstraint, columns: readonly string[]): boolean {
  let keyColumns: readonly (string | undefined)[] = [];
  if (constraint.kind === 'primary key' || constraint.kind === 'unique') keyColumns = constraint.columns;
  if (constraint.kind === 'index' && constraint.unique && !constraint.where) {
    keyColumns = constraint.parts.map((part) => part.column);
  }
  return keyColumns.length === columns.length && columns.every((column) => keyColumns.includes(column));
}

export function renameInExpression(expression: StoredExpression, from: string, to: string): string[] {
  return expression.map((part, position) => (position % 2 === 1 && part === from ? to : part));
}

export function renameInConstraint(constraint: StoredConstraint, from: string, to: string): StoredConstraint {
  const rename = (column: string): string => (column === from ? to : column);
  if ('columns' in constraint) return { ...constraint, columns: constraint.columns.map(rename) };
  if (constraint.kind === 'check') {
    return { ...constraint, expression: renameInExpression(constraint.expression, from, to) };
  }
  return {
    ...constraint,
    parts: constraint.parts.map((part) => ({
      ...part,
      column: part.column && rename(part.column),
      expression: part.expression && renameInExpression(part.expression, from, to),
    })),
    include: constraint.include?.map(rename),
    where: constraint.where && renameInExpression(constraint.where, from, to),
  };
}

/** SQL written for one type of a family works for the others: `int2` and `int8`, or `text` and `varchar(9)`. */
export function familyOf(type: string): string {
  return type
    .replace(/\(.*\)/, '')
    .replace(/^int[248](?=$|\[)/, 'int')
    .replace(/^varchar(?=$|\[)/, 'text');
}

export function isNativeEnum({ type }: StoredColumn): boolean {
  return type === 'enum' || type === 'enum[]';
}

export function typeLabel({ type }: StoredColumn): string {
  return type.replace(/^enum/, 'a native enum').replace(/^bpchar/, 'char');
}
