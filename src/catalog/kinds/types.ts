// Enums, domains and composite types.
import { objectKey } from '../../schema/names/object-keys';
import { quoteName, quoteQualified, quoteText } from '../../schema/names/quoting';
import { addressOf, factsOf, joinStatements, joinWords, listOf, type Reading, standsAlone } from '../reading';
import { addColumnSubject } from './columns';
import { type Relations, typeWithCollation } from './relation-model';

export async function readTypes(reading: Reading, relations: Relations): Promise<void> {
  const rows = await reading.select(
    {
      oid: 'oid',
      namespace: 'typnamespace',
      name: 'typname',
      kind: 'typtype',
      owner: 'pg_get_userbyid(typowner)',
      relation: 'typrelid',
      labels: '(SELECT json_agg(enumlabel ORDER BY enumsortorder) FROM pg_enum WHERE enumtypid = t.oid)',
      type: 'format_type(typbasetype, typtypmod)',
      collation: `(SELECT t.typcollation::regcollation FROM pg_type b
        WHERE b.oid = t.typbasetype AND b.typcollation <> t.typcollation)`,
      value: 'pg_get_expr(typdefaultbin, 0)',
      isRequired: 'typnotnull',
    },
    `pg_type t WHERE typtype IN ('e', 'd', 'c') AND ${reading.inSchemas('typnamespace')} AND ${standsAlone('pg_type', 't.oid')}`,
  );
  for (const row of rows) {
    const name = reading.nameOf(row);
    const subject = `${row.kind === 'd' ? 'DOMAIN' : 'TYPE'} ${quoteQualified(name)}`;
    const common = { ...name, drop: `DROP ${subject}`, addresses: [addressOf('pg_type', row.oid)] };
    const relation = relations.get(row.relation);
    if (row.kind === 'e') {
      const labels = listOf(row.labels);
      const sql = `CREATE ${subject} AS ENUM (${labels.map(quoteText).join(', ')})`;
      const facts = { labels: JSON.stringify(labels) };
      reading.add({ ...common, key: objectKey('enum', name), kind: 'enum', sql, facts }, subject, row.owner);
    } else if (row.kind === 'd') {
      const { value, isRequired } = row;
      const fixed = typeWithCollation(row);
      const entry = {
        ...common,
        key: objectKey('domain', name),
        kind: 'domain' as const,
        sql: joinWords('CREATE', subject, 'AS', fixed, value && `DEFAULT ${value}`, isRequired && 'NOT NULL'),
        replace: joinStatements(
          `ALTER ${subject} ${value ? `SET DEFAULT ${value}` : 'DROP DEFAULT'}`,
          `ALTER ${subject} ${isRequired ? 'SET' : 'DROP'} NOT NULL`,
        ),
        fixed,
        facts: factsOf({ type: row.type, default: value, notNull: String(Boolean(isRequired)) }),
      };
      reading.add(entry, subject, row.owner);
    } else if (relation) {
      const columns = relation.columns.map((column) => ({ name: column.name, type: typeWithCollation(column) }));
      const entry = {
        ...common,
        key: objectKey('type', name),
        kind: 'type' as const,
        sql: `CREATE ${subject} AS (${columns.map((column) => `${quoteName(column.name)} ${column.type}`).join(', ')})`,
        columns,
        addresses: [...common.addresses, ...relation.columns.map(({ address }) => address)],
      };
      const added = reading.add(entry, subject, row.owner);
      for (const column of relation.columns) addColumnSubject(reading, relation, added, column);
    }
  }
}
