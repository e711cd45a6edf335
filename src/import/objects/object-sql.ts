// Adapts the catalog's objects to files that people read, and that give a new database the same.
import type { DatabaseObject } from '../../schema/database-objects';
import { quoteName, quoteQualified } from '../../schema/names/quoting';
import type { Omission } from '../attempt';

/**
 * `ag` makes a NOT NULL column, with a sequence that comes too late for another table's default. Any other serial
 * column gets a sequence of the objects, which it owns, and a default that names it.
 */
export function withFreeSequences(
  objects: readonly DatabaseObject[],
  inTemplates: ReadonlySet<string>,
): DatabaseObject[] {
  const byKey = new Map(objects.map((object) => [object.key, object]));
  const optionsOf = (key: string): DatabaseObject | undefined => byKey.get(`setting sequence options on ${key}`);
  const shared = new Set(objects.flatMap(({ kind, needs }) => (kind === 'column' ? needs : [])));
  const freed = new Map<string, DatabaseObject[]>();
  for (const sequence of objects.filter(({ kind, key }) => kind === 'sequence' && !inTemplates.has(key))) {
    const [column, options] = [byKey.get(sequence.parent ?? ''), optionsOf(sequence.key)];
    const table = byKey.get(column?.parent ?? '');
    if (!table || !column?.facts?.serial) continue;
    if (column.facts.notNull === 'true' && !shared.has(sequence.key)) continue;
    const { key, schema, name } = sequence;
    const subject = `SEQUENCE ${quoteQualified(sequence)}`;
    const sql = `CREATE ${subject} ${options?.facts?.value ?? `AS ${column.facts.type}`}`;
    const ownership: DatabaseObject = {
      key: `setting owned by on ${key}`,
      kind: 'setting',
      schema,
      name,
      parent: key,
      sql: `ALTER ${subject} OWNED BY ${quoteQualified(table)}.${quoteName(column.name)}`,
      drop: `ALTER ${subject} OWNED BY NONE`,
      needs: [column.key, key, table.key],
      facts: { setting: 'owned by', ...(table.facts?.unlogged && { unlogged: 'true' }) },
    };
    // It is of no use without its table, and goes when that is left out.
    freed.set(key, [
      { key, kind: 'sequence', schema, name, sql, drop: `DROP ${subject}`, needs: [table.key] },
      ownership,
    ]);
    freed.set(column.key, [{ ...column, needs: [...column.needs, key] }]);
    if (options) freed.set(options.key, []);
  }
  return objects.flatMap((object) => freed.get(object.key) ?? object);
}

const usualSequenceOptions =
  / (INCREMENT BY 1|MINVALUE 1|MAXVALUE 9223372036854775807|(?<= MINVALUE 1 .*)START WITH 1|CACHE 1|NO CYCLE)(?= |$)/g;

/** A sequence starts at its minimum unless told otherwise, and a descending one has other usual values. */
function withoutUsualOptions(sql: string): string {
  return sql.replace(/ AS \w+ INCREMENT BY \d[^"]*$/, (options) =>
    options
      .replace(/(?<=smallint.*) MAXVALUE 32767(?= )|(?<=integer.*) MAXVALUE 2147483647(?= )/, '')
      .replace(usualSequenceOptions, ''),
  );
}

/** Without the closing semicolon. */
export function sqlForFile({ kind, sql, facts }: DatabaseObject): string {
  return kind === 'sequence' || facts?.setting === 'sequence options' ? withoutUsualOptions(sql) : sql;
}

/** A view reads, and a SECURITY DEFINER routine runs, with its owner's rights. A new owner may have more. */
export function lostOwnerOf({ key, kind, sql, drop }: DatabaseObject, owner: string | undefined): Omission[] {
  const isInvoker = /^[^\n]*security_invoker = '(t|on|y|1)/i.test(sql);
  const usesOwner = kind.endsWith('view') ? !isInvoker : /^ [A-Z ]*SECURITY DEFINER\b/m.test(sql);
  if (owner === undefined || !usesOwner) return [];
  const remedy = `${drop.replace('DROP', 'ALTER')} OWNER TO ${quoteName(owner)}`;
  return [{ subject: key, extent: 'part', reason: `without the owner whose rights it uses; add \`${remedy}\`` }];
}

/** How a database that is made from the file differs all the same. */
export function lossesOf({ key, parent = key, sql, facts }: DatabaseObject): Omission[] {
  if (facts?.setting && facts.unlogged) return [{ subject: parent, extent: 'part', reason: 'without UNLOGGED' }];
  return sql.includes('\r') ? [{ subject: key, extent: 'part', reason: 'with LF for its line ends' }] : [];
}
