import { closest, error, warning } from '../../syntax/diagnostic';
import { placeOf } from '../../syntax/source';
import type { Reference, Text } from '../../syntax/tree';
import { readChoice } from '../attributes/attributes';
import {
  type Column,
  displayName,
  type ForeignKey,
  type Index,
  type QualifiedName,
  type ReferentialAction,
  type Table,
} from '../model';
import { snakeCase } from '../names/casing';
import { sqlName } from '../names/declared-names';
import { type Resolution, shown } from '../resolution';
import type { TableBuilder } from '../tables/table-builder';
import { typeLabel } from '../types/column-types';
import { storageTypes } from '../types/storage-types';
import { isListed } from '../unmanaged';
import { deferralOf, findColumns, keyColumns, type PlacedClause, requestName } from './clause-parts';

const actions: readonly ReferentialAction[] = ['CASCADE', 'RESTRICT', 'SET NULL', 'SET DEFAULT', 'NO ACTION'];

type Target = Pick<ForeignKey, 'target' | 'targetColumns'>;

function hasSameMembers(left: readonly (string | undefined)[], right: readonly string[]): boolean {
  return left.length === right.length && right.every((name) => left.includes(name));
}

/** A deferrable key does not count: no foreign key can rest on it. */
export function hasKeyOn({ primaryKey, uniques }: Table, columns: readonly string[]): boolean {
  return [primaryKey, ...uniques].some((key) => key && !key.deferral && hasSameMembers(key.columns, columns));
}

function isUniqueOn(table: Table, columns: readonly string[]): boolean {
  const covers = ({ unique, where, parts }: Index): boolean =>
    unique &&
    !where &&
    hasSameMembers(
      parts.map(({ column }) => column),
      columns,
    );
  return hasKeyOn(table, columns) || table.indexes.some(covers);
}

function typesMatch(own: Column, other: Column, resolution: Resolution): boolean {
  const [left, right] = [own.type, other.type];
  if (left.array !== right.array) return false;
  if (left.value.kind === 'enum' && right.value.kind === 'enum' && left.value.enum !== right.value.enum) return false;
  if (left.storage.name === right.storage.name || left.sql === right.sql) return true;
  // Only PostgreSQL knows what a type made elsewhere is based on.
  if ([left, right].some(({ value, storage }) => value.kind !== 'enum' && storage.name.includes('.'))) return true;
  // `int` to `long` is usually a slip; with a `type [..]` it is meant.
  if (left.array || ![own, other].some((column) => resolution.written.get(column)?.has('type'))) return false;
  const family = storageTypes.get(left.storage.name)?.family;
  if (family === 'integer' && right.storage.name === 'numeric') return true;
  return family !== undefined && family === storageTypes.get(right.storage.name)?.family;
}

/** PostgreSQL may create such a key, but its checks then fail on every row. */
function checkArrays(columns: readonly Column[], { span }: PlacedClause, resolution: Resolution): void {
  const sized = columns.find(({ type }) => type.array && type.storage.modifiers.length > 0);
  if (!sized) return;
  const message = `PostgreSQL cannot check a foreign key on ${shown(sized.type.sql)}, an array with a length or precision.`;
  resolution.refuse(span, message, 'Store both columns without one, as in `type [TEXT[]]`.');
}

function knownTarget(
  columns: readonly Column[],
  builder: TableBuilder,
  names: readonly Text[],
  clause: PlacedClause,
  resolution: Resolution,
): Target | undefined {
  const { span } = clause;
  const { table } = builder;
  const targets = findColumns(names, builder, resolution);
  if (!targets) return undefined;
  checkArrays([...columns, ...targets], clause, resolution);
  for (const [index, other] of targets.entries()) {
    const own = columns[index];
    if (!own || typesMatch(own, other, resolution)) continue;
    const describe = ({ type }: Column): string => `${shown(typeLabel(type))} (${type.sql})`;
    const message = `${shown(own.name)} is ${describe(own)}, but ${shown(`${displayName(table)}.${other.name}`)} at ${placeOf(other.span)} is ${describe(other)}.`;
    resolution.refuse(span, message, 'Give both columns the same type.');
  }
  if (table.unlogged && !clause.builder.table.unlogged) {
    const message = `${shown(displayName(table))} at ${placeOf(table.span)} is unlogged, and a crash empties it, so a logged table cannot point at it.`;
    resolution.refuse(span, message, 'Make both tables `unlogged` or neither, or remove this key.');
  }
  const targetColumns = targets.map(({ name }) => name);
  if (builder.complete && !isUniqueOn(table, targetColumns)) {
    const message = `${shown(`${displayName(table)}(${targetColumns.join(', ')})`)} at ${placeOf((targets[0] ?? table).span)} is not unique.`;
    resolution.refuse(span, message, 'Point at the primary key, or give the target a `uq` that is not deferrable.');
  }
  return { target: { schema: table.schema, name: table.name }, targetColumns };
}

