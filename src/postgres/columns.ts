import type { Column, ColumnType, QualifiedName, Sequence, Table } from '../schema/model';
import { dollarQuoted, quoteName, quoteQualified, quoteText } from '../schema/names/quoting';

const serialTypes: Readonly<Record<string, string>> = { int2: 'SMALLSERIAL', int4: 'SERIAL', int8: 'BIGSERIAL' };

/** SERIAL cannot name its sequence, so any other name takes a CREATE SEQUENCE of its own. */
export function hasSeparateSequence({ sequence }: Pick<Column, 'sequence'>): boolean {
  return sequence?.kind === 'serial' && !sequence.implicitName;
}

export function nextValue(sequence: QualifiedName): string {
  return `nextval(${quoteText(quoteQualified(sequence))})`;
}

export function createSequence(sequence: QualifiedName, type: Pick<ColumnType, 'sql'>, ifNotExists = ''): string {
  return `CREATE SEQUENCE ${ifNotExists}${quoteQualified(sequence)} AS ${type.sql};`;
}

/** From PostgreSQL 15 on, the sequence of a SERIAL is unlogged with its table, and so must this one be. */
export function ownSequence(
  sequence: QualifiedName,
  table: Pick<Table, 'schema' | 'name' | 'unlogged'>,
  column: string,
): string {
  const alter = `ALTER SEQUENCE ${quoteQualified(sequence)}`;
  const own = `${alter} OWNED BY ${quoteQualified(table)}.${quoteName(column)};`;
  if (!table.unlogged) return own;
  const unlog = `IF current_setting('server_version_num')::int >= 150000 THEN EXECUTE ${quoteText(`${alter} SET UNLOGGED`)}; END IF;`;
  return `${own}\nDO ${dollarQuoted(` BEGIN ${unlog} END `)};`;
}

export function identityClause({ kind, name, implicitName }: Sequence, schema: string): string {
  const naming = implicitName ? '' : ` (SEQUENCE NAME ${quoteQualified({ schema, name })})`;
  return `GENERATED ${kind === 'identity always' ? 'ALWAYS' : 'BY DEFAULT'} AS IDENTITY${naming}`;
}

/** The name, the type and the collation. */
export function columnHead({ name, type, sequence, collation }: Column): string {
  const serial = sequence?.kind === 'serial' && sequence.implicitName ? serialTypes[type.storage.name] : undefined;
  return `${quoteName(name)} ${serial ?? type.sql}${collation ? ` COLLATE ${collation}` : ''}`;
}

/** Where the column's value comes from when an INSERT gives none. */
export function valueClause(column: Column, schema: string): string | undefined {
  const { sequence, generated } = column;
  if (generated) return `GENERATED ALWAYS AS (${generated.sql}) STORED`;
  if (!sequence) return column.default && `DEFAULT ${column.default.sql}`;
  if (sequence.kind !== 'serial') return identityClause(sequence, schema);
  return sequence.implicitName ? undefined : `DEFAULT ${nextValue({ schema, name: sequence.name })}`;
}
