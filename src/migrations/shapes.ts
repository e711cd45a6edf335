// Checks parsed JSON in place. Every run reads every record, and valibot, which copies what it checks, took longer over
// them than parsing and replaying together.

export interface Fault {
  /** The keys that lead to it. */
  readonly path: string[];
  readonly trouble: string;
}

export interface Shape<Value> {
  (value: unknown): Fault | undefined;
  /** Never set: it only carries the type. */
  readonly value?: Value;
}

export type ValueOf<Of> = Of extends Shape<infer Value> ? Value : never;
type Fields = Readonly<Record<string, Shape<unknown>>>;
type NoFields = Record<never, never>;
type ObjectOf<Required extends Fields, Optional extends Fields> = {
  readonly [Key in keyof Required]: ValueOf<Required[Key]>;
} & { readonly [Key in keyof Optional]?: ValueOf<Optional[Key]> };

function within(key: string | number, { path, trouble }: Fault): Fault {
  return { path: [String(key), ...path], trouble };
}

function not(expected: string): Fault {
  return { path: [], trouble: `is not ${expected}` };
}

function isObject(value: unknown): value is Record<string, unknown> {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

export const text: Shape<string> = (value) => (typeof value === 'string' ? undefined : not('text'));

export const count: Shape<number> = (value) => (Number.isInteger(value) ? undefined : not('a whole number'));

export const integerText: Shape<string> = (value) =>
  typeof value === 'string' && /^-?\d+$/.test(value) ? undefined : not('the text of a whole number');

export function oneOf<const Value>(...choices: readonly Value[]): Shape<Value> {
  return (value) => (choices.includes(value as Value) ? undefined : not(choices.join(' or ')));
}

export function listOf<Item>(item: Shape<Item>): Shape<Item[]> {
  return (value) => {
    if (!Array.isArray(value)) return not('a list');
    for (let index = 0; index < value.length; index++) {
      const fault = item(value[index]);
      if (fault) return within(index, fault);
    }
    return undefined;
  };
}

/** Any other key is a fault. */
export function object<Required extends Fields, Optional extends Fields = NoFields>(
  required: Required,
  optional?: Optional,
): Shape<ObjectOf<Required, Optional>> {
  const fields = new Map(Object.entries({ ...required, ...optional }));
  const requiredKeys = Object.keys(required);
  return (value) => {
    if (!isObject(value)) return not('an object');
    for (const key in value) {
      const field = fields.get(key);
      const fault = field ? field(value[key]) : { path: [], trouble: 'is unknown' };
      if (fault) return within(key, fault);
    }
    for (let index = 0; index < requiredKeys.length; index++) {
      const key = requiredKeys[index] as string;
      if (value[key] === undefined) return { path: [key], trouble: 'is missing' };
    }
    return undefined;
  };
}

type Variant = readonly [required: Fields, optional?: Fields];
type VariantOf<Key extends string, Kinds extends Readonly<Record<string, Variant>>> = {
  [Kind in keyof Kinds]: Readonly<Record<Key, Kind>> &
    ObjectOf<Kinds[Kind][0], Kinds[Kind][1] extends Fields ? Kinds[Kind][1] : NoFields>;
}[keyof Kinds];

/** An object whose `key` says which of `kinds` it is. */
export function variants<Key extends string, const Kinds extends Readonly<Record<string, Variant>>>(
  key: Key,
  kinds: Kinds,
): Shape<VariantOf<Key, Kinds>> {
  const shapes = new Map<unknown, Shape<unknown>>(
    Object.entries(kinds).map(([kind, [required, optional]]) => [kind, object(required, { ...optional, [key]: text })]),
  );
  return (value) => {
    if (!isObject(value)) return not('an object');
    const shape = shapes.get(value[key]);
    return shape ? shape(value) : within(key, not('a known kind'));
  };
}
