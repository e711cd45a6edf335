// What `meta/<migration>.json` holds. Users commit these files and every later release must open them, so these types
// are not the Schema's and never follow it. Any addition needs a new `recordVersion`.
import * as v from 'valibot';

export const recordFormat = 'lazy-elephant migration record';
export const recordVersion = 1;

const text = v.string();
const optionalText = v.optional(text);
const texts = v.array(text);
const flag = v.optional(v.literal(true));
const name = v.strictObject({ schema: text, name: text });

/** SQL cut at the columns that it mentions, whose names stand at the odd positions. A rename then needs no parser. */
const expression = texts;

const column = v.strictObject({
  name: text,
  /** PostgreSQL's own name with any sizes and `[]`, as in `numeric(12,4)`. A native enum is `enum` or `enum[]`. */
  type: text,
  /** The enum that gives its values their meaning. */
  enum: v.optional(name),
  nullable: flag,
  default: optionalText,
  collation: optionalText,
  generated: v.optional(expression),
  sequence: v.optional(v.strictObject({ name: text, kind: v.picklist(['serial', 'identity', 'identity always']) })),
  comment: optionalText,
  /** Those that its type or default comes from. */
  extensions: v.optional(texts),
});

const deferral = v.optional(v.picklist(['immediate', 'deferred']));
const action = v.optional(v.picklist(['RESTRICT', 'CASCADE', 'SET NULL', 'SET DEFAULT']));

/** An index counts as a constraint: it is added, dropped and renamed in the same way. */
const constraint = v.variant('kind', [
  v.strictObject({
    kind: v.picklist(['primary key', 'unique']),
    name: text,
    columns: texts,
    deferral,
    nullsNotDistinct: flag,
  }),
  v.strictObject({
    kind: v.literal('foreign key'),
    name: text,
    columns: texts,
    target: name,
    targetColumns: texts,
    onDelete: action,
    onUpdate: action,
    deferral,
  }),
  v.strictObject({ kind: v.literal('check'), name: text, expression }),
  v.strictObject({
    kind: v.literal('index'),
    name: text,
    unique: flag,
    nullsNotDistinct: flag,
    method: optionalText,
    parts: v.array(
      v.strictObject({
        column: optionalText,
        expression: v.optional(expression),
        operatorClass: optionalText,
        descending: flag,
        nulls: v.optional(v.picklist(['first', 'last'])),
      }),
    ),
    include: v.optional(texts),
    where: v.optional(expression),
  }),
]);

/** Only what the database holds: a native enum has no `value`, and an integer enum no `label`. */
const member = v.strictObject({
  name: text,
  value: v.optional(v.pipe(text, v.regex(/^-?\d+$/))),
  label: optionalText,
});
const members = v.array(member);

/** What the template said at the time, so that a `was` or `using` which is left in it acts only once. */
const note = v.strictObject({ was: optionalText, using: optionalText, flagSet: optionalText });

function change<const Action extends string, const Entries extends v.ObjectEntries>(action: Action, entries: Entries) {
  return v.strictObject({ do: v.literal(action), ...entries });
}

const anyChange = v.variant('do', [
  change('add column', { table: name, column }),
  change('alter column', { table: name, from: column, to: column }),
  change('rename column', { table: name, column: text, to: text }),
  change('drop column', { table: name, column }),
  change('expect column', { table: name, column: text, type: text }),
  change('add constraint', { table: name, constraint }),
  change('rename constraint', { table: name, constraint, to: text }),
  change('drop constraint', { table: name, constraint }),
  change('create table', { table: name, columns: v.array(column), constraints: v.array(constraint) }),
  change('rename table', { table: name, to: name }),
  change('comment table', { table: name, from: optionalText, to: optionalText }),
  change('note table', { table: name, column: optionalText, note }),
  change('drop table', { table: name, columns: texts }),
  change('create enum', { enum: name, stored: v.picklist(['integer', 'native', 'table']), members }),
  change('rename enum', { enum: name, to: name }),
  change('comment enum', { enum: name, from: optionalText, to: optionalText }),
  change('note enum', { enum: name, member: optionalText, note }),
  change('drop enum', { enum: name, members }),
  change('add member', { enum: name, member, before: optionalText }),
  change('rename members', { enum: name, members: v.array(v.strictObject({ from: member, to: member })) }),
  change('expect member', { enum: name, member }),
  change('create schema', { name: text }),
  change('drop schema', { name: text }),
  change('create extension', { name: text }),
  change('drop extension', { name: text }),
]);

const hazard = v.strictObject({ kind: v.picklist(['destructive', 'may fail', 'rewrite', 'lock']), message: text });

export const recordSchema = v.strictObject({
  format: v.literal(recordFormat),
  version: v.literal(recordVersion),
  hazards: v.array(hazard),
  changes: v.array(anyChange),
});

export type MigrationRecord = v.InferOutput<typeof recordSchema>;
export type Hazard = v.InferOutput<typeof hazard>;
export type Change = v.InferOutput<typeof anyChange>;
export type ChangeOf<Action extends Change['do']> = Extract<Change, { do: Action }>;
export type StoredName = v.InferOutput<typeof name>;
export type StoredExpression = readonly string[];
export type StoredColumn = Readonly<v.InferOutput<typeof column>>;
export type StoredConstraint = Readonly<v.InferOutput<typeof constraint>>;
export type StoredForeignKey = Extract<StoredConstraint, { kind: 'foreign key' }>;
export type StoredMember = Readonly<v.InferOutput<typeof member>>;
export type Note = Readonly<v.InferOutput<typeof note>>;
