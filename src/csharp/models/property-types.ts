import type { ColumnType, Property, ValueType } from '../../schema/model';
import { scalarTypes } from '../../schema/types/scalar-types';
import type { FileScope } from '../file-scope';

/** A keyword such as `int`, or a type of System such as `Guid`. */
export function builtInType(name: string, scope: FileScope): string {
  return name >= 'a' ? name : scope.library('System', name);
}

export function elementType(value: ValueType, scope: FileScope): string {
  if (value.kind === 'enum') return scope.model(value.enum.className);
  if (value.kind === 'json') return scope.userType(value.typeName);
  return builtInType(scalarTypes[value.scalar].csharp, scope);
}

function nonNullType({ value, array }: ColumnType, scope: FileScope): string {
  return array ? `${elementType(value, scope)}[]` : elementType(value, scope);
}

export function propertyType({ type, nullable }: Property, scope: FileScope): string {
  return nullable ? `${nonNullType(type, scope)}?` : nonNullType(type, scope);
}
