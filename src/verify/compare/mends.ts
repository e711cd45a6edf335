// The statements that mend one object without dropping it.
import type { DatabaseObject } from '../../schema/database-objects';
import { quoteName, quoteQualified, quoteText } from '../../schema/names/quoting';
import type { Catalogs } from './differences';
import { differingFacts, withoutNotValid } from './same-object';

export interface Mend {
  readonly sql: readonly string[];
  /** A comment above it. */
  readonly note?: string;
  /** What it may lose. With this, the statements are only shown in a comment. */
  readonly risk?: string;
  readonly isRetype?: boolean;
}

/** A column's `drop` starts with its table. */
function alterTableOf({ drop, name }: DatabaseObject): string {
  return drop.slice(0, -` DROP COLUMN ${quoteName(name)}`.length);
}

function alterColumn(column: DatabaseObject, action: string): string {
  return `${alterTableOf(column)} ALTER COLUMN ${quoteName(column.name)} ${action}`;
}

/** Whether an INSERT that does not know the column fails. */
export function needsValue({ facts = {} }: DatabaseObject): boolean {
  return facts.notNull === 'true' && !facts.default && !facts.generated && !facts.identity;
}

/** A new sequence must start past the numbers that its column holds. */
function catchUp(sequence: DatabaseObject, { expected }: Catalogs): string[] {
  const column = expected.find(({ key, kind }) => key === sequence.parent && kind === 'column');
  if (!column) return [];
  const highest = `max(${quoteName(column.name)})`;
  const table = alterTableOf(column).slice('ALTER TABLE '.length);
  return [`SELECT setval(${quoteText(quoteQualified(sequence))}, ${highest}) FROM ${table} HAVING ${highest} > 0`];
}

function alterPartitioned({ parent = '' }: DatabaseObject): string {
  return `ALTER TABLE ${parent.replace(/^\w+ /, '')}`;
}

function attachPartition(partition: DatabaseObject): string {
  return `${alterPartitioned(partition)} ATTACH PARTITION ${quoteQualified(partition)} ${partition.facts?.bound}`;
}

/** For a missing table or index, if the database has one of the same shape that the migrations do not make. */
function renameNote(
  object: DatabaseObject,
  known: ReadonlySet<string>,
  { expected, actual }: Catalogs,
): string | undefined {
  const shape = ({ kind, key, sql }: DatabaseObject, catalog: readonly DatabaseObject[]): string =>
    kind === 'index'
      ? sql.replace(/ INDEX .*? ON /, ' ')
      : catalog
          .flatMap((each) => (each.kind === 'column' && each.parent === key ? each.name : []))
          .sort()
          .join();
  const wanted = shape(object, expected);
  const other = actual.find(
    (each) =>
      each.kind === object.kind &&
      each.schema === object.schema &&
      !known.has(each.key) &&
      shape(each, actual) === wanted,
  );
  return (
    other &&
    `If it was renamed, run only this, and then verify again: ALTER ${object.kind.toUpperCase()} ${quoteQualified(other)} RENAME TO ${quoteName(object.name)};`
  );
}

export function mendOfMissing(
  object: DatabaseObject,
  missing: ReadonlySet<string | undefined>,
  catalogs: Catalogs,
): Mend[] {
  const { kind, sql, parent, facts, key } = object;
  if (kind === 'sequence' && !missing.has(parent)) return [{ sql: [sql, ...catchUp(object, catalogs)] }];
  const isDetached = (each: DatabaseObject): boolean =>
    each.kind === 'table' && each.schema === object.schema && each.name === object.name;
  if (kind === 'partition' && catalogs.actual.some(isDetached)) return [{ sql: [attachPartition(object)] }];
  if (missing.has(parent) || !/^(column|index|table)$/.test(kind)) return [{ sql: [sql] }];
  const known = new Set(catalogs.expected.map((each) => each.key));
  if (kind !== 'column') return [{ sql: [sql], note: renameNote(object, known, catalogs) }];
  const other = catalogs.actual.find(
    (each) =>
      each.kind === 'column' && each.parent === parent && each.facts?.type === facts?.type && !known.has(each.key),
  );
  const notes = [
    other &&
      `If it was renamed, run this instead: ${alterTableOf(other)} RENAME COLUMN ${quoteName(other.name)} TO ${quoteName(object.name)};`,
    (needsValue(object) || facts?.serial || facts?.identity) &&
      `This fails if the table has rows. Then add ${key} without NOT NULL, fill it, and run verify again.`,
  ];
  return [{ sql: [sql], note: notes.filter(Boolean).join('\n') }];
}

