// Takes a table or enum under management that a database may have already: one that was unmanaged, or says `adopt`.
// It is created where it is missing. Where it exists it keeps its rows, and must be as its template says.
import { columnHead, valueClause } from '../../../postgres/columns';
import { createEnum, createIndex } from '../../../postgres/statements';
import { tableComments } from '../../../postgres/table';
import { displayName, keyOf } from '../../../schema/model';
import { dollarQuoted, quoteName, quoteQualified, quoteText } from '../../../schema/names/quoting';
import { isListed } from '../../../schema/unmanaged';
import { isNativeEnum } from '../../definitions';
import { constraintBody, type DesiredEnum, type DesiredTable } from '../../desired-state';
import type { StoredColumn } from '../../record-format';
import { columnNamed, companionsOf, type TableState } from '../../state';
import { parseType } from '../columns/casts';
import { doBlock, nested, textList } from '../guards/blocks';
import { printedType } from '../guards/retyped-columns';
import { alterTable, type MigrationBuilder, type Step } from '../migration-builder';

const remedy = quoteText(
  'Correct the template and run `generate --replan`, or change the database in an earlier migration.',
);

export function mayExist({ state }: MigrationBuilder, desired: DesiredTable | DesiredEnum): boolean {
  if (desired.declared.adopt) return true;
  const owner = 'columns' in desired && desired.declared.role.kind === 'junction' && desired.declared.role.owner;
  const names = [...state.onceUnmanaged.values()];
  return isListed(names, desired) || (!!owner && isListed(names, owner));
}

/** Any other type goes by its bare name, since an extension may be in any schema. */
function comparableType(column: StoredColumn): string {
  const { name, isArray } = parseType(column.type);
  const full = column.enum && isNativeEnum(column) ? quoteQualified(column.enum) : name;
  return printedType(column) ?? full.replace(/^.*\./, '') + (isArray ? '[]' : '');
}

/** What it has gained while it was unmanaged. A database that only our migrations have built lacks that. */
function additions(desired: DesiredTable, released: TableState): string[] {
  const { declared } = desired;
  const columns = declared.columns
    .filter(({ name, sequence }) => !columnNamed(released, name) && !sequence)
    .sort((left, right) => Number(!!left.generated) - Number(!!right.generated))
    .map((column) => [columnHead(column), !column.nullable && 'NOT NULL', valueClause(column, desired.schema)])
    .map((words) => alterTable(desired, `ADD COLUMN IF NOT EXISTS ${words.filter(Boolean).join(' ')}`));
  const gained = desired.constraints.filter(
    ({ name, kind }) => kind !== 'foreign key' && !released.constraints.some((each) => each.name === name),
  );
  const constraints = gained.flatMap((constraint) => {
    const { name } = constraint;
    const body = constraintBody(desired, constraint);
    if (!body)
      return declared.indexes.flatMap((each) =>
        each.name === name ? createIndex(desired, each, 'IF NOT EXISTS ') : [],
      );
    return [
      `IF NOT EXISTS (SELECT FROM pg_constraint WHERE conrelid = t AND conname = ${quoteText(name)}) THEN`,
      `\t${alterTable(desired, `ADD CONSTRAINT ${quoteName(name)} ${body}`)}`,
      'END IF;',
    ];
  });
  return [...columns, ...constraints];
}

