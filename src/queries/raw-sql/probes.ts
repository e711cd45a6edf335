// Statements that make PostgreSQL judge the raw SQL of the templates, one expression or index at a time.
import { checkBody } from '../../postgres/constraints';
import { createIndex } from '../../postgres/statements';
import type { Column, Index, Schema, Table } from '../../schema/model';
import { quoteName, quoteQualified } from '../../schema/names/quoting';
import type { Span } from '../../syntax/source';
import type { Question } from '../ask-engine';

export interface Probe extends Question {
  /** Such as `check`, for a message. */
  readonly subject: string;
  readonly table: Table;
  /** The SQL that the user wrote. */
  readonly expressions: readonly string[];
  /** Those that it reads or fills. */
  readonly columns: readonly string[];
}

function textOf({ source, start, end }: Span): string {
  return source.text.slice(start, end);
}

type Described = Pick<Probe, 'subject' | 'sql' | 'span' | 'expressions' | 'columns'>;

function ofColumn(table: Table, { name, generated, default: value, span }: Column): Described[] {
  const alter = `ALTER TABLE ${quoteQualified(table)} ALTER ${quoteName(name)} SET`;
  if (generated) {
    const sql = `${alter} EXPRESSION AS (${generated.sql})`;
    return [
      { subject: 'generated column', sql, span, expressions: [generated.sql], columns: [name, ...generated.columns] },
    ];
  }
  if (value?.kind !== 'computed' || !/\bdf\s+sql\b/i.test(textOf(span))) return [];
  const expressions = [value.sql.replace(/^\((.*)\)$/, '$1')];
  return [{ subject: 'default', sql: `${alter} DEFAULT ${value.sql}`, span, expressions, columns: [name] }];
}

function ofIndex(table: Table, index: Index): Described[] {
  const { parts, where, span } = index;
  const written = [...parts.flatMap(({ expression }) => expression ?? []), ...(where ? [where] : [])];
  if (written.length === 0) return [];
  const columns = [...parts.flatMap(({ column }) => column ?? []), ...written.flatMap((each) => each.columns)];
  // A query's ON CONFLICT may have brought the index itself into the engine.
  const sql = createIndex(table, { ...index, name: 'lazy elephant probe' });
  return [{ subject: 'index', sql, span, expressions: written.map((each) => each.sql), columns }];
}

function ofTable(table: Table): Described[] {
  // The other checks are limits, whose SQL is ours.
  const checks = table.checks.filter(({ span }) => /^ck\b/i.test(textOf(span)));
  return [
    ...table.columns.flatMap((column) => ofColumn(table, column)),
    ...checks.map(({ expression, span }) => ({
      subject: 'check',
      sql: `ALTER TABLE ${quoteQualified(table)} ADD ${checkBody({ expression })}`,
      span,
      expressions: [expression.sql],
      columns: expression.columns,
    })),
    ...table.indexes.flatMap((index) => ofIndex(table, index)),
  ];
}

export function probesOf({ tables }: Schema): Probe[] {
  return tables
    .filter(({ unmanaged, role }) => !unmanaged && role.kind === 'entity')
    .flatMap((table) => ofTable(table).map((probe) => ({ ...probe, table, nullable: [], isProbe: true })));
}