/** Its names are taken as written where the configuration spells it so, and from a table with a `naming [..]`. */
function outsideTarget(
  reference: Reference,
  names: readonly Text[],
  from: TableBuilder,
  resolution: Resolution,
): Target {
  const { unmanaged, defaultSchema } = resolution.options;
  const schema = reference.schema ? sqlName(reference.schema, undefined, resolution) : defaultSchema;
  const { text } = reference.name;
  const isSpeltSo =
    isListed(unmanaged, { schema, name: text }) && !isListed(unmanaged, { schema, name: snakeCase(text) });
  const isExact = isSpeltSo || (from.naming ?? 'snake') !== 'snake';
  const nameOf = (written: Text): string => sqlName(written, isExact ? written : undefined, resolution);
  const target: QualifiedName = { schema, name: nameOf(reference.name) };
  const outside = { target, targetColumns: names.map(nameOf) };
  if (isListed(unmanaged, target)) return outside;
  const [elsewhere] = resolution.tables.findInAnySchema(reference.name.text);
  const near = elsewhere
    ? displayName(elsewhere.table)
    : closest(
        reference.name.text,
        resolution.suggestions(() => resolution.tables.writtenNames()),
      )?.word;
  const hint = `${near ? `Did you mean ${shown(near)}? Otherwise it` : 'It'} must exist in the database before this SQL runs.`;
  resolution.reportUndeclared(warning(reference.span, `No template defines ${shown(displayName(target))}.`, hint));
  return outside;
}

function readAction(
  keyword: 'ondelete' | 'onupdate',
  columns: readonly Column[],
  { options }: PlacedClause,
  resolution: Resolution,
): ReferentialAction {
  const attribute = options.get(keyword);
  const action = readChoice(attribute, actions, resolution) ?? 'NO ACTION';
  if (!attribute) return action;
  const written = `\`${keyword} [${action.toLowerCase()}]\``;
  for (const column of columns) {
    const { name, generated, nullable, default: fallback } = column;
    if (generated && (action.startsWith('SET') || (action === 'CASCADE' && keyword === 'onupdate'))) {
      resolution.refuse(
        attribute.span,
        `${written} would write to the generated column ${shown(name)}.`,
        'Choose another action.',
      );
    } else if (!nullable && (action === 'SET NULL' || (action === 'SET DEFAULT' && !fallback))) {
      const hint = action === 'SET NULL' ? 'Add `null` to the column.' : 'Give the column a `df [..]`.';
      // PostgreSQL accepts such a key, and existing databases have them; it then acts as a refusal.
      const severity = resolution.written.get(column)?.has('nn') ? warning : error;
      resolution.report(
        severity(attribute.span, `${written} would put NULL in ${shown(name)}, which cannot hold it.`, hint),
      );
    }
  }
  return action;
}

/** The foreign key that a table enum implies has no target of its own. */
function resolveTarget(columns: readonly Column[], clause: PlacedClause, resolution: Resolution): Target | undefined {
  const { target: reference, columns: names = [] } = clause.head;
  if (!reference) {
    const value = clause.column?.type.value;
    return value?.kind === 'enum'
      ? { target: { schema: value.enum.schema, name: value.enum.name }, targetColumns: ['id'] }
      : undefined;
  }
  if (names.length !== columns.length) {
    const message = `This key has ${columns.length} of its own columns and points at ${names.length}.`;
    return resolution.refuse(clause.span, message, 'List as many on each side, as in `fk (a, b) other(x, y)`.');
  }
  const known = resolution.tables.find(reference, [resolution.options.defaultSchema, clause.builder.table.schema]);
  return known
    ? knownTarget(columns, known, names, clause, resolution)
    : outsideTarget(reference, names, clause.builder, resolution);
}

export function resolveForeignKey(clause: PlacedClause, resolution: Resolution): void {
  const columns = keyColumns(clause, resolution);
  const target = columns && resolveTarget(columns, clause, resolution);
  if (!columns || !target) return;
  const key: ForeignKey = {
    name: '',
    implicitName: false,
    columns: columns.map(({ name }) => name),
    ...target,
    onDelete: readAction('ondelete', columns, clause, resolution),
    onUpdate: readAction('onupdate', columns, clause, resolution),
    deferral: deferralOf(clause),
    inlineOn: clause.column?.name,
    span: clause.span,
  };
  clause.builder.table.foreignKeys.push(key);
  const definition = [...key.columns, key.target.schema, key.target.name, ...key.targetColumns].join('\0');
  requestName(key, clause, { columns: key.columns, suffix: 'fkey', definition, style: 'default' }, resolution);
}