/** Nothing for what is simply dropped. */
export function mendOfExtra(object: DatabaseObject): Mend[] | undefined {
  if (object.kind !== 'column') return undefined;
  return [
    { sql: [alterColumn(object, 'DROP NOT NULL')] },
    { sql: [object.drop], risk: `Drops ${object.key} and every value in it.` },
  ];
}

function mendColumn(expected: DatabaseObject, actual: DatabaseObject): Mend[] | undefined {
  const { facts: wanted = {}, key } = expected;
  const differing = differingFacts(expected, actual);
  const differs = (...facts: string[]): boolean => facts.some((fact) => differing.includes(fact));
  const alter = (action: string): Mend => ({ sql: [alterColumn(expected, action)] });
  if (differs('generated', 'virtual') && (wanted.generated || actual.facts?.virtual)) return undefined;
  const mends = differs('generated') ? [alter('DROP EXPRESSION')] : [];
  if (differs('identity') && !wanted.identity) mends.push(alter('DROP IDENTITY'));
  if (differs('type', 'collation')) {
    const type = `${wanted.type}${wanted.collation ? ` COLLATE ${wanted.collation}` : ''}`;
    // A cast to a sized type would cut long values short in silence.
    const using = wanted.generated ? '' : ` USING ${quoteName(expected.name)}::${unsized(wanted.type ?? '')}`;
    const sql = [...(actual.facts?.default ? ['DROP DEFAULT'] : []), `TYPE ${type}${using}`];
    if (wanted.default) sql.push(`SET DEFAULT ${wanted.default}`);
    const risk = `Converts every value of ${key} from ${actual.facts?.type}.`;
    mends.push({ sql: sql.map((action) => alterColumn(expected, action)), risk, isRetype: true });
  } else if (differs('default') && !(wanted.serial && !actual.facts?.serial))
    mends.push(alter(wanted.default ? `SET DEFAULT ${wanted.default}` : 'DROP DEFAULT'));
  if (differs('notNull')) mends.push(alter(`${wanted.notNull === 'true' ? 'SET' : 'DROP'} NOT NULL`));
  return mends;
}

function unsized(type: string): string {
  return type
    .replace(/^character\(\d+\)/, 'bpchar')
    .replace(/^bit\(\d+\)/, 'varbit')
    .replace(/\([\d,]+\)/, '');
}

function mendEnum(expected: DatabaseObject, actual: DatabaseObject): Mend[] {
  const [wanted = [], had = []] = [expected, actual].map(({ facts }): string[] => JSON.parse(facts?.labels ?? '[]'));
  const present = [...had];
  // A label that stands in another's place was renamed. Adding the old one would leave its rows with the new one.
  const renames = wanted.flatMap((label, at) => {
    const other = had[at];
    if (other === undefined || had.includes(label) || wanted.includes(other)) return [];
    had[at] = label;
    return `ALTER TYPE ${quoteQualified(expected)} RENAME VALUE ${quoteText(other)} TO ${quoteText(label)}`;
  });
  const risk = `Changes the label in every row that holds it.`;
  const sql = wanted.flatMap((label, at) => {
    const next = wanted.slice(at).find((other) => had.includes(other));
    const before = next === undefined ? undefined : present[had.indexOf(next)];
    const place = before === undefined ? '' : ` BEFORE ${quoteText(before)}`;
    return had.includes(label) ? [] : `ALTER TYPE ${quoteQualified(expected)} ADD VALUE ${quoteText(label)}${place}`;
  });
  const isWhole = JSON.stringify(had) === JSON.stringify(wanted.filter((label) => had.includes(label)));
  const note = `No statement removes or reorders the labels of ${expected.key}. Use RENAME VALUE, or make the type again.`;
  return [{ sql, note: isWhole ? undefined : note }, ...(renames.length > 0 ? [{ sql: renames, risk }] : [])];
}

