// Aggregates, for which PostgreSQL has no function that writes their definition.
import { objectKey } from '../../schema/names/object-keys';
import { quoteQualified } from '../../schema/names/quoting';
import { addressOf, type Reading, standsAlone } from '../reading';
import { routineColumns } from './routines';
import { functionName, operatorName, optionsOf } from './sql-fragments';

function modify(column: string): string {
  return `CASE WHEN ${column} <> (CASE aggkind WHEN 'n' THEN 'r' ELSE 'w' END)::"char"
    THEN CASE ${column} WHEN 'r' THEN 'READ_ONLY' WHEN 's' THEN 'SHAREABLE' ELSE 'READ_WRITE' END END`;
}

const options = optionsOf({
  SFUNC: functionName('aggtransfn'),
  STYPE: 'format_type(aggtranstype, NULL)',
  SSPACE: 'NULLIF(aggtransspace, 0)',
  INITCOND: 'quote_literal(agginitval)',
  FINALFUNC: functionName('aggfinalfn'),
  FINALFUNC_EXTRA: 'NULLIF(aggfinalextra, false)',
  FINALFUNC_MODIFY: modify('aggfinalmodify'),
  COMBINEFUNC: functionName('aggcombinefn'),
  SERIALFUNC: functionName('aggserialfn'),
  DESERIALFUNC: functionName('aggdeserialfn'),
  MSFUNC: functionName('aggmtransfn'),
  MINVFUNC: functionName('aggminvtransfn'),
  MSTYPE: 'format_type(NULLIF(aggmtranstype, 0), NULL)',
  MSSPACE: 'NULLIF(aggmtransspace, 0)',
  MINITCOND: 'quote_literal(aggminitval)',
  MFINALFUNC: functionName('aggmfinalfn'),
  MFINALFUNC_EXTRA: 'NULLIF(aggmfinalextra, false)',
  MFINALFUNC_MODIFY: modify('aggmfinalmodify'),
  SORTOP: `'OPERATOR(' || ${operatorName('aggsortop')} || ')'`,
  HYPOTHETICAL: `NULLIF(aggkind = 'h', false)`,
  PARALLEL: `CASE proparallel WHEN 's' THEN 'SAFE' WHEN 'r' THEN 'RESTRICTED' END`,
});

export async function readAggregates(reading: Reading): Promise<void> {
  const rows = await reading.select(
    { ...routineColumns, kind: 'aggkind', options },
    `pg_aggregate JOIN pg_proc p ON p.oid = aggfnoid
      WHERE ${reading.inSchemas('pronamespace')} AND ${standsAlone('pg_proc', 'p.oid')}`,
  );
  for (const row of rows) {
    const name = reading.nameOf(row);
    const subject = `AGGREGATE ${quoteQualified(name)}(${row.signature || '*'})`;
    const entry = {
      ...name,
      key: `${objectKey('aggregate', name)}(${row.types})`,
      kind: 'aggregate' as const,
      sql: `CREATE ${subject} (${row.options})`,
      drop: `DROP ${subject}`,
      replace: `CREATE OR REPLACE ${subject} (${row.options})`,
      fixed: `aggregate ${row.kind} (${row.signature}) returns ${row.result}`,
      addresses: [addressOf('pg_proc', row.oid)],
    };
    reading.add(entry, subject, row.owner);
  }
}
