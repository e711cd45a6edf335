// The steps that make the templates' share of the database: only the tables that matter to the objects.
import { columnHead } from '../../postgres/columns';
import { commentOn, createEnum, createExtension } from '../../postgres/statements';
import { addForeignKey, tableStatements } from '../../postgres/table';
import { isMadeElsewhere } from '../../queries/database/definitions';
import { mentions, type Words, wordsOf } from '../../queries/database/mentions';
import { type Column, type EnumType, keyOf, type Schema, type Table } from '../../schema/model';
import { quoteQualified } from '../../schema/names/quoting';
import { asAllManaged } from '../../schema/unmanaged';
import type { Step } from './step';

export const sqlStyle = { indent: '  ', ifNotExists: false };

/** The defaults that templates give without any SQL. */
const plainDefault = /^(now\(\)|gen_random_uuid\(\)|uuid_generate_v4\(\)|current_(date|timestamp))$/i;

export function hasOutsideType(column: Column): boolean {
  return Boolean(column.type.isDomain) || isMadeElsewhere(column);
}

/** Whether it has SQL for the engine to judge, or may need an object. */
function holdsSql({ columns, checks, indexes, partitionBy }: Table): boolean {
  const isOwnColumn = (column: Column): boolean =>
    (column.default?.kind === 'computed' && !plainDefault.test(column.default.sql)) ||
    Boolean(column.generated ?? column.collation) ||
    hasOutsideType(column);
  return (
    checks.length > 0 ||
    partitionBy !== undefined ||
    columns.some(isOwnColumn) ||
    indexes.some(({ where, parts }) => where ?? parts.some((part) => part.expression ?? part.operatorClass))
  );
}

function sqlIn({ columns, checks, indexes }: Table): (string | undefined)[] {
  return [
    ...columns.flatMap((column) => [column.default?.sql, column.generated?.sql, column.type.sql]),
    ...checks.map(({ expression }) => expression.sql),
    ...indexes.flatMap(({ where, parts }) => [where?.sql, ...parts.map(({ expression }) => expression?.sql)]),
  ];
}

function namesIn({ name, primaryKey, uniques, checks, indexes, columns }: Table): string[] {
  const parts = [primaryKey, ...uniques, ...checks, ...indexes, ...columns.map(({ sequence }) => sequence)];
  return [name, ...parts.flatMap((part) => part?.name ?? [])];
}

function originOf({ unmanaged }: Table | EnumType): Step['origin'] {
  return unmanaged ? 'unmanaged' : 'template';
}

/** `stubbed` holds the keys of the tables that stubs make. An unmanaged template only adds to such a one. */
function tableSteps(table: Table, stubbed: ReadonlySet<string>): Step[] {
  const common = { origin: originOf(table), span: table.span };
  if (!table.unmanaged || !stubbed.has(keyOf(table))) {
    const sql = tableStatements(table, table.foreignKeys, sqlStyle);
    return [{ ...common, stage: 'table', sql, makes: namesIn(table), table }];
  }
  return table.columns.map((column) => {
    const sql = `ALTER TABLE ${quoteQualified(table)} ADD COLUMN IF NOT EXISTS ${columnHead(column)}`;
    return { ...common, stage: 'partition', sql, makes: [], mayFail: true };
  });
}

function enumStep(type: EnumType): Step {
  const labels = type.members.map(({ label }) => label);
  const comment = type.comment === undefined ? '' : commentOn(`TYPE ${quoteQualified(type)}`, type.comment);
  const sql = createEnum(type, labels) + comment;
  return { stage: 'type', origin: originOf(type), sql, makes: [type.name], span: type.span };
}

export interface Wanted {
  /** Of the objects and stubs. */
  readonly words: Words;
  readonly allTables: boolean;
  readonly stubbed: ReadonlySet<string>;
}

export function templateSteps(schema: Schema, { words, allTables, stubbed }: Wanted): Step[] {
  // One table's SQL may name another's sequence or an enum.
  const ofTemplates = wordsOf(schema.tables.filter(holdsSql).flatMap(sqlIn).join(' '));
  const isMentioned = (name: string): boolean => mentions(words, name) || mentions(ofTemplates, name);
  const foreignKeys = schema.tables.flatMap((table) =>
    table.foreignKeys.filter(({ name }) => isMentioned(name)).map((key) => ({ table, key })),
  );
  const linked = new Set(foreignKeys.flatMap(({ table, key }) => [keyOf(table), keyOf(key.target)]));
  const tables = schema.tables.filter(
    (table) => allTables || linked.has(keyOf(table)) || holdsSql(table) || namesIn(table).some(isMentioned),
  );
  const ofTables = tables.flatMap((table) => tableSteps(table, stubbed));
  const used = new Set(
    tables.flatMap(({ columns }) => columns.map(({ type: { value } }) => value.kind === 'enum' && keyOf(value.enum))),
  );
  const isUsed = (type: EnumType): boolean => allTables || used.has(keyOf(type)) || isMentioned(type.name);
  return [
    ...asAllManaged(schema).extensions.map(
      (name): Step => ({
        stage: 'extension',
        origin: 'template',
        sql: createExtension(name),
        makes: [name],
        extension: { name, schema: 'public' },
        mayFail: true,
      }),
    ),
    ...schema.enums.filter((type) => type.stored === 'native' && isUsed(type)).map(enumStep),
    ...ofTables,
    // Its target may be made elsewhere.
    ...foreignKeys.map(
      ({ table, key }): Step => ({
        stage: 'foreign key',
        origin: originOf(table),
        sql: addForeignKey(table, key, sqlStyle),
        makes: [key.name],
        span: key.span,
        mayFail: true,
      }),
    ),
  ];
}
