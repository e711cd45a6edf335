// What `meta/<migration>.json` holds. Users commit these files and every later release must open them, so these types
// are not the Schema's and never follow it. Any addition needs a new `recordVersion`.
import { count, integerText, listOf, object, oneOf, text, type ValueOf, variants } from './shapes';

export const recordFormat = 'lazy-elephant migration record';
export const recordVersion = 1;

const texts = listOf(text);
const flag = oneOf(true);
const name = object({ schema: text, name: text });

/** SQL cut at the columns that it mentions, whose names stand at the odd positions. A rename then needs no parser. */
const expression = texts;

const column = object(
  {
    name: text,
    /** PostgreSQL's own name with any sizes and `[]`, as in `numeric(12,4)`. A native enum is `enum` or `enum[]`. */
    type: text,
  },
  {
    /** The enum that gives its values their meaning. */
    enum: name,
    nullable: flag,
    default: text,
    collation: text,
    generated: expression,
    sequence: object({ name: text, kind: oneOf('serial', 'identity', 'identity always') }),
    comment: text,
    /** Those that its type or default comes from. */
    extensions: texts,
  },
);

const deferral = oneOf('immediate', 'deferred');
const action = oneOf('RESTRICT', 'CASCADE', 'SET NULL', 'SET DEFAULT');
const indexPart = object(
  {},
  { column: text, expression, operatorClass: text, descending: flag, nulls: oneOf('first', 'last') },
);

/** Each kind has its required fields, then its optional ones. An index is added, dropped and renamed like the rest. */
const constraint = variants('kind', {
  'primary key': [{ name: text, columns: texts }],
  unique: [
    { name: text, columns: texts },
    { deferral, nullsNotDistinct: flag },
  ],
  'foreign key': [
    { name: text, columns: texts, target: name, targetColumns: texts },
    { onDelete: action, onUpdate: action, deferral },
  ],
  check: [{ name: text, expression }],
  index: [
    { name: text, parts: listOf(indexPart) },
    { unique: flag, nullsNotDistinct: flag, method: text, include: texts, where: expression },
  ],
});

/** Only what the database holds: a native enum has no `value`, and an integer enum no `label`. */
const member = object({ name: text }, { value: integerText, label: text });
const members = listOf(member);

/** What the template said at the time, so that a `was` or `using` which is left in it acts only once. */
const note = object({}, { was: text, using: text, flagSet: text });

/** How often the names of the table and column had been given up before. Another count means another object. */
const reuse = { reused: count };

const change = variants('do', {
  'create schema': [{ name: text }],
  'drop schema': [{ name: text }],
  'create extension': [{ name: text }],
  'drop extension': [{ name: text }],
  'create table': [{ table: name, columns: listOf(column), constraints: listOf(constraint) }],
  'rename table': [{ table: name, to: name }, reuse],
  'comment table': [{ table: name }, { from: text, to: text }],
  'note table': [{ table: name, note }, { column: text }],
  'drop table': [{ table: name, columns: texts }, reuse],
  'add column': [{ table: name, column }],
  'alter column': [{ table: name, from: column, to: column }, reuse],
  'rename column': [{ table: name, column: text, to: text }, reuse],
  'expect column': [{ table: name, column: text, type: text }],
  'drop column': [{ table: name, column }, reuse],
  'add constraint': [{ table: name, constraint }],
  'rename constraint': [{ table: name, constraint, to: text }],
  'drop constraint': [{ table: name, constraint }],
  'create enum': [{ enum: name, stored: oneOf('integer', 'native', 'table'), members }],
  'rename enum': [{ enum: name, to: name }],
  'comment enum': [{ enum: name }, { from: text, to: text }],
  'note enum': [{ enum: name, note }, { member: text }],
  'drop enum': [{ enum: name, members }],
  'add member': [{ enum: name, member }, { before: text }],
  'rename members': [{ enum: name, members: listOf(object({ from: member, to: member })) }],
  'expect member': [{ enum: name, member }],
});

const hazard = object({ kind: oneOf('destructive', 'may fail', 'rewrite', 'lock'), message: text });

export const recordShape = object({
  format: oneOf(recordFormat),
  version: oneOf(recordVersion),
  hazards: listOf(hazard),
  changes: listOf(change),
});

export type MigrationRecord = ValueOf<typeof recordShape>;
export type Hazard = ValueOf<typeof hazard>;
export type Change = ValueOf<typeof change>;
export type ChangeOf<Action extends Change['do']> = Extract<Change, { do: Action }>;
export type StoredName = ValueOf<typeof name>;
export type StoredExpression = readonly string[];
export type StoredColumn = ValueOf<typeof column>;
export type StoredConstraint = ValueOf<typeof constraint>;
export type StoredForeignKey = Extract<StoredConstraint, { kind: 'foreign key' }>;
export type StoredMember = ValueOf<typeof member>;
export type Note = ValueOf<typeof note>;
