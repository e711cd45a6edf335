// Columns whose type, collation or enum changes.
import { keyOf } from '../../../schema/model';
import { dollarQuoted, quoteName, quoteQualified } from '../../../schema/names/quoting';
import { nameOf, sameName, typeLabel } from '../../definitions';
import type { TableState } from '../../state';
import { expectValues } from '../constraints';
import { castBetweenEnums } from '../enums/enum-casts';
import { guardDomainBases } from '../guards/domain-bases';
import { guardNullTests, unlessNull } from '../guards/null-tests';
import { guardOutsideReferences } from '../guards/outside-references';
import { guardRenumberedColumns } from '../guards/renumbered-columns';
import {
  type ColumnPair,
  columnChange,
  type MigrationBuilder,
  type PlannedHazard,
  present,
} from '../migration-builder';
import { arrayToJson, type Cast, castBetween, isText, type SizedType, valueTypeOf } from './casts';
import { costOf, hazardsOf } from './conversion-hazards';
import { columnsIn, usingFor } from './row-expressions';
import { passExistingRows, resizeSequence } from './sequences';
import { failIfAny, refuseAltered, refuseRemoved } from './value-guards';

export interface Conversion {
  readonly column: ColumnPair;
  /** False when the column only comes to mean another enum, with every stored value as it is. */
  readonly altersType: boolean;
  readonly using?: string;
  /** It has the template's own `using`. */
  readonly isCustom: boolean;
  /** Values may come out as others, as when they are rounded or an enum is renumbered. */
  readonly altersValues?: boolean;
  /** Its members have numbers before and after, and not the same. */
  readonly isRenumbered?: boolean;
  /** Runs first, and fails the migration or deletes rows. */
  readonly preparation?: string;
  readonly helper?: { readonly guard: string; readonly create: string; readonly drop: string };
  readonly hazards: readonly PlannedHazard[];
}

function applied({ compute, through = [] }: Cast, value: string): string {
  return compute ? compute(value) : [value, ...through].join('::');
}

function shapeCast(cast: Cast, from: SizedType, to: SizedType): Cast {
  if (from.isArray === to.isArray) return to.isArray && cast.compute ? { ...cast, mayFail: true } : cast;
  if (to.isArray) {
    const element = (value: string): string => `ARRAY[${applied(cast, value)}]`;
    return { ...cast, compute: (value) => unlessNull(value, element(value)) };
  }
  if (/^jsonb?$/.test(to.name)) return arrayToJson(from, to);
  const compute = (value: string): string => applied(cast, `(${value}[1])`);
  return { ...cast, mayFail: true, compute, loss: 'every element but the first' };
}

/** USING allows no subquery, so a function of this session takes an array apart. It can only put a list together. */
function elementwise(
  migration: MigrationBuilder,
  column: ColumnPair,
  cast: Cast,
  to: SizedType,
): Pick<Conversion, 'using' | 'helper'> {
  const name = quoteName(column.desired.name);
  if (!cast.compute) return { using: cast.through && [name, ...cast.through.map((type) => `${type}[]`)].join('::') };
  const helper = `pg_temp.${migration.temporaryName('convert')}`;
  const stored = `stored.${name}`;
  const flattened = `WHERE array_ndims(${stored}) > 1 OR array_lower(${stored}, 1) <> 1`;
  const trouble = 'holds an array with several dimensions or other bounds, which needs `using [..]`';
  const elements = `SELECT ${cast.compute('item')} FROM unnest($1) WITH ORDINALITY AS items (item, n) ORDER BY n`;
  const type = `${isText(to) ? 'text' : to.name}[]`;
  const body = dollarQuoted(`\n${migration.indent}SELECT ARRAY(${elements})::${type}\n`);
  return {
    using: `${helper}(${name})`,
    helper: {
      guard: failIfAny(migration, column, ` ${flattened}`, trouble),
      create: `CREATE FUNCTION ${helper}(anyarray) RETURNS ${type} LANGUAGE sql STRICT AS ${body};`,
      drop: `DROP FUNCTION ${helper};`,
    },
  };
}

/** Call it after the renames, when a replaced enum no longer has the desired name. */
export function planConversion(migration: MigrationBuilder, column: ColumnPair): Conversion | undefined {
  const { desired, label } = column;
  const current = present(column);
  if (!current) return undefined;
  const isSameType = current.type === desired.type && current.collation === desired.collation;
  if (isSameType && sameName(current.enum, desired.enum)) return undefined;
  const [from, to] = [valueTypeOf(current), valueTypeOf(desired)];
  const fromEnum = sameName(current.enum, desired.enum) ? undefined : migration.enumOf(current);
  const toEnum = desired.enum && migration.desired.enums.get(keyOf(desired.enum));
  const custom = usingFor(migration, column);
  const isCustom = custom !== undefined;
  const members = fromEnum && toEnum && castBetweenEnums(migration, column, fromEnum, toEnum, isCustom);
  const removed = members?.removed ?? [];
  const keepsValues = isSameType && !from.isEnum && !members?.cast;
  const checked =
    removed.length > 0 ? refuseRemoved(migration, column, from, removed) : refuseAltered(migration, column, from, to);
  const common = { column, isCustom, preparation: isCustom ? undefined : checked };
  if (keepsValues && !isCustom) return { ...common, altersType: false, hazards: members?.hazards ?? [] };
  const plain = members?.cast ?? castBetween(from, to);
  const spellsNumbers = current.enum && !from.isEnum && isText(to);
  const guess = spellsNumbers ? "that the text is to hold each member's number, and not its name" : plain.guess;
  const cast = shapeCast({ ...plain, guess, mayFail: plain.mayFail || desired.base !== undefined }, from, to);
  const change = isSameType
    ? `Converting ${label}`
    : `Changing ${label} from ${typeLabel(current)} to ${typeLabel(desired)}`;
  const plainUsing = cast.compute || cast.through ? applied(cast, quoteName(desired.name)) : undefined;
  const how =
    !isCustom && from.isArray && to.isArray
      ? elementwise(migration, column, cast, to)
      : { using: custom ?? plainUsing };
  const hazards = [
    ...(members?.hazards ?? []),
    ...hazardsOf(column, cast, change, isCustom),
    ...costOf(column, current, change, how.using),
  ];
  return {
    ...common,
    ...how,
    altersType: true,
    hazards,
    isRenumbered: members?.isRenumbered,
    altersValues: !!(members?.cast?.compute || cast.loss || cast.guess),
  };
}

