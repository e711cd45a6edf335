// Refuses the statements that are no queries. PostgreSQL only checks their syntax until it runs them.
import { type Engine, SqlError } from '../../../engine/engine';
import { quoteName, quoteQualified, quoteText } from '../../../schema/names/quoting';
import { isToken } from '../../sql/tokens';
import type { StatementFault } from '../facts';
import { faultOf, orRefusal, type Statement } from '../statement';
import type { RangeVar, UtilityStatement } from '../tree/query-nodes';

/** The statements that applications run, with the kinds of relation that each takes. */
const accepted: ReadonlyMap<string, { readonly kinds: string; readonly noun: string }> = new Map([
  ['CALLSTMT', { kinds: '', noun: '' }],
  ['NOTIFYSTMT', { kinds: '', noun: '' }],
  ['LISTENSTMT', { kinds: '', noun: '' }],
  ['UNLISTENSTMT', { kinds: '', noun: '' }],
  ['TRUNCATESTMT', { kinds: 'rpf', noun: 'a table' }],
  ['LOCKSTMT', { kinds: 'rpv', noun: 'a table or view' }],
  ['REFRESHMATVIEWSTMT', { kinds: 'm', noun: 'a materialized view' }],
]);

const remedies: ReadonlyMap<string, string> = new Map([
  ['TRANSACTIONSTMT', 'Begin the transaction in C#, and pass it to the constructor of Queries.'],
  ['VARIABLESETSTMT', "Write `SELECT set_config('name', @value, true)`, which lasts until the transaction ends."],
  ['VARIABLESHOWSTMT', "Write `SELECT current_setting('name')`."],
  ['COPYSTMT', 'To load rows, write an INSERT with `:copyfrom`. To read them, write a SELECT with `:stream`.'],
  ['DOSTMT', 'Put the code in a procedure, and CALL that.'],
  ['EXPLAINSTMT', 'Remove EXPLAIN.'],
  ['DECLARECURSORSTMT', 'Write the SELECT by itself, with `:stream`.'],
]);

function refusal({ tokens }: Statement, utility: UtilityStatement): StatementFault {
  if (utility.is_select_into && !isToken(tokens[0], 'create')) {
    return {
      message: 'SELECT INTO creates a table, which a query cannot do.',
      hint: 'Remove INTO, or declare the table in a template and write INSERT INTO … SELECT.',
      offset: tokens.find((token) => isToken(token, 'into'))?.start,
    };
  }
  const isDefinition = isToken(tokens[0], 'create', 'alter', 'drop', 'comment');
  const general = isDefinition
    ? 'Change the schema in a template or a migration.'
    : 'A query is a SELECT, INSERT, UPDATE, DELETE, MERGE, CALL, TRUNCATE, NOTIFY, LISTEN, UNLISTEN, LOCK or REFRESH MATERIALIZED VIEW.';
  return {
    message: `${tokens[0]?.text.toUpperCase()} cannot be used in a query file.`,
    hint: remedies.get(utility.tag) ?? general,
    offset: tokens[0]?.start,
  };
}

function asRegclass({ schemaname: schema, relname: name }: RangeVar): string {
  return `${quoteText(schema === undefined ? quoteName(name) : quoteQualified({ schema, name }))}::regclass`;
}

/** PostgreSQL empties a table only together with all that refer to it. */
async function truncateFaults(
  engine: Engine,
  statement: Statement,
  names: readonly RangeVar[],
): Promise<StatementFault[]> {
  const tables = `ARRAY[${names.map(asRegclass).join(', ')}]::oid[]`;
  const { rows } = await engine.run(
    `SELECT conrelid::regclass, confrelid::regclass, array_position(${tables}, confrelid) FROM pg_constraint
     WHERE confrelid = ANY (${tables}) AND conrelid <> ALL (${tables}) AND conparentid = 0 ORDER BY oid LIMIT 1`,
  );
  return rows.map(([referring, referred, position]) => ({
    message: `${referred} cannot be truncated, because a foreign key of ${referring} refers to it.`,
    hint: `Truncate ${referring} in the same statement, or add CASCADE.`,
    offset: statement.offsetOf(names[Number(position) - 1]?.location ?? -1),
  }));
}

async function concurrentRefreshFaults(
  engine: Engine,
  statement: Statement,
  view: RangeVar,
): Promise<StatementFault[]> {
  const { rows } = await engine.run(
    `SELECT 1 FROM pg_index WHERE indrelid = ${asRegclass(view)} AND indisunique AND indpred IS NULL AND indexprs IS NULL`,
  );
  const fault = {
    message: `"${view.relname}" cannot be refreshed CONCURRENTLY without a unique index on plain columns and all its rows.`,
    hint: 'Create one where the view is stated, among the objects or stubs. Or remove CONCURRENTLY.',
    offset: statement.offsetOf(view.location),
  };
  return rows.length > 0 ? [] : [fault];
}

export async function utilityFaults(engine: Engine, statement: Statement): Promise<StatementFault[]> {
  const utility = statement.tree.query.utilityStmt;
  if (!utility) return [];
  const takes = accepted.get(utility.tag);
  if (!takes) return [refusal(statement, utility)];
  const names = utility.relations ?? (utility.relation ? [utility.relation] : []);
  const faults: StatementFault[] = [];
  for (const name of names) {
    const offset = statement.offsetOf(name.location);
    const answer = await orRefusal(engine.run(`SELECT relkind FROM pg_class WHERE oid = ${asRegclass(name)}`));
    if (answer instanceof SqlError) faults.push({ ...faultOf(answer), offset });
    else if (!takes.kinds.includes(answer.rows[0]?.[0] ?? '?'))
      faults.push({ message: `"${name.relname}" is not ${takes.noun}.`, hint: `Name ${takes.noun} here.`, offset });
  }
  if (faults.length > 0) return faults;
  if (utility.concurrent && utility.relation) return concurrentRefreshFaults(engine, statement, utility.relation);
  const isRestricted = utility.tag === 'TRUNCATESTMT' && utility.behavior === 0;
  return isRestricted ? truncateFaults(engine, statement, names) : [];
}