/** Selects how the table `t` differs in what later migrations rely on: columns, types and the names of its parts. */
function differences(desired: DesiredTable): string[] {
  const columns = desired.columns.map(
    (column) => `${quoteName(column.name)} ${comparableType(column)}${column.nullable ? '' : ' NOT NULL'}`,
  );
  const checks = desired.constraints.filter(({ kind }) => kind === 'check').map(({ name }) => name);
  const parts = [
    ...columns.map((column) => `column ${column}`),
    ...[...companionsOf(desired), ...checks].map((name) => `key, index, check or sequence ${name}`),
    ...(desired.partitionBy ? ['partition key'] : []),
    ...(desired.unlogged ? ['setting UNLOGGED'] : []),
  ];
  return [
    `WITH wanted (part) AS (SELECT unnest(ARRAY[${textList(parts)}]::text[])),`,
    "found (part) AS (SELECT concat('column ', quote_ident(attname), ' ', CASE WHEN atttypid < 16384",
    "\t\tTHEN format_type(atttypid, atttypmod) ELSE regexp_replace(format_type(atttypid, NULL), '^.*[.]', '') END,",
    "\t\tCASE WHEN attnotnull THEN ' NOT NULL' END) FROM pg_attribute WHERE attrelid = t AND attnum > 0 AND NOT attisdropped",
    "\tUNION SELECT 'partition key' FROM pg_class WHERE oid = t AND relkind = 'p'",
    "\tUNION SELECT 'setting UNLOGGED' FROM pg_class WHERE oid = t AND relpersistence = 'u'),",
    'named (name) AS (SELECT conname FROM pg_constraint WHERE conrelid = t',
    '\tUNION SELECT relname FROM pg_class JOIN pg_depend ON objid = oid WHERE refobjid = t)',
    "SELECT string_agg(difference, '; ' ORDER BY difference) FROM (SELECT 'it lacks the ' || part FROM (TABLE wanted",
    "\tEXCEPT TABLE found EXCEPT SELECT 'key, index, check or sequence ' || name FROM named) AS lacking",
    "\tUNION SELECT 'it has the ' || part FROM (TABLE found EXCEPT TABLE wanted) AS extra) AS each (difference) INTO differs;",
  ];
}

/** The rows of a lookup table give the numbers their meaning. */
function missingMembers({ declared }: DesiredTable): string[] {
  if (declared.role.kind !== 'lookup') return [];
  const rows = declared.role.enum.members.map(({ value, label }) => `(${value}, ${quoteText(label)})`);
  return [
    `differs := coalesce(differs, (SELECT 'it lacks the row ' || min(member::text) FROM (VALUES ${rows.join(', ')}`,
    `\tEXCEPT SELECT id, name FROM ${quoteQualified(declared)}) AS member));`,
  ];
}

function adoption(desired: DesiredTable | DesiredEnum, sql: string): Pick<Step, 'sql' | 'hazards' | 'summary'> {
  const message = `Adopting ${displayName(desired)} fails if the database has it in another form than its template.`;
  return {
    sql: [`-- Creates ${displayName(desired)} only where it is missing.`, sql],
    hazards: [{ kind: 'may fail', message }],
    summary: `adopt ${desired.name}`,
  };
}

/** `create` are the statements that make it. Its foreign keys follow later, where it lacks them. */
export function adoptTable(
  migration: MigrationBuilder,
  desired: DesiredTable,
  create: string,
): ReturnType<typeof adoption> {
  const { indent, state } = migration;
  const released = state.released.get(keyOf(desired));
  // These hold users' text, whose line breaks must stay as they are.
  const comments = tableComments(desired.declared).join('\n');
  const check = [
    ...(released ? additions(desired, released) : []),
    ...differences(desired),
    ...missingMembers(desired),
    "IF differs IS NOT NULL THEN RAISE '% is not as its template says: %.', t, differs",
    `\tUSING HINT = ${remedy}; END IF;`,
  ];
  const name = quoteText(quoteQualified(desired));
  const creation = `DO ${dollarQuoted(` BEGIN IF to_regclass(${name}) IS NULL THEN\n${create}\nEND IF; END `)};`;
  const checking = doBlock(indent, check, `t regclass := ${name}; differs text;`);
  return adoption(desired, [creation, checking, comments].filter(Boolean).join('\n'));
}

export function adoptNativeEnum({ indent }: MigrationBuilder, desired: DesiredEnum): ReturnType<typeof adoption> {
  const labels = desired.members.map(({ label }) => label ?? '');
  const type = `to_regtype(${quoteText(quoteQualified(desired))})`;
  const lines = [
    `IF ${type} IS NULL THEN`,
    ...nested([createEnum(desired, labels)]),
    'END IF;',
    `labels := ARRAY(SELECT enumlabel FROM pg_enum WHERE enumtypid = ${type} ORDER BY enumsortorder);`,
    `IF labels <> ARRAY[${textList(labels)}] THEN RAISE '% has other labels than its template: %.', ${type}, labels`,
    `\tUSING HINT = ${remedy}; END IF;`,
  ];
  return adoption(desired, doBlock(indent, lines, 'labels text[];'));
}