function typeClause({ column: { desired, declared }, using }: Conversion): string {
  const collation = desired.collation ? ` COLLATE ${desired.collation}` : '';
  const clause = `ALTER COLUMN ${quoteName(desired.name)} TYPE ${declared.type.sql}${collation}`;
  return using === undefined ? clause : `${clause} USING ${using}`;
}

/** One statement rewrites the table once, and lets every USING see the old values of all columns. */
function convertTable(migration: MigrationBuilder, table: TableState, conversions: readonly Conversion[]): void {
  const clauses = conversions.filter(({ altersType }) => altersType).map(typeClause);
  const separator = clauses.length > 1 ? `\n${migration.indent}` : ' ';
  const helpers = conversions.flatMap(({ helper }) => helper ?? []);
  const read = conversions.flatMap(({ column, isCustom, using = '' }) =>
    isCustom ? columnsIn(using, column.pair).filter((name) => name !== column.desired.name) : [],
  );
  const alterations = conversions.map(({ column: { desired } }) =>
    columnChange(table, desired.name, {
      type: desired.type,
      base: desired.base,
      enum: desired.enum,
      collation: desired.collation,
    }),
  );
  migration.add({
    changes: [...expectValues(migration, table, read), ...alterations],
    sql: [
      ...helpers.flatMap(({ guard, create }) => [guard, create]),
      ...(clauses.length > 0
        ? [`ALTER TABLE ${quoteQualified(table)}${separator}${clauses.join(`,${separator}`)};`]
        : []),
      ...helpers.map(({ drop }) => drop),
      ...conversions.flatMap(({ column, altersType, isCustom }) => [
        ...(altersType ? resizeSequence(column) : []),
        ...(isCustom ? passExistingRows(migration.indent, column) : []),
      ]),
    ],
    hazards: conversions.flatMap(({ preparation, hazards }) =>
      hazards.filter(({ kind }) => !preparation || kind !== 'destructive'),
    ),
    // A rewrite sees every row, but not so the queries round it, nor PostgreSQL's new check of a foreign key.
    rows: {
      reads: [nameOf(table)],
      isHarmless: !conversions.some(({ isCustom, helper, altersValues }) => isCustom || helper || altersValues),
    },
    summary: `change ${table.name} ${conversions.length === 1 ? conversions[0]?.column.desired.name : 'types'}`,
  });
}

export function convertColumns(migration: MigrationBuilder, conversions: readonly Conversion[]): void {
  guardOutsideReferences(
    migration,
    conversions.flatMap(({ column, isCustom, altersValues }) => (isCustom || altersValues ? [column] : [])),
    conversions.flatMap(({ column, preparation }) => (preparation?.startsWith('DELETE') ? [column.table] : [])),
  );
  guardDomainBases(
    migration,
    conversions.flatMap(({ column, altersType }) => (altersType ? [column] : [])),
  );
  const renumbered = conversions.flatMap(({ column, isRenumbered }) => (isRenumbered ? [column] : []));
  guardRenumberedColumns(migration, renumbered);
  for (const { column, isCustom, using = '' } of conversions)
    if (isCustom) guardNullTests(migration, column.table, using, columnsIn(using, column.pair));
  // A lookup table's rows go last, when nothing points at them any more.
  const isLookup = ({ column }: Conversion): number => Number(column.pair.desired.declared.role.kind === 'lookup');
  for (const { column, preparation, hazards } of conversions.toSorted(
    (left, right) => isLookup(left) - isLookup(right),
  )) {
    if (!preparation) continue;
    const step = { changes: [], sql: [preparation], hazards: hazards.filter(({ kind }) => kind === 'destructive') };
    if (preparation.startsWith('DELETE')) migration.addRowChange(column.table, step);
    else migration.add({ ...step, rows: { reads: [nameOf(column.table)] } });
  }
  const byTable = new Map<TableState, Conversion[]>();
  for (const each of conversions) byTable.set(each.column.table, [...(byTable.get(each.column.table) ?? []), each]);
  for (const [table, ofTable] of byTable) convertTable(migration, table, ofTable);
}
