// Lets the statements that read or write rows see all of them, and keeps a backfill from passing for a user's edit.
import { scanSql } from '../../../schema/attributes/raw-sql';
import { isReservedWord, quoteName, quoteQualified, quoteText } from '../../../schema/names/quoting';
import type { StoredName } from '../../record-format';
import type { RowAccess, Step } from '../migration-builder';
import { doBlock, guardStep, nested, relationIds, restore, setting, unionOf, withFamily } from './blocks';

/** The names that stand where a table may. One that is no table finds nothing in the catalog. */
export function tablesMentionedIn(sql: string): string[] {
  const { tokens } = scanSql(sql);
  const nameAt = (index: number): string | undefined => {
    const token = tokens[index];
    return token?.kind.endsWith('name') ? quoteName(token.value) : undefined;
  };
  const first = tokens.findIndex(({ kind, value }) => kind === 'name' && /^(from|table)$/.test(value));
  const names = tokens.flatMap(({ kind, value }, index) => {
    const before = tokens.slice(0, index).findLast((token) => token.value !== '(')?.value ?? '';
    if (first < 0 || index <= first || !/^(from|join|only|table|,)$/.test(before)) return [];
    if (!nameAt(index) || (kind === 'name' && isReservedWord(value))) return [];
    const parts = tokens[index + 1]?.value === '.' ? [nameAt(index), nameAt(index + 2)] : [nameAt(index)];
    return parts.includes(undefined) || tokens[index + parts.length * 2 - 1]?.value === '(' ? [] : [parts.join('.')];
  });
  return [...new Set(names)];
}

/** `query` gives pairs of a statement to run now, and one that undoes it. */
function suspend(
  indent: string,
  key: string,
  query: readonly string[],
  opening?: { undo: string; run: string },
): string {
  const lines = [
    'FOR pause, resume IN',
    ...nested(query),
    'LOOP EXECUTE pause; undo := undo || resume; END LOOP;',
    `PERFORM set_config('${setting(key)}', undo, false);${opening ? ` ${opening.run}` : ''}`,
  ];
  return doBlock(indent, lines, `pause text; resume text; undo text := ${opening?.undo ?? "''"};`);
}

/** With `row_security` off, a policy that still applies, as through a view, is an error and hides nothing. */
function liftRowSecurity(indent: string, accesses: readonly RowAccess[]): Step {
  const tables = accesses.flatMap(({ reads = [], writes }) => (writes ? [writes, ...reads] : reads));
  const known = new Set(tables.map(quoteQualified));
  const mentioned = new Set(accesses.flatMap(({ mentions = [] }) => mentions).filter((name) => !known.has(name)));
  const ids = [relationIds(tables), ...[...mentioned].map((name) => `to_regclass(${quoteText(name)})`)].join(', ');
  const query = [
    "SELECT format('ALTER TABLE %s NO FORCE ROW LEVEL SECURITY', id), format('ALTER TABLE %s FORCE ROW LEVEL SECURITY;', id)",
    `FROM unnest(ARRAY[${ids}]) AS root, LATERAL (SELECT root UNION SELECT relid FROM pg_partition_tree(root)) AS tables (id)`,
    'WHERE row_security_active(id)',
  ];
  const undo = "'SET LOCAL row_security = ' || current_setting('row_security') || ';'";
  return guardStep(
    'Row security hides no row from the next steps.',
    suspend(indent, 'row_security', query, { undo, run: 'SET LOCAL row_security = off;' }),
  );
}

/** The triggers behind foreign keys and deferrable keys are internal, and stay on. */
function pauseTriggers(indent: string, tables: readonly StoredName[]): Step {
  const own = unionOf([
    ["SELECT tgrelid, 'TRIGGER', tgname, tgenabled FROM pg_trigger WHERE NOT tgisinternal OR tgconstraint = 0"],
    ["SELECT ev_class, 'RULE', rulename, ev_enabled FROM pg_rewrite"],
  ]);
  const query = [
    withFamily(tables),
    "SELECT format('ALTER TABLE ONLY %s DISABLE %s %I', id, kind, name),",
    "\tformat('ALTER TABLE ONLY %s ENABLE %s %s %I;', id, CASE state WHEN 'A' THEN 'ALWAYS' WHEN 'R' THEN 'REPLICA' END, kind, name)",
    `FROM family JOIN (${own[0]}`,
    `\t${own[1]}) AS own (owner, kind, name, state) ON owner = id AND state <> 'D'`,
  ];
  return guardStep(
    'Triggers and rules do not fire for the next steps. Take this block out if they should.',
    suspend(indent, 'triggers', query),
  );
}

function identifyRows(indent: string, tables: readonly StoredName[]): Step {
  const query = [
    withFamily(tables),
    "SELECT format('ALTER TABLE %s REPLICA IDENTITY FULL', id),",
    "\tformat('ALTER TABLE %s REPLICA IDENTITY %s;', id, CASE relreplident WHEN 'd' THEN 'DEFAULT' ELSE 'NOTHING' END)",
    "FROM family JOIN pg_class ON oid = id AND relkind = 'r' AND relreplident <> 'f'",
    'WHERE pg_get_replica_identity_index(id) IS NULL AND EXISTS (SELECT FROM pg_publication)',
  ];
  return guardStep(
    'A published table can be updated by the next steps while it has no key.',
    suspend(indent, 'replica_identity', query),
  );
}

export function needsRowGuards({ rows }: Step): boolean {
  return !!rows && !rows.isHarmless;
}

function distinct(tables: readonly StoredName[]): StoredName[] {
  return [...new Map(tables.map((table) => [quoteQualified(table), table])).values()];
}

/** For the steps of one transaction: guards from the first that touches rows to the last. */
export function guardRows(steps: readonly Step[], indent: string): Step[] {
  const [start, end] = [steps.findIndex(needsRowGuards), steps.findLastIndex(needsRowGuards) + 1];
  if (start < 0) return [...steps];
  const guarded = steps.slice(start, end);
  const accesses = guarded.flatMap(({ rows }) => rows ?? []);
  const written = distinct(accesses.flatMap(({ writes }) => writes ?? []));
  const keyless = distinct(accesses.flatMap(({ writes, isKeyless }) => (writes && isKeyless ? [writes] : [])));
  const opening = new Map([['row_security', liftRowSecurity(indent, accesses)]]);
  if (written.length > 0) opening.set('triggers', pauseTriggers(indent, written));
  if (keyless.length > 0) opening.set('replica_identity', identifyRows(indent, keyless));
  const closing = guardStep('Puts back what was suspended above.', restore(indent, [...opening.keys()]));
  const perTransaction = (step: Step): Step => ({ ...step, ifSplit: () => [] });
  return [
    ...steps.slice(0, start),
    ...[...opening.values()].map(perTransaction),
    ...guarded,
    perTransaction(closing),
    ...steps.slice(end),
  ];
}
