// What is known of an expression's values, and how that combines.
import type { Attribute, Relation } from '../catalog/entries';
import type { ColumnFacts } from '../facts';

export interface Origin {
  readonly relation: Relation;
  readonly attribute: Attribute;
}

/** One place where a parameter is written. */
export interface ParameterUse {
  readonly number: number;
  readonly location: number;
  /** `whole` is the value itself, `part` an element of it or an array with it, and `operand` is computed with. */
  readonly role: 'whole' | 'part' | 'operand';
}

export interface Value {
  readonly nullable: boolean;
  /** Means something only for an array. */
  readonly nullableElements: boolean;
  /** The columns that some of the values come from. */
  readonly origins: readonly Origin[];
  readonly hasConstants: boolean;
  /** Some values come from no column, constant or parameter. */
  readonly isComputed: boolean;
  readonly parameters: readonly ParameterUse[];
  /** The name of a column in the expression, to call a parameter beside it by. */
  readonly name?: string;
  readonly selectedFrom?: ColumnFacts['selectedFrom'];
  readonly excess?: ColumnFacts['excess'];
}

/** No value at all: combined with another, it changes nothing. */
export const noValue: Value = {
  nullable: false,
  nullableElements: false,
  origins: [],
  hasConstants: false,
  isComputed: false,
  parameters: [],
};

export const unknownValue: Value = { ...noValue, nullable: true, nullableElements: true, isComputed: true };

function union<Item>(lists: readonly (readonly Item[])[], keyOf: (item: Item) => unknown): Item[] {
  return [...new Map(lists.flat().map((item) => [keyOf(item), item])).values()];
}

/** A value that is one of these, as in a CASE or a UNION. */
export function oneOf(values: readonly Value[]): Value {
  return {
    nullable: values.some(({ nullable }) => nullable),
    nullableElements: values.some(({ nullableElements }) => nullableElements),
    origins: union(
      values.map(({ origins }) => origins),
      ({ attribute }) => attribute,
    ),
    hasConstants: values.some(({ hasConstants }) => hasConstants),
    isComputed: values.some(({ isComputed }) => isComputed),
    parameters: union(
      values.map(({ parameters }) => parameters),
      ({ location, role }) => `${location}${role}`,
    ),
    name: values.find(({ name }) => name !== undefined)?.name,
    excess: values.find(({ excess }) => excess)?.excess,
  };
}

/** A new value that is worked out from these. */
export function computedFrom(operands: readonly Value[], nullable: boolean): Value {
  const { parameters, name } = oneOf(operands);
  return { ...unknownValue, nullable, name, parameters: parameters.map((use) => ({ ...use, role: 'operand' })) };
}

export function anyNullable(values: readonly Value[]): boolean {
  return values.some(({ nullable }) => nullable);
}

/** The same values, but no longer a column that is selected as it is. */
export function passedOn(value: Value, nullable = value.nullable): Value {
  return { ...value, nullable, selectedFrom: undefined };
}

function asParts(value: Value): Value {
  const parameters = value.parameters.map(
    (use): ParameterUse => (use.role === 'whole' ? { ...use, role: 'part' } : use),
  );
  return { ...value, parameters, selectedFrom: undefined };
}

export function elementOf(array: Value): Value {
  const excess = array.excess === 'dimensions' ? undefined : array.excess;
  return { ...asParts(array), nullable: array.nullableElements, excess };
}

/** An array of such values. Where they are arrays themselves, it gains a dimension and keeps their elements. */
export function arrayOf(element: Value, isArray: boolean): Value {
  const nullableElements = element.nullable || (isArray && element.nullableElements);
  return { ...asParts(element), nullable: false, nullableElements, excess: isArray ? 'dimensions' : element.excess };
}
