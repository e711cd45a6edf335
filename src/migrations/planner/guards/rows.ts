// Lets the statements that read or write rows see all of them, and keeps a backfill from passing for a user's edit.
import { scanSql } from '../../../schema/attributes/raw-sql';
import { isReservedWord, quoteName, quoteQualified, quoteText } from '../../../schema/names/quoting';
import { isRelation } from '../../definitions';
import type { Change, StoredName } from '../../record-format';
import type { Step } from '../migration-builder';
import { doBlock, guardStep, isAmong, isPublished, nested, relationId, restore, setting, withFamily } from './blocks';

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

/** With `row_security` off, a policy that still applies, as through a view, is an error and hides nothing. */
function liftRowSecurity(steps: readonly Step[]): string[] {
  const accesses = steps.flatMap(({ rows }) => rows ?? []);
  const tables = accesses.flatMap(({ reads = [], writes }) => (writes ? [writes, ...reads] : reads));
  const known = new Set(tables.map(quoteQualified));
  const mentioned = accesses.flatMap(({ mentions = [] }) => mentions).filter((name) => !known.has(name));
  const ids = [...tables.map(relationId), ...mentioned.map((name) => `to_regclass(${quoteText(name)})`)];
  // A query obeys the policies of the table that it names, but a foreign key is checked on each partition.
  const checksKey = steps.some(
    ({ rows, sql }) => rows && sql.some((statement) => /^ALTER .* (CONSTRAINT|TYPE) /s.test(statement)),
  );
  const table = checksKey ? 'coalesce(pg_partition_root(oid), oid)' : 'oid';
  // A table that is only read may be another role's, whose policies do not blind the check of a foreign key.
  const isOurs = checksKey || new Set(ids).size > 1 ? " AND pg_has_role(relowner, 'USAGE')" : '';
  return [
    'SET LOCAL row_security = off; -- No policy hides a row from the steps below.',
    `FOR t IN SELECT oid FROM pg_class WHERE ${table} ${isAmong(ids)} AND row_security_active(oid)${isOurs} LOOP`,
    "\tEXECUTE format('ALTER TABLE %s NO FORCE ROW LEVEL SECURITY', t);",
    "\tundo := undo || format('ALTER TABLE %s FORCE ROW LEVEL SECURITY;', t);",
    'END LOOP;',
  ];
}

/** The triggers behind foreign keys and deferrable keys stay on. Before version 15, a partition's are internal too. */
function pauseTriggers(tables: readonly StoredName[]): string[] {
  const [roots, children = ''] = withFamily(tables);
  return [
    '-- Triggers and rules do not fire. Take this loop out if they should.',
    `FOR t, name, state IN ${roots}`,
    `\t${children}`,
    "\tSELECT id, format('TRIGGER %I', tgname), tgenabled FROM family JOIN pg_trigger ON tgrelid = id",
    "\t\tWHERE tgenabled <> 'D' AND (NOT tgisinternal OR tgconstraint = 0)",
    "\tUNION SELECT id, format('RULE %I', rulename), ev_enabled FROM family JOIN pg_rewrite ON ev_class = id",
    "\t\tWHERE ev_enabled <> 'D' LOOP",
    "\tEXECUTE format('ALTER TABLE ONLY %s DISABLE %s', t, name);",
    "\tundo := undo || format('ALTER TABLE ONLY %s ENABLE %s %s;',",
    "\t\tt, CASE state WHEN 'A' THEN 'ALWAYS' WHEN 'R' THEN 'REPLICA' END, name);",
    'END LOOP;',
  ];
}

function identifyRows(tables: readonly StoredName[]): string[] {
  const [roots, children = ''] = withFamily(tables);
  const [exists, ...published] = isPublished('id');
  return [
    '-- A published table can be updated while it has no key.',
    `FOR t, state IN ${roots}`,
    `\t${children}`,
    "\tSELECT id, CASE relreplident WHEN 'd' THEN 'DEFAULT' ELSE 'NOTHING' END FROM family JOIN pg_class ON oid = id",
    "\tWHERE relkind = 'r' AND relreplident <> 'f' AND pg_get_replica_identity_index(id) IS NULL",
    ...nested([`AND ${exists}`, ...published]),
    'LOOP',
    "\tEXECUTE format('ALTER TABLE %s REPLICA IDENTITY FULL', t);",
    "\tundo := undo || format('ALTER TABLE %s REPLICA IDENTITY %s;', t, state);",
    'END LOOP;',
  ];
}

function suspension(steps: readonly Step[], indent: string): Step {
  const accesses = steps.flatMap(({ rows }) => rows ?? []);
  const written = accesses.flatMap(({ writes }) => writes ?? []);
  const keyless = accesses.flatMap(({ writes, isKeyless }) => (writes && isKeyless ? [writes] : []));
  const lines = [
    ...liftRowSecurity(steps),
    ...(written.length > 0 ? pauseTriggers(written) : []),
    ...(keyless.length > 0 ? identifyRows(keyless) : []),
    `PERFORM set_config('${setting('undo')}', undo, false); -- Run by the block after those steps.`,
  ];
  const ofWrites = written.length > 0 ? ' name text; state text;' : '';
  return guardStep(doBlock(indent, lines, `t regclass;${ofWrites} undo text := 'SET LOCAL row_security TO DEFAULT;';`));
}

export function needsRowGuards({ rows }: Step): boolean {
  return !!rows && !rows.isHarmless;
}

/** It changes no table's name or key, so it may stand on either side of the guards. */
function isIndifferent({ isGuard, changes }: Step): boolean {
  const isHarmless = (change: Change): boolean =>
    'constraint' in change ? !isRelation(change.constraint) : /^(add|alter|expect) (column|member)$/.test(change.do);
  return !isGuard && changes.every(isHarmless);
}

/** For the steps of one transaction. The guards enclose all that touch rows, and keep their neighbours with them. */
export function guardRows(steps: readonly Step[], indent: string): Step[] {
  const [first, last] = [steps.findIndex(needsRowGuards), steps.findLastIndex(needsRowGuards)];
  if (first < 0) return [...steps];
  const isLimit = (step: Step): boolean => !isIndifferent(step) || !!step.rows || !!step.findsExtensions;
  const start = steps.findLastIndex((step, index) => index < first && isLimit(step)) + 1;
  const limit = steps.findIndex((step, index) => index > last && isLimit(step));
  const end = limit < 0 ? steps.length : limit;
  const guarded = steps.slice(start, end);
  const perTransaction = (step: Step): Step => ({ ...step, ifSplit: () => [] });
  return [
    ...steps.slice(0, start),
    perTransaction(suspension(guarded, indent)),
    ...guarded,
    perTransaction(restore('undo')),
    ...steps.slice(end),
  ];
}
