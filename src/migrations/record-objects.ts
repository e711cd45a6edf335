// What a record of version 2 holds about a view, a function or another object. Like record-format.ts, it never changes.
import * as v from 'valibot';

const text = v.string();

const storedObject = v.strictObject({
  /** As in `view public.open_orders`. */
  key: text,
  kind: text,
  schema: text,
  name: text,
  parent: v.optional(text),
  /** Of its SQL, without layout and comments. The SQL itself is in the migration. */
  fingerprint: text,
  drop: text,
  fixed: v.optional(text),
  needs: v.array(text),
  columns: v.optional(v.array(v.strictObject({ name: text, type: text }))),
  facts: v.optional(v.record(text, text)),
});

/** `from` is the fingerprint that the object must have. */
export const objectChanges = [
  v.strictObject({ do: v.literal('create object'), object: storedObject }),
  v.strictObject({ do: v.literal('change object'), object: storedObject, from: text }),
  v.strictObject({ do: v.literal('drop object'), key: text, from: text }),
] as const;

export type StoredObject = v.InferOutput<typeof storedObject>;
