// Triggers, rules and policies.
import type { ObjectKind } from '../../schema/database-objects';
import { partKey } from '../../schema/names/object-keys';
import { quoteName } from '../../schema/names/quoting';
import type { Dependencies } from '../dependencies';
import { addressOf, type Entry, factsOf, joinWords, listOf, type Reading, type Subject } from '../reading';
import type { Relation, Relations } from './relation-model';
import { stableSql } from './stable-sql';

/** By `tgenabled` and its like. */
export const firingStates: Readonly<Record<string, string>> = {
  D: 'DISABLE',
  R: 'ENABLE REPLICA',
  A: 'ENABLE ALWAYS',
};

const commands: Readonly<Record<string, string>> = { r: 'SELECT', a: 'INSERT', w: 'UPDATE', d: 'DELETE', '*': 'ALL' };

function addPart(
  reading: Reading,
  kind: ObjectKind,
  table: Relation,
  name: string,
  made: Pick<Entry, 'sql'> & Partial<Entry>,
): Subject {
  const subject = `${kind.toUpperCase()} ${quoteName(name)} ON ${table.sql}`;
  const key = partKey(kind, name, table);
  return reading.add(
    { key, kind, schema: table.schema, name, parent: table.key, drop: `DROP ${subject}`, ...made },
    subject,
  );
}

/** `usual` is the state that it has when it is made. */
function addFiring(reading: Reading, table: Relation, subject: Subject, state: string, usual = 'O'): void {
  if (state === usual) return;
  const { kind, name } = subject.entry;
  const alter = (to: string): string =>
    `ALTER ${table.subject} ${firingStates[to] ?? 'ENABLE'} ${kind.toUpperCase()} ${quoteName(name)}`;
  const value = firingStates[state] ?? 'ENABLE';
  reading.addSetting(subject, {
    setting: 'firing',
    value,
    sql: alter(state),
    drop: alter(usual),
    replace: alter(state),
  });
}

async function readTriggers(reading: Reading, relations: Relations, dependencies: Dependencies): Promise<void> {
  const rows = await reading.select(
    {
      oid: 'oid',
      name: 'tgname',
      table: 'tgrelid',
      definition: 'pg_get_triggerdef(oid)',
      routine: 'tgfoid',
      routineName: 'tgfoid::regprocedure',
      constraint: 'tgconstraint',
      state: 'tgenabled',
      copyOf: 'NULLIF(tgparentid, 0)',
    },
    // Before PostgreSQL 15 the copies on partitions are internal, as the triggers of foreign keys are.
    'pg_trigger WHERE NOT tgisinternal OR (tgparentid <> 0 AND tgconstraint = 0)',
  );
  const states = new Map(rows.map(({ oid, state }) => [oid, state]));
  for (const row of rows.filter(({ copyOf }) => !copyOf)) {
    const table = relations.get(row.table);
    if (!table) continue;
    const routine = reading.subjects.get(addressOf('pg_proc', row.routine));
    const sql = stableSql(row.definition);
    const isConstraint = row.constraint !== '0';
    const subject = addPart(reading, 'trigger', table, row.name, {
      sql,
      replace: isConstraint ? undefined : sql.replace('CREATE', 'CREATE OR REPLACE'),
      fixed: isConstraint ? 'constraint trigger' : 'trigger',
      facts: { function: routine?.key ?? `function ${row.routineName}` },
      addresses: [addressOf('pg_trigger', row.oid)],
    });
    addFiring(reading, table, subject, row.state);
  }
  for (const { oid, name, table: tableOid, state, copyOf } of rows.filter((row) => row.copyOf)) {
    const table = relations.get(tableOid);
    const original = dependencies.subjectAt(addressOf('pg_trigger', oid));
    if (!table || original?.entry.kind !== 'trigger') continue;
    const usual = states.get(copyOf) ?? 'O';
    const needs = [table.key, ...(usual === 'O' ? [] : [`setting firing on ${original.key}`])];
    const [key, sql] = [partKey('trigger', name, table), `TRIGGER ${quoteName(name)} ON ${table.sql}`];
    addFiring(reading, table, { entry: original.entry, key, sql, needs }, state, usual);
  }
}

async function readRules(reading: Reading, relations: Relations): Promise<void> {
  const rows = await reading.select(
    { oid: 'oid', name: 'rulename', table: 'ev_class', definition: 'pg_get_ruledef(oid)', state: 'ev_enabled' },
    `pg_rewrite WHERE ev_type <> '1'`,
  );
  for (const row of rows) {
    const table = relations.get(row.table);
    if (!table) continue;
    const sql = stableSql(row.definition.replace(/;$/, ''));
    const replace = sql.replace('CREATE', 'CREATE OR REPLACE');
    const addresses = [addressOf('pg_rewrite', row.oid)];
    addFiring(reading, table, addPart(reading, 'rule', table, row.name, { sql, replace, addresses }), row.state);
  }
}

async function readPolicies(reading: Reading, relations: Relations): Promise<void> {
  const rows = await reading.select(
    {
      oid: 'oid',
      name: 'polname',
      table: 'polrelid',
      command: 'polcmd',
      isPermissive: 'polpermissive',
      roles: `(SELECT json_agg(CASE role WHEN 0 THEN '' ELSE pg_get_userbyid(role) END) FROM unnest(polroles) role)`,
      using: 'pg_get_expr(polqual, polrelid)',
      check: 'pg_get_expr(polwithcheck, polrelid)',
    },
    'pg_policy',
  );
  for (const { oid, name, isPermissive, ...row } of rows) {
    const [using, check] = [stableSql(row.using), stableSql(row.check)];
    const table = relations.get(row.table);
    if (!table) continue;
    const command = commands[row.command] ?? 'ALL';
    // pg_dump lists them by the roles' oids, so their order means nothing.
    const names = listOf(row.roles).map((role) => (role === '' ? 'PUBLIC' : quoteName(role)));
    const roles = names.sort().join(', ');
    const head = `POLICY ${quoteName(name)} ON ${table.sql}`;
    const rest = joinWords(`TO ${roles}`, using && `USING (${using})`, check && `WITH CHECK (${check})`);
    addPart(reading, 'policy', table, name, {
      sql: joinWords('CREATE', head, !isPermissive && 'AS RESTRICTIVE', `FOR ${command}`, rest),
      replace: `ALTER ${head} ${rest}`,
      fixed: joinWords(isPermissive ? 'permissive' : 'restrictive', command, using && 'USING', check && 'WITH CHECK'),
      facts: factsOf({ permissive: String(Boolean(isPermissive)), command, roles, using, check }),
      addresses: [addressOf('pg_policy', oid)],
    });
  }
}

export async function readTableParts(
  reading: Reading,
  relations: Relations,
  dependencies: Dependencies,
): Promise<void> {
  await readTriggers(reading, relations, dependencies);
  await readRules(reading, relations);
  await readPolicies(reading, relations);
}
