// What `meta/<migration>.json` holds. Users commit these files and every later release must open them, so these types
// are not the Schema's and never follow it. Any addition needs a new `recordVersion`.
import * as v from 'valibot';
import { objectChanges } from './record-objects';

export const recordFormat = 'lazy-elephant migration record';
/** The newest that this release reads. A record gets the lowest version that can hold it. */
export const recordVersion = 2;

const text = v.string();
const texts = v.array(text);
const flag = v.literal(true);
const name = v.strictObject({ schema: text, name: text });

/** SQL cut at the columns that it mentions, whose names stand at the odd positions. A rename then needs no parser. */
const expression = texts;

const column = v.strictObject({
  name: text,
  /** PostgreSQL's own name with any sizes and `[]`, as in `numeric(12,4)`. A native enum is `enum` or `enum[]`. */
  type: text,
  /** Where `type` is a domain: the type that it is based on, in the same form. */
  base: v.optional(text),
  /** The enum that gives its values their meaning. */
  enum: v.optional(name),
  nullable: v.optional(flag),
  default: v.optional(text),
  collation: v.optional(text),
  generated: v.optional(expression),
  sequence: v.optional(v.strictObject({ name: text, kind: v.picklist(['serial', 'identity', 'identity always']) })),
  comment: v.optional(text),
  /** Those that its type or default comes from. */
  extensions: v.optional(texts),
});

const deferral = v.picklist(['immediate', 'deferred']);
const action = v.picklist(['RESTRICT', 'CASCADE', 'SET NULL', 'SET DEFAULT']);
const indexPart = v.strictObject({
  column: v.optional(text),
  expression: v.optional(expression),
  operatorClass: v.optional(text),
  descending: v.optional(flag),
  nulls: v.optional(v.picklist(['first', 'last'])),
});

/** An index is added, dropped and renamed like the rest. */
const constraint = v.variant('kind', [
  v.strictObject({ kind: v.literal('primary key'), name: text, columns: texts }),
  v.strictObject({
    kind: v.literal('unique'),
    name: text,
    columns: texts,
    deferral: v.optional(deferral),
    nullsNotDistinct: v.optional(flag),
  }),
  v.strictObject({
    kind: v.literal('foreign key'),
    name: text,
    columns: texts,
    target: name,
    targetColumns: texts,
    onDelete: v.optional(action),
    onUpdate: v.optional(action),
    deferral: v.optional(deferral),
  }),
  v.strictObject({ kind: v.literal('check'), name: text, expression }),
  v.strictObject({
    kind: v.literal('index'),
    name: text,
    parts: v.array(indexPart),
    unique: v.optional(flag),
    nullsNotDistinct: v.optional(flag),
    method: v.optional(text),
    include: v.optional(texts),
    where: v.optional(expression),
  }),
]);

/** Only what the database holds: a native enum has no `value`, and an integer enum no `label`. */
const member = v.strictObject({
  name: text,
  value: v.optional(v.pipe(v.string(), v.regex(/^-?\d+$/))),
  label: v.optional(text),
});
const members = v.array(member);

/** What the template said at the time, so that a `was` or `using` which is left in it acts only once. */
const note = v.strictObject({ was: v.optional(text), using: v.optional(text), flagSet: v.optional(text) });

/** How often the names of the table and column had been given up before. Another count means another object. */
const reused = v.optional(v.pipe(v.number(), v.integer()));

const change = v.variant('do', [
  v.strictObject({ do: v.literal('create schema'), name: text }),
  v.strictObject({ do: v.literal('drop schema'), name: text }),
  v.strictObject({ do: v.literal('create extension'), name: text }),
  v.strictObject({ do: v.literal('drop extension'), name: text }),
  v.strictObject({
    do: v.literal('create table'),
    table: name,
    partitionBy: v.optional(expression),
    unlogged: v.optional(flag),
    columns: v.array(column),
    constraints: v.array(constraint),
  }),
  v.strictObject({ do: v.literal('rename table'), table: name, to: name, reused }),
  v.strictObject({ do: v.literal('comment table'), table: name, from: v.optional(text), to: v.optional(text) }),
  v.strictObject({ do: v.literal('note table'), table: name, note, column: v.optional(text) }),
  v.strictObject({ do: v.literal('drop table'), table: name, columns: texts, reused }),
  v.strictObject({ do: v.literal('partition table'), table: name, partitionBy: expression }),
  v.strictObject({ do: v.literal('set logging'), table: name, unlogged: v.optional(flag) }),
  // The history lets go of a table or enum, which stays in the database.
  v.strictObject({ do: v.literal('release table'), table: name }),
  v.strictObject({ do: v.literal('release enum'), enum: name }),
  // Another tool owned what has this name, in which `*` stands for any text. So a database may hold it.
  v.strictObject({ do: v.literal('note unmanaged'), table: name }),
  v.strictObject({ do: v.literal('add column'), table: name, column }),
  v.strictObject({ do: v.literal('alter column'), table: name, from: column, to: column, reused }),
  v.strictObject({ do: v.literal('rename column'), table: name, column: text, to: text, reused }),
  v.strictObject({ do: v.literal('expect column'), table: name, column: text, type: text }),
  v.strictObject({ do: v.literal('drop column'), table: name, column, reused }),
  v.strictObject({ do: v.literal('add constraint'), table: name, constraint }),
  v.strictObject({ do: v.literal('rename constraint'), table: name, constraint, to: text }),
  v.strictObject({ do: v.literal('drop constraint'), table: name, constraint }),
  v.strictObject({
    do: v.literal('create enum'),
    enum: name,
    stored: v.picklist(['integer', 'native', 'table']),
    members,
  }),
  v.strictObject({ do: v.literal('rename enum'), enum: name, to: name }),
  v.strictObject({ do: v.literal('comment enum'), enum: name, from: v.optional(text), to: v.optional(text) }),
  v.strictObject({ do: v.literal('note enum'), enum: name, note, member: v.optional(text) }),
  v.strictObject({ do: v.literal('drop enum'), enum: name, members }),
  v.strictObject({ do: v.literal('add member'), enum: name, member, before: v.optional(text) }),
  v.strictObject({
    do: v.literal('rename members'),
    enum: name,
    members: v.array(v.strictObject({ from: member, to: member })),
  }),
  v.strictObject({ do: v.literal('expect member'), enum: name, member }),
  ...objectChanges,
]);

const hazard = v.strictObject({
  kind: v.picklist(['destructive', 'may fail', 'rewrite', 'lock', 'loosens']),
  message: text,
});

export const recordSchema = v.strictObject({
  format: v.literal(recordFormat),
  version: v.picklist([1, recordVersion]),
  hazards: v.array(hazard),
  changes: v.array(change),
});

export type MigrationRecord = v.InferOutput<typeof recordSchema>;
export type Hazard = v.InferOutput<typeof hazard>;
export type Change = v.InferOutput<typeof change>;
export type ChangeOf<Action extends Change['do']> = Extract<Change, { do: Action }>;
export type StoredName = v.InferOutput<typeof name>;
export type StoredExpression = readonly string[];
export type StoredColumn = v.InferOutput<typeof column>;
export type StoredConstraint = v.InferOutput<typeof constraint>;
export type StoredForeignKey = Extract<StoredConstraint, { kind: 'foreign key' }>;
export type StoredMember = v.InferOutput<typeof member>;
export type Note = v.InferOutput<typeof note>;
