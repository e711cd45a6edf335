// Whether an object that a database has is what was expected under its key.
import { meaningOf } from '../../migrations/object-fingerprint';
import type { DatabaseObject } from '../../schema/database-objects';
import { alikeAfterDump } from './dumped-sql';

/** What the object may have beyond what is expected. */
export interface Leeway {
  /** What a template leaves unsaid: a column's default or identity, a partition key, UNLOGGED. And another comment. */
  readonly additions?: boolean;
  /** What no template can say, such as NOT VALID, INCLUDE on a key or the fields of an interval. */
  readonly refinements?: boolean;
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
  // Up to 15, a view gives a table named `old` or `new` an alias.
  const unaliased = plain.replace(/\b(old|new) \1_1\b|\b(old|new)_1(?=\.)/g, '$1$2');
  return meaningOf({ sql: unaliased, facts }).join('\0');
}

function meansTheSame(wanted: string, had: string, expected?: DatabaseObject, actual?: DatabaseObject): boolean {
  const isSame = (left: string, right: string): boolean =>
    meaningOfText(left, expected?.facts) === meaningOfText(right, actual?.facts);
  return isSame(wanted, had) || isSame(alikeAfterDump(wanted), alikeAfterDump(had));
}

/** These are three names for one function. */
function withOneClock(sql: string): string {
  return sql.replace(/\b(CURRENT_TIMESTAMP(?!\()|transaction_timestamp\(\))(?=(?:[^']*'[^']*')*[^']*$)/g, 'now()');
}

/** The facts of a table or column that differ. */
export function differingFacts(expected: DatabaseObject, actual: DatabaseObject, leeway: Leeway = {}): string[] {
  return (comparedFacts[expected.kind] ?? []).filter((fact) => {
    const [wanted = '', had = ''] = [expected.facts?.[fact], actual.facts?.[fact]];
    if (wanted === had || (wanted === '' && leeway.additions && mayBeAdded.includes(fact))) return false;
    const isRefined = leeway.refinements && fact === 'type' && wanted === had.replace(/^interval [a-z ]+/, 'interval');
    return !isRefined && !meansTheSame(withOneClock(wanted), withOneClock(had));
  });
}

export function withoutNotValid(sql: string): string {
  return sql.replace(/ NOT VALID$/, '');
}

function withoutRefinements({ sql, facts }: DatabaseObject): string {
  const plain = withoutNotValid(sql).replace(/ NO INHERIT$/, '');
  if (facts?.type === 'foreign key')
    return plain.replace(' MATCH FULL', '').replace(/( SET (?:NULL|DEFAULT)) \(.*?\)/, '$1');
  if (facts?.type === 'primary key') return plain.replace(/\) (INCLUDE \(|DEFERRABLE).*$/s, ')');
  return facts?.type === 'unique' ? plain.replace(/ INCLUDE \(.*\)/s, '') : plain;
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
  if (kind === 'constraint' && wanted !== withoutNotValid(wanted))
    [wanted, had] = [withoutNotValid(wanted), withoutNotValid(had)];
  else if (kind === 'constraint' && leeway.refinements && wanted === withoutRefinements(expected))
    had = withoutRefinements(actual);
  if (kind === 'index' && wanted === withoutParameters(wanted)) had = withoutParameters(had);
  return meansTheSame(wanted, had, expected, actual);
}
