// Lets one statement of a generated file see every row, and fill rows without firing the table's triggers.
import { nameIn, tokensWithBodies } from '../../../migrations/sql-tokens';
import { quoteText } from '../../../schema/names/quoting';
import type { SqlRunner } from '../session/sql-runner';

/** Something that is switched off for one statement. */
export interface Switch {
  readonly off: string;
  readonly on: string;
}

export function textArray(texts: Iterable<string>): string {
  return `ARRAY[${[...texts].map(quoteText).join(', ')}]::text[]`;
}

/** Every word and quoted name: a superset of the objects that the SQL names. It looks into the body of a DO too. */
export function namesIn(sql: string): Set<string> {
  const names = tokensWithBodies(sql).filter((token) => /^["_a-z\x80-\uffff]/.test(token));
  return new Set(names.map(nameIn));
}

const forcedOnUs = `relforcerowsecurity AND pg_has_role(relowner, 'USAGE') AND row_security_active(oid)`;

/** Whether the policies of any table of our own bind us. In most databases none do, and there is no more to ask. */
export function isForcedAnywhere(session: SqlRunner): Promise<boolean> {
  return session.value(`EXISTS (SELECT FROM pg_catalog.pg_class WHERE ${forcedOnUs})`);
}

/** For the tables of these names, and those joined to them by a foreign key, which a change of type checks again. */
export function forceSwitches(
  session: SqlRunner,
  names: ReadonlySet<string>,
  withNeighbours: boolean,
): Promise<Switch[]> {
  return session.rows(`WITH RECURSIVE named AS (
      SELECT oid FROM pg_catalog.pg_class WHERE relname = ANY (${textArray(names)}::name[])
      UNION SELECT inhrelid FROM pg_catalog.pg_inherits JOIN named ON named.oid = inhparent)
    SELECT format('ALTER TABLE ONLY %s NO FORCE ROW LEVEL SECURITY', oid::regclass) AS off,
      format('ALTER TABLE ONLY %s FORCE ROW LEVEL SECURITY', oid::regclass) AS on
    FROM pg_catalog.pg_class WHERE ${forcedOnUs} AND (oid IN (TABLE named) OR ${withNeighbours} AND oid IN (
      SELECT unnest(ARRAY[conrelid, confrelid]) FROM pg_catalog.pg_constraint
      WHERE contype = 'f' AND (conrelid IN (TABLE named) OR confrelid IN (TABLE named))))
    ORDER BY oid`);
}

export interface Write {
  /** The planner's INSERT is one that updates on a conflict. */
  readonly verb: 'update' | 'delete' | 'insert';
  /** As SQL. */
  readonly table: string;
}

/** As bits of `tgtype`, and as values of `ev_type`. */
const triggerEvents = { update: 16, delete: 8, insert: 4 | 16 } as const;
const ruleEvents = { update: `'2'`, delete: `'4'`, insert: `'2', '3'` } as const;

/** The triggers and rules of the table and its children that a write could fire. Those behind keys stay on. */
export function triggerSwitches(session: SqlRunner, { verb, table }: Write): Promise<Switch[]> {
  return session.rows(`WITH RECURSIVE family AS (
      SELECT to_regclass(${quoteText(table)})::oid AS member
      UNION SELECT inhrelid FROM pg_catalog.pg_inherits JOIN family ON member = inhparent),
    firing AS (
      SELECT tgrelid AS member, 'TRIGGER' AS kind, tgname AS name, tgenabled AS mode FROM pg_catalog.pg_trigger
        WHERE tgtype & ${triggerEvents[verb]} > 0 AND (NOT tgisinternal OR tgconstraint = 0)
      UNION ALL SELECT ev_class, 'RULE', rulename, ev_enabled FROM pg_catalog.pg_rewrite WHERE ev_type IN (${ruleEvents[verb]}))
    SELECT format('ALTER TABLE ONLY %s DISABLE %s %I', member::regclass, kind, name) AS off,
      format('ALTER TABLE ONLY %s ENABLE %s %s %I', member::regclass,
        CASE mode WHEN 'A' THEN 'ALWAYS' WHEN 'R' THEN 'REPLICA' END, kind, name) AS on
    FROM firing JOIN family USING (member) WHERE mode <> 'D' ORDER BY member, name`);
}

export async function switchedOff(
  session: SqlRunner,
  switches: readonly Switch[],
  work: () => Promise<unknown>,
): Promise<void> {
  // A table with deferred checks outstanding cannot be altered.
  const settle = switches.length > 0 ? ['SET CONSTRAINTS ALL IMMEDIATE'] : [];
  await session.run(...settle, ...switches.map(({ off }) => off));
  await work();
  await session.run(...switches.map(({ on }) => on));
}
