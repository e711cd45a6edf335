// Knows the first release's own writes by their form and their record. One that was added by hand fires its triggers.
import type { MigrationRecord } from '../../../migrations/record-format';
import { nameIn } from '../../../migrations/sql-tokens';
import type { Statement } from '../../../migrations/statements';
import { matchTokens } from '../match-tokens';
import type { Write } from './row-access';

export function hasHazard({ hazards }: MigrationRecord, opening: string): boolean {
  return hazards.some(({ message }) => message.startsWith(opening));
}

function filledTable(sql: string, record: MigrationRecord): string | undefined {
  const [schema, table, column = '', again] =
    matchTokens(sql, 'update NAME \\. NAME set NAME = .* where NAME is null') ?? [];
  if (schema && table && column === again) {
    const label = `${nameIn(schema)}.${nameIn(table)}.${nameIn(column)}`;
    return hasHazard(record, `Filling ${label} rewrites `) ? `${schema}.${table}` : undefined;
  }
  const [junction] = matchTokens(sql, 'update QUALIFIED as junction set .* as owner where .*') ?? [];
  return hasHazard(record, 'Copying the new key of ') ? junction : undefined;
}

/** The lookup and junction rows of an enum's members. */
const memberRows = {
  delete: "delete from QUALIFIED where NAME in \\( '[-\\d', ]+' \\)",
  insert:
    'insert into QUALIFIED \\( id , name \\) values .* on conflict \\( id \\) do update set name = excluded \\. name',
} as const;

export function plannedWrite({ sql, words }: Statement, record: MigrationRecord): Write | undefined {
  const [verb] = words.split(' ', 1);
  if (verb !== 'update' && verb !== 'delete' && verb !== 'insert') return undefined;
  if (verb !== 'update' && !record.changes.some((change) => 'enum' in change)) return undefined;
  const table = verb === 'update' ? filledTable(sql, record) : matchTokens(sql, memberRows[verb])?.[0];
  return table ? { verb, table } : undefined;
}
