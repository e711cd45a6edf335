// Setting or dropping a default overwrites the column's real one, and that of each partition and child.
import { quoteText } from '../../../schema/names/quoting';
import { isNativeEnum } from '../../definitions';
import type { Conversion } from '../columns/conversions';
import type { IsOutdated } from '../enums/enums';
import { alterColumnSql, type ColumnPair, type MigrationBuilder, present } from '../migration-builder';
import { doBlock, guardStep, refusal, relationId, remember, restore, setting } from './blocks';
import { withInheritedColumns } from './column-lists';

const expression = 'pg_get_expr(adbin, adrelid)';
const ofColumn = 'pg_attrdef ON (adrelid, adnum) = (attrelid, attnum)';

/** Selects from the defaults of partitions and children that are not their parent's. */
function ownDefaults(columns: readonly ColumnPair[], selected: string): string[] {
  const family = withInheritedColumns(columns);
  return [
    ...family.with(-1, `${family.at(-1)},`),
    `defaults AS (SELECT family.*, ${expression} AS sql FROM family JOIN pg_attribute`,
    `\tON (attrelid, attname) = (id, name) JOIN ${ofColumn})`,
    `SELECT ${selected} FROM defaults`,
    'WHERE (root, name, sql) NOT IN (SELECT id, name, sql FROM defaults WHERE id = root)',
  ];
}

/** A default that stands for an enum's member could mean another afterwards. */
function refuseOwnMembers(indent: string, columns: readonly ColumnPair[]): string[] {
  if (columns.length === 0) return [];
  const query = ownDefaults(columns, 'id::regclass, name');
  const message = '% has a default of its own for %, which could come to mean another member.';
  return [
    refusal(indent, {
      query,
      message,
      facts: 'hit.id, hit.name',
      remedy: 'Drop it first, and set it again afterwards.',
    }),
  ];
}

/**
 * Only PostgreSQL can say whether two defaults are the same, so the recorded one is set and read back. One that stands
 * for an enum's member would mean something else afterwards, and cannot be saved.
 */
function keepChangedDefault(indent: string, column: ColumnPair): string {
  const { table, desired, label } = column;
  const name = setting('defaults');
  const read = `(SELECT ${expression} FROM pg_attribute JOIN ${ofColumn} WHERE attrelid = ${relationId(table)} AND attname = ${quoteText(desired.name)})`;
  const set = alterColumnSql(table, desired.name, 'SET DEFAULT ').slice(0, -1);
  const save = `\tPERFORM set_config('${name}', concat(${quoteText(set)}, actual, ';', current_setting('${name}', true)), false);`;
  const refuse = [
    `\tRAISE 'The default of % is really %, which would be lost.', ${quoteText(label)}, actual`,
    "\t\tUSING HINT = 'Write it in the template, and drop it from the database first.';",
  ];
  const lines = [
    `actual := ${read};`,
    `${set}${present(column)?.default};`,
    `IF actual <> ${read} THEN`,
    ...(present(column)?.enum || desired.enum ? refuse : [save]),
    'END IF;',
  ];
  return doBlock(indent, lines, 'actual text;');
}

/** Whether the default stays, but for being written for the new type. An enum's number does not tell. */
function onlyFollowsType(column: ColumnPair): boolean {
  const [current, { desired }] = [present(column), column];
  if (desired.generated) return true;
  if (desired.default === undefined) return false;
  if (current && isNativeEnum(current) && isNativeEnum(desired)) return current.default === desired.default;
  return (
    !!(current?.enum || desired.enum) || current?.default?.replaceAll("'", '') === desired.default.replaceAll("'", '')
  );
}

function changesMembers({ column, isCustom, altersValues }: Conversion): boolean {
  const current = present(column);
  return !!current?.enum && (isCustom || !!altersValues || isNativeEnum(current));
}

/**
 * `lifted` are the columns whose default makes way for a new type, and is then set again. Call it before any default
 * changes, and the function that it gives after all have.
 */
export function keepDefaults(
  migration: MigrationBuilder,
  lifted: readonly ColumnPair[],
  conversions: readonly Conversion[],
  isOutdated: IsOutdated,
): () => void {
  const { indent } = migration;
  const changes = (column: ColumnPair): boolean => {
    const current = present(column);
    return !!current && !column.desired.generated && current.default !== column.desired.default;
  };
  const columns = migration.columns.filter((column) => changes(column) || lifted.includes(column));
  if (columns.length === 0) return () => {};
  // SQL about an enum has stopped meaning what it says by now.
  const unchanged = lifted.filter(
    (column) => onlyFollowsType(column) && !isOutdated(present(column)?.default ?? '', [present(column)]),
  );
  const ofEnums = conversions.filter(changesMembers).flatMap(({ column }) => (lifted.includes(column) ? column : []));
  const setAgain = "format('ALTER TABLE ONLY %s ALTER %I SET DEFAULT %s;', id::regclass, name, sql)";
  migration.add(
    guardStep(
      ...refuseOwnMembers(indent, ofEnums),
      '-- A default that the templates do not know, as on a partition, outlasts the changes below.',
      remember(indent, 'defaults', ownDefaults(columns, setAgain)),
      ...unchanged.map((column) => keepChangedDefault(indent, column)),
    ),
  );
  return () => migration.add(restore('defaults'));
}