function mendColumnSequence(expected: DatabaseObject, actual: DatabaseObject, catalogs: Catalogs): Mend[] | undefined {
  const column = catalogs.expected.find(({ key }) => key === expected.parent);
  const { identity, default: value } = column?.facts ?? {};
  if (!column) return undefined;
  if (identity) {
    const wasIdentity = actual.parent === expected.parent && actual.drop.endsWith('IDENTITY');
    return wasIdentity ? [{ sql: [alterColumn(column, `SET GENERATED ${identity}`)] }] : undefined;
  }
  if (actual.drop.endsWith('IDENTITY')) return undefined;
  const sequence = `ALTER SEQUENCE ${quoteQualified(expected)}`;
  const owner = `${alterTableOf(column).slice('ALTER TABLE '.length)}.${quoteName(column.name)}`;
  return [{ sql: [`${sequence} OWNED BY ${owner}`, alterColumn(column, `SET DEFAULT ${value}`)] }];
}

function canReplace(expected: DatabaseObject, actual: DatabaseObject): boolean {
  const keepsColumns = (actual.columns ?? []).every(({ name, type }, at) => {
    return expected.columns?.[at]?.name === name && expected.columns[at].type === type;
  });
  const keepsDefaults = Number(expected.facts?.defaults ?? 0) >= Number(actual.facts?.defaults ?? 0);
  // PostgreSQL 13 cannot replace a trigger.
  return expected.fixed === actual.fixed && keepsColumns && keepsDefaults && expected.kind !== 'trigger';
}

/** Nothing if it must be dropped and made again. */
export function mendInPlace(expected: DatabaseObject, actual: DatabaseObject, catalogs: Catalogs): Mend[] | undefined {
  const { kind, sql, replace, name } = expected;
  if (kind === 'column') return mendColumn(expected, actual);
  if (kind === 'enum') return mendEnum(expected, actual);
  if (kind === 'grant') return [{ sql: [sql] }];
  if (kind === 'sequence' && expected.parent) return mendColumnSequence(expected, actual, catalogs);
  if (kind === 'partition' && (expected.parent !== actual.parent || expected.facts?.bound !== actual.facts?.bound))
    return [
      {
        sql: [`${alterPartitioned(actual)} DETACH PARTITION ${quoteQualified(actual)}`, attachPartition(expected)],
        note: 'Run these two in one transaction. The second fails if a row is outside the bounds.',
      },
    ];
  if (kind === 'table') {
    const logging = `ALTER TABLE ${quoteQualified(expected)} SET ${expected.facts?.unlogged ? 'UN' : ''}LOGGED`;
    const note = `No statement changes how ${expected.key} is partitioned. Copy its rows into a new table.`;
    return [differingFacts(expected, actual).includes('partitionBy') ? { sql: [], note } : { sql: [logging] }];
  }
  if (kind === 'constraint' && withoutNotValid(actual.sql) === sql) {
    const table = expected.drop.slice(0, -` DROP CONSTRAINT ${quoteName(name)}`.length);
    return [{ sql: [`${table} VALIDATE CONSTRAINT ${quoteName(name)}`] }];
  }
  return replace && canReplace(expected, actual) ? [{ sql: [replace] }] : undefined;
}
