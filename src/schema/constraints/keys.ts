// Primary keys and unique keys: `pk` and `uq`.
import { placeOf } from '../../syntax/source';
import { readChoice } from '../attributes/attributes';
import type { Column, Key } from '../model';
import { type Resolution, shown } from '../resolution';
import type { Mutable } from '../tables/table-builder';
import { scalarOf } from '../types/column-types';
import { checkColumnCount, deferralOf, keyColumns, methodsFor, type PlacedClause, requestName } from './clause-parts';

function checkComparable(columns: readonly Column[], { span }: PlacedClause, resolution: Resolution): void {
  for (const column of columns) {
    if (methodsFor(column)?.includes('btree') === false) {
      const message = `PostgreSQL cannot compare ${shown(column.type.sql)} values, so ${shown(column.name)} cannot be in a key.`;
      resolution.refuse(span, message, 'Choose another type or column.');
    }
  }
}

function checkPrimaryColumn(column: Column, { span }: PlacedClause, resolution: Resolution): void {
  const scalar = scalarOf(column.type);
  if (column.nullable) {
    resolution.refuse(
      span,
      `${shown(column.name)} is in the primary key, so it cannot be null.`,
      'Remove `null` or `?`, or use `uq`.',
    );
  } else if (scalar === 'float' || scalar === 'double') {
    resolution.refuse(
      span,
      `A \`${scalar}\` cannot be a primary key, since it does not compare exactly.`,
      'Use an integer, `decimal`, `Guid` or `string`.',
    );
  }
}

function keyFor(columns: readonly Column[], { span }: PlacedClause, inlineOn: Column | undefined): Mutable<Key> {
  return { name: '', implicitName: false, columns: columns.map(({ name }) => name), inlineOn: inlineOn?.name, span };
}

/** Takes all of a table's `pk` clauses: one on each key column, or a single `pk (..)`. */
export function resolvePrimaryKey(clauses: readonly PlacedClause[], resolution: Resolution): void {
  const [first, second] = clauses;
  if (!first) return;
  if (second && clauses.some(({ column }) => !column)) {
    const extra = first.column ? (clauses.find(({ column }) => !column) ?? second) : second;
    resolution.refuse(
      extra.span,
      `This table's primary key is already given at ${placeOf(first.span)}.`,
      'Mark the columns with `pk`, or write one `pk (..)`.',
    );
  }
  const parts = first.column ? clauses.filter(({ column }) => column) : [first];
  const columns = parts.flatMap((clause) => {
    const listed = keyColumns(clause, resolution) ?? [];
    for (const column of listed) checkPrimaryColumn(column, clause, resolution);
    checkComparable(listed, clause, resolution);
    return listed;
  });
  if (columns.length === 0) {
    first.builder.complete = false;
    return;
  }
  if (first.column) checkColumnCount(columns.length, first.span, resolution);
  const [named = first, namedAgain] = parts.filter(({ options }) => options.has('name'));
  if (namedAgain) resolution.refuse(namedAgain.span, 'The primary key is named twice.', 'Keep one `name [..]`.');
  const key = keyFor(columns, first, second ? undefined : first.column);
  first.builder.table.primaryKey = key;
  requestName(key, named, { columns: key.columns, suffix: 'pkey', definition: '', style: 'default' }, resolution);
}

export function resolveUnique(clause: PlacedClause, resolution: Resolution): void {
  const { builder, options, column, span } = clause;
  const columns = keyColumns(clause, resolution);
  if (!columns) return;
  checkComparable(columns, clause, resolution);
  const key = keyFor(columns, clause, column);
  key.deferral = deferralOf(clause);
  key.nullsNotDistinct =
    readChoice(options.get('nulls'), ['not distinct', 'distinct'], resolution) === 'not distinct' || undefined;
  // CREATE TABLE silently merges equal keys, which would leave the Schema with one that the database lacks.
  const { primaryKey, uniques } = builder.table;
  const twin = [primaryKey, ...uniques].find((other) => other?.columns.join('\0') === key.columns.join('\0'));
  if (twin && twin === primaryKey && column && options.size === 0) return;
  if (twin) {
    resolution.refuse(span, `These columns are already unique at ${placeOf(twin.span)}.`, 'Remove one of them.');
    return;
  }
  uniques.push(key);
  requestName(
    key,
    clause,
    { columns: key.columns, suffix: 'key', definition: key.columns.join('\0'), style: 'default' },
    resolution,
  );
}
