// The rarer objects. Each kind is one query, in which PostgreSQL itself puts the definition together.
import { quoteName, quoteQualified } from '../../schema/names/quoting';
import { firingStates } from '../kinds/table-parts';
import { addressOf, firstOwnOid, listOf, type Reading, standsAlone } from '../reading';
import { otherKinds } from './other-kinds';

export async function readOthers(reading: Reading): Promise<void> {
  for (const kind of otherKinds(reading.version)) {
    const { word, catalog, prefix, where = 'true' } = kind;
    const namespace = kind.isInSchema ? `o.${prefix}namespace` : 'NULL';
    const rows = await reading.select(
      {
        oid: 'o.oid',
        namespace,
        name: kind.name ?? `o.${prefix}name`,
        suffix: kind.suffix ?? 'NULL',
        owner: kind.hasOwner === false ? 'NULL' : `pg_get_userbyid(o.${prefix}owner)`,
        definition: kind.definition,
        dropsAs: kind.dropsAs ?? 'NULL',
        parts: kind.parts ?? 'NULL',
        table: kind.table ?? 'NULL',
        state: kind.state ?? 'NULL',
        transaction: 'o.xmin',
      },
      `${catalog} o ${kind.join ?? ''} WHERE o.oid >= ${firstOwnOid} AND ${where} AND ${standsAlone(catalog, 'o.oid')}
        ${kind.isInSchema ? `AND ${reading.inSchemas(namespace)}` : ''}`,
    );
    for (const row of rows) {
      const name = reading.nameOf(row);
      let spelled = kind.isInSchema ? quoteQualified(name) : quoteName(row.name);
      if (word === 'OPERATOR') spelled = `${quoteName(name.schema)}.${row.name}`;
      if (word === 'CAST') spelled = row.name;
      const subject = `${word} ${spelled}${row.suffix}`;
      const parent = reading.subjects.get(addressOf('pg_class', row.table))?.key;
      if (row.table && !parent) continue;
      const entry = {
        ...name,
        key: `${word.toLowerCase()} ${spelled}${row.suffix}`,
        kind: 'other' as const,
        parent,
        sql: kind.sql?.(spelled, row.definition, row.suffix) ?? `CREATE ${subject} ${row.definition}`.trimEnd(),
        drop: `DROP ${row.dropsAs || word} ${spelled}${row.suffix}`,
        addresses: [addressOf(catalog, row.oid), ...listOf(row.parts)],
        transaction: row.transaction,
      };
      const added = reading.add(entry, subject, row.owner);
      const value = word === 'STATISTICS' ? row.state && `SET STATISTICS ${row.state}` : firingStates[row.state];
      if (!value) continue;
      const [setting, usual] = word === 'STATISTICS' ? ['statistics', 'SET STATISTICS -1'] : ['firing', 'ENABLE'];
      const sql = `ALTER ${subject} ${value}`;
      reading.addSetting(added, { setting, value, sql, drop: `ALTER ${subject} ${usual}`, replace: sql });
    }
  }
}
