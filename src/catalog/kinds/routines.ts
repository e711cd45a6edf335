// Functions and procedures.
import { objectKey } from '../../schema/names/object-keys';
import { quoteQualified } from '../../schema/names/quoting';
import { addressOf, joinWords, type Reading, standsAlone } from '../reading';
import { stableSql } from './stable-sql';

/** The columns of pg_proc that aggregates have too. */
export const routineColumns = {
  oid: 'p.oid',
  namespace: 'pronamespace',
  name: 'proname',
  owner: 'pg_get_userbyid(proowner)',
  types: 'oidvectortypes(proargtypes)',
  signature: 'pg_get_function_identity_arguments(p.oid)',
  result: 'pg_get_function_result(p.oid)',
};

export async function readRoutines(reading: Reading): Promise<void> {
  const rows = await reading.select(
    {
      ...routineColumns,
      kind: 'prokind',
      definition: 'pg_get_functiondef(p.oid)',
      language: '(SELECT lanname FROM pg_language l WHERE l.oid = prolang)',
      body: reading.version >= 14 ? 'COALESCE(pg_get_function_sqlbody(p.oid), prosrc)' : 'prosrc',
      hasParsedBody: reading.version >= 14 ? 'prosqlbody IS NOT NULL' : 'false',
      defaults: 'pronargdefaults',
      isDefiner: 'prosecdef',
      // PostgreSQL 13 spells a procedure's arguments otherwise, so these are put together here.
      names: 'array_to_string(proargnames, $$, $$)',
      modes: 'array_to_string(proargmodes, $$$$)',
      allTypes: 'array_to_string(proallargtypes::regtype[], $$, $$)',
    },
    `pg_proc p WHERE prokind <> 'a' AND ${reading.inSchemas('pronamespace')} AND ${standsAlone('pg_proc', 'p.oid')}`,
  );
  for (const row of rows) {
    const name = reading.nameOf(row);
    const kind = row.kind === 'p' ? 'procedure' : 'function';
    const subject = `${kind.toUpperCase()} ${quoteQualified(name)}(${row.types})`;
    // A body that is a string is the user's text.
    const respell = (sql: string): string => (row.hasParsedBody ? stableSql(sql) : sql);
    const replace = respell(row.definition.trimEnd());
    const modes = /[^i]/.test(row.modes) && `as ${row.modes} (${row.allTypes})`;
    const entry = {
      ...name,
      key: `${objectKey(kind, name)}(${row.types})`,
      kind,
      sql: replace.replace('CREATE OR REPLACE', 'CREATE'),
      drop: `DROP ${subject}`,
      replace,
      fixed: joinWords(
        row.kind === 'w' && 'window',
        kind,
        `(${row.names})`,
        modes,
        row.result && `returns ${row.result}`,
      ),
      facts: {
        language: row.language,
        body: respell(row.body),
        defaults: row.defaults,
        ...(row.isDefiner && { security: 'definer' }),
      },
      addresses: [addressOf('pg_proc', row.oid)],
    } as const;
    reading.add(entry, subject, row.owner);
  }
}
