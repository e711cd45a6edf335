// Comments.
import { quoteText } from '../../schema/names/quoting';
import { addressOf, factsOf, firstOwnOid, type Reading } from '../reading';

/** An extension brings its own comment, and so does `public`. */
export async function readComments(reading: Reading): Promise<void> {
  const rows = await reading.select(
    { catalog: 'classoid::regclass', oid: 'objoid', column: 'objsubid', text: 'description', transaction: 'xmin' },
    `pg_description WHERE classoid <> 'pg_extension'::regclass
      AND (objoid >= ${firstOwnOid} OR classoid = 'pg_namespace'::regclass)`,
  );
  for (const { catalog, oid, column, text, transaction } of rows) {
    const subject = reading.subjects.get(addressOf(catalog, oid, column));
    if (!subject || (subject.key === 'schema public' && text === 'standard public schema')) continue;
    const sql = `COMMENT ON ${subject.sql} IS ${quoteText(text)}`;
    reading.attach(subject, {
      key: `comment on ${subject.key}`,
      kind: 'comment',
      sql,
      drop: `COMMENT ON ${subject.sql} IS NULL`,
      replace: sql,
      facts: factsOf({ text, column: subject.column }),
      transaction,
    });
  }
}
