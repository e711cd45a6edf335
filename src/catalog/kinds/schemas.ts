// Schemas and extensions.
import { databaseWideKey } from '../../schema/names/object-keys';
import { quoteName } from '../../schema/names/quoting';
import { addressOf, firstOwnOid, type Reading, standsAlone } from '../reading';

export async function readSchemas(reading: Reading): Promise<void> {
  const schemas = await reading.select(
    {
      oid: 'oid',
      name: 'nspname',
      owner: 'pg_get_userbyid(nspowner)',
      isOwn: standsAlone('pg_namespace', 'pg_namespace.oid'),
    },
    `pg_namespace WHERE nspname !~ '^pg_' AND nspname NOT IN ('information_schema', 'lazy_elephant')`,
  );
  for (const { oid, name, owner, isOwn } of schemas) {
    reading.schemas.set(oid, name);
    if (!isOwn) continue;
    const subject = `SCHEMA ${quoteName(name)}`;
    const entry = {
      key: databaseWideKey('schema', name),
      kind: 'schema' as const,
      schema: name,
      name,
      sql: `CREATE SCHEMA ${name === 'public' ? 'IF NOT EXISTS ' : ''}${quoteName(name)}`,
      drop: `DROP ${subject}`,
      addresses: [addressOf('pg_namespace', oid)],
    };
    // Who owns `public` depends on the server's version.
    reading.add(entry, subject, name === 'public' ? undefined : owner);
  }
  const extensions = await reading.select(
    { oid: 'e.oid', name: 'extname', schema: 'nspname', transaction: 'e.xmin' },
    `pg_extension e JOIN pg_namespace n ON n.oid = extnamespace WHERE e.oid >= ${firstOwnOid} AND extname <> 'plpgsql'`,
  );
  for (const { oid, name, schema, transaction } of extensions) {
    const subject = `EXTENSION ${quoteName(name)}`;
    const entry = {
      key: databaseWideKey('extension', name),
      kind: 'extension' as const,
      schema,
      name,
      sql: `CREATE EXTENSION IF NOT EXISTS ${quoteName(name)} WITH SCHEMA ${quoteName(schema)}`,
      drop: `DROP ${subject}`,
      replace: `ALTER ${subject} SET SCHEMA ${quoteName(schema)}`,
      addresses: [addressOf('pg_extension', oid)],
      transaction,
    };
    reading.add(entry, subject);
  }
}
