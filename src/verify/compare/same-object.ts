// Whether an object that a database has is what was expected under its key.
import { meaningOf } from '../../migrations/object-fingerprint';
import type { DatabaseObject } from '../../schema/database-objects';

/** What the object may have beyond what is expected. */
export interface Leeway {
  /** What a template leaves unsaid: a column's default or identity, a partition key, UNLOGGED. And another comment. */
  readonly additions?: boolean;
  /** A constraint that the rows from before it were not checked against. */
  readonly notValid?: boolean;
}

const comparedFacts: Partial<Record<DatabaseObject['kind'], readonly string[]>> = {
  table: ['partitionBy', 'unlogged'],
  column: ['type', 'collation', 'notNull', 'default', 'generated', 'virtual', 'identity'],
};
const mayBeAdded = ['partitionBy', 'unlogged', 'default', 'identity'];

/** ALL on a table, as every server has it. MAINTAIN came with PostgreSQL 17. */
const allOnTable = ['SELECT', 'INSERT', 'UPDATE', 'DELETE', 'TRUNCATE', 'REFERENCES', 'TRIGGER'];

/** Further rights are an administrator's business. */
function hasRights(expected: DatabaseObject, actual: DatabaseObject): boolean {
  return ['granted', 'grantable', 'revoked'].every((fact) => {
    const [wanted = [], had = []] = [expected, actual].map(({ facts }) => facts?.[fact]?.split(', '));
    const needed = wanted.includes('ALL') ? allOnTable : wanted.filter((right) => right !== 'MAINTAIN');
    return had.includes('ALL') || needed.every((right) => had.includes(right));
  });
}

function meaningOfText(sql: string, facts?: DatabaseObject['facts']): string {
  // Up to PostgreSQL 14, a bare `true` in a select list is named `bool`.
  const plain = sql.replaceAll('\r\n', '\n').replace(/\b(true|false) AS (bool\b|"\?column\?")/g, '$1');
  return meaningOf({ sql: plain, facts }).join('\0');
}

/** The facts of a table or column that differ. */
export function differingFacts(expected: DatabaseObject, actual: DatabaseObject, leeway: Leeway = {}): string[] {
  return (comparedFacts[expected.kind] ?? []).filter((fact) => {
    const [wanted = '', had = ''] = [expected.facts?.[fact], actual.facts?.[fact]];
    if (wanted === had || (wanted === '' && leeway.additions && mayBeAdded.includes(fact))) return false;
    return meaningOfText(wanted) !== meaningOfText(had);
  });
}

export function withoutNotValid(sql: string): string {
  return sql.replace(/ NOT VALID$/, '');
}

function withoutParameters(index: string): string {
  return index.replace(/ WITH \((?:\w+=(?:'[^']*'|[\w.]+)(?:, )?)+\)/, '');
}

export function isSameObject(expected: DatabaseObject, actual: DatabaseObject, leeway: Leeway): boolean {
  const { kind } = expected;
  if (actual.facts?.invalid && !expected.facts?.invalid) return false;
  if (kind in comparedFacts) return differingFacts(expected, actual, leeway).length === 0;
  if (expected.sql === actual.sql || kind === 'extension' || (kind === 'comment' && leeway.additions)) return true;
  if (kind === 'grant') return hasRights(expected, actual);
  // A free sequence that its column has been made to own reads as a serial's.
  if (kind === 'sequence' && actual.parent && !expected.parent) return true;
  let [wanted, had] = [expected.sql, actual.sql];
  if (kind === 'constraint' && (leeway.notValid || wanted !== withoutNotValid(wanted)))
    [wanted, had] = [withoutNotValid(wanted), withoutNotValid(had)];
  if (kind === 'index' && wanted === withoutParameters(wanted)) had = withoutParameters(had);
  return meaningOfText(wanted, expected.facts) === meaningOfText(had, actual.facts);
}
