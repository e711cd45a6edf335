// `DISABLE TRIGGER ALL`, as before a bulk load, also turns foreign keys off, and their definitions do not show it.
import type { Query } from '../../catalog/reading';
import type { DatabaseObject } from '../../schema/database-objects';
import { quoteName, quoteQualified } from '../../schema/names/quoting';

const disabledTriggers = `SELECT own.nspname::text, r.relname::text, conname::text, other.nspname::text, t.relname::text, tgname::text
  FROM pg_catalog.pg_trigger JOIN pg_catalog.pg_constraint c ON c.oid = tgconstraint
  JOIN pg_catalog.pg_class r ON r.oid = conrelid JOIN pg_catalog.pg_namespace own ON own.oid = r.relnamespace
  JOIN pg_catalog.pg_class t ON t.oid = tgrelid JOIN pg_catalog.pg_namespace other ON other.oid = t.relnamespace
  WHERE contype = 'f' AND tgenabled = 'D' ORDER BY tgname`;

/** A setting for each foreign key whose triggers are disabled. */
export async function readUnenforcedKeys(query: Query): Promise<DatabaseObject[]> {
  const settings = new Map<string, DatabaseObject>();
  for (const row of await query(disabledTriggers)) {
    const [schema = '', table = '', name = '', onSchema = '', on = '', trigger = ''] = row.map(String);
    const parent = `constraint ${quoteName(name)} on ${quoteQualified({ schema, name: table })}`;
    const key = `setting firing on ${parent}`;
    const alter = (verb: string, earlier: string | undefined): string =>
      `${earlier ? `${earlier};\n` : ''}ALTER TABLE ${quoteQualified({ schema: onSchema, name: on })} ${verb} TRIGGER ${quoteName(trigger)}`;
    const [sql, drop] = [alter('DISABLE', settings.get(key)?.sql), alter('ENABLE', settings.get(key)?.drop)];
    const facts = { setting: 'firing', value: 'DISABLE' };
    settings.set(key, { key, kind: 'setting', schema, name, parent, sql, drop, needs: [parent], facts });
  }
  return [...settings.values()];
}
