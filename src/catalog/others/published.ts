// The tables and schemas of publications. Each is an entry, since it may be added to a publication that is made elsewhere.
import { quoteName, quoteQualified } from '../../schema/names/quoting';
import { addressOf, type Reading } from '../reading';

const filters = `concat((SELECT ' (' || string_agg(quote_ident(attname), ', ' ORDER BY attnum) || ')'
  FROM pg_attribute WHERE attrelid = prrelid AND attnum = ANY (prattrs)), ' WHERE (' || pg_get_expr(prqual, prrelid) || ')')`;

export async function readPublished(reading: Reading): Promise<void> {
  const isNew = reading.version >= 15;
  const tables = `SELECT tableoid, oid, prpubid, 'pg_class:' || prrelid, ${isNew ? filters : 'NULL'} FROM pg_publication_rel`;
  const schemas = `UNION ALL SELECT tableoid, oid, pnpubid, 'pg_namespace:' || pnnspid, NULL FROM pg_publication_namespace`;
  const rows = await reading.select(
    { catalog: 'catalog::regclass', oid: 'member.oid', name: 'pubname', subject: 'subject', filters: 'filters' },
    `(${tables} ${isNew ? schemas : ''}) member (catalog, oid, publication, subject, filters)
      JOIN pg_publication p ON p.oid = publication`,
  );
  for (const { catalog, oid, name, subject, filters } of rows) {
    const entry = reading.subjects.get(subject)?.entry;
    if (!entry) continue;
    const what =
      entry.kind === 'schema' ? `TABLES IN SCHEMA ${quoteName(entry.name)}` : `TABLE ONLY ${quoteQualified(entry)}`;
    reading.entries.push({
      key: `publication ${quoteName(name)} for ${entry.key}`,
      kind: 'other',
      schema: entry.schema,
      name,
      parent: entry.key,
      sql: `ALTER PUBLICATION ${quoteName(name)} ADD ${what}${filters}`,
      drop: `ALTER PUBLICATION ${quoteName(name)} DROP ${what}`,
      addresses: [addressOf(catalog, oid)],
    });
  }
}
