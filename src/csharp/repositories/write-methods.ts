// A repository's methods that insert, update and delete. The plumbing's TableMap binds their parameters, so both list
// columns in the table's order.
import type { ColumnAccess } from '../mapping/column-access';
import { isFilledWhenUnset } from '../models/model-members';
import { sqlString } from '../sql-string';
import {
  argumentMargin,
  expressionBody,
  listOf,
  type Method,
  pairsOf,
  placeholders,
  type RepositoryContext,
  runnerCall,
} from './repository-context';

const returning = 'RETURNING {Columns}';

function isIdentityAlways({ column }: ColumnAccess): boolean {
  return column.sequence?.kind === 'identity always';
}

function insertClauses({ tableSql }: RepositoryContext, columns: readonly ColumnAccess[]): string[] {
  if (columns.length === 0) return [`INSERT INTO ${tableSql} DEFAULT VALUES`];
  const overriding = columns.some(isIdentityAlways) ? 'OVERRIDING SYSTEM VALUE ' : '';
  return [`INSERT INTO ${tableSql} (${listOf(columns)})`, `${overriding}VALUES (${placeholders(columns.length)})`];
}

function rowMethod(
  context: RepositoryContext,
  name: string,
  runnerMethod: string,
  clauses: readonly string[],
): Omit<Method, 'summary'> {
  const result = name === 'Update' ? `${context.model}?` : context.model;
  return {
    signature: context.signature(context.task(result), name, [`${context.model} entity`]),
    body: expressionBody(
      `_db.${runnerMethod}(\n${argumentMargin}${sqlString(clauses, argumentMargin)},\n${argumentMargin}Table, entity, cancellationToken)`,
    ),
  };
}

function insertMethods(context: RepositoryContext, writable: readonly ColumnAccess[]): Method[] {
  const required = writable.filter(({ column }) => !isFilledWhenUnset(column));
  const entities = [`${context.collection('IEnumerable')} entities`];
  const defaults = required.length < writable.length ? ' A column with a default is sent too once it is set.' : '';
  return [
    {
      summary: `Inserts a row and returns it as stored.${defaults}`,
      ...rowMethod(context, 'Create', 'Insert', [...insertClauses(context, required), returning]),
    },
    {
      summary: 'Inserts all the rows or none, and returns them as stored, in order.',
      signature: context.signature(context.task(context.collection('List')), 'CreateMany', entities),
      body: expressionBody('_db.InsertMany(Table, entities, cancellationToken)'),
    },
    {
      summary: 'Streams all the rows or none through COPY, and returns their number.',
      signature: context.signature(context.task('long'), 'BulkInsert', entities),
      body: expressionBody('_db.Copy(Table, entities, cancellationToken)'),
    },
  ];
}

function keyedMethods(context: RepositoryContext, writable: readonly ColumnAccess[]): Method[] {
  const { tableSql } = context;
  const key = context.columns.filter((access) => context.key.includes(access));
  const isUpdatable = (access: ColumnAccess): boolean => !key.includes(access) && !isIdentityAlways(access);
  const updated = writable.filter(isUpdatable);
  const byKey = `WHERE ${pairsOf(key, ' AND ', updated.length + 1)}`;
  const update =
    updated.length > 0
      ? [`UPDATE ${tableSql} SET ${pairsOf(updated, ', ')}`, `${byKey} ${returning}`]
      : [`SELECT {Columns} FROM ${tableSql}`, byKey];

  const upserted = writable.filter((access) => key.includes(access) || !isFilledWhenUnset(access.column));
  const changes = upserted.filter(isUpdatable).map(({ sql }) => `${sql} = EXCLUDED.${sql}`);
  const onConflict = `ON CONFLICT (${listOf(key)}) DO ${changes.length > 0 ? `UPDATE SET ${changes.join(', ')}` : 'NOTHING'}`;

  const { declared, sent } = context.arguments(context.key);
  const deletion = [`DELETE FROM ${tableSql}`, `WHERE ${pairsOf(context.key, ' AND ')}`];
  return [
    {
      summary: 'Updates the row with this key and returns it as stored, or null when there is none.',
      ...rowMethod(context, 'Update', 'Update', update),
    },
    {
      summary: 'Inserts the row, or updates the one with its key, and returns it as stored.',
      ...rowMethod(context, 'Upsert', 'Upsert', [...insertClauses(context, upserted), onConflict, returning]),
    },
    {
      summary: 'Deletes the row with this key, and says whether there was one.',
      signature: context.signature(context.task('bool'), 'Delete', declared),
      body: expressionBody(runnerCall('Execute', deletion, sent)),
    },
  ];
}

export function writeMethods(context: RepositoryContext): Method[] {
  const writable = context.columns.filter(({ column }) => !column.generated);
  return [...insertMethods(context, writable), ...(context.key.length > 0 ? keyedMethods(context, writable) : [])];
}
