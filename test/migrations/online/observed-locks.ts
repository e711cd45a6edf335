// Runs a migration file, and compares its LOCK and REWRITE marks with what PostgreSQL locks, scans and rewrites.
import { runsOutsideTransaction } from '../../../src/migrations/no-transaction';
import { splitStatements } from '../../../src/migrations/statements';

const tablesQuery = `
  SELECT c.oid, n.nspname || '.' || coalesce((SELECT relname FROM pg_class WHERE oid = pg_partition_root(c.oid)), c.relname) AS name, c.relfilenode AS file,
    pg_stat_get_xact_tuples_returned(c.oid)::int AS read,
    (pg_stat_get_xact_numscans(c.oid)
      + (SELECT coalesce(sum(pg_stat_get_xact_numscans(indexrelid)), 0) FROM pg_index WHERE indrelid = c.oid))::int AS scans,
    coalesce(l.level, 0) AS level, c.relforcerowsecurity AS forced,
    c.relhasrules OR EXISTS (SELECT FROM pg_trigger WHERE tgrelid = c.oid AND NOT tgisinternal)
      OR EXISTS (SELECT FROM pg_publication) AS watched
  FROM pg_class c JOIN pg_namespace n ON n.oid = c.relnamespace
  LEFT JOIN (
    SELECT relation, max(CASE mode WHEN 'AccessExclusiveLock' THEN 2 ELSE 1 END) AS level FROM pg_locks
    WHERE pid = pg_backend_pid() AND mode IN ('ShareLock', 'ShareRowExclusiveLock', 'ExclusiveLock', 'AccessExclusiveLock')
    GROUP BY relation
  ) l ON l.relation = c.oid
  WHERE c.oid >= 16384 AND c.relkind = 'r' AND c.relpersistence <> 't'`;

/** A step with marks stands apart from its neighbours. BEGIN and COMMIT are steps of their own. */
function stepsOf(text) {
  const steps = [];
  let end = 0;
  for (const { sql, start } of splitStatements(text)) {
    const gap = text.slice(end, start);
    const edge = /^(BEGIN|COMMIT)$/.test(sql) || / CONCURRENTLY /.test(sql);
    if (steps.length === 0 || gap.includes('\n\n') || edge || steps.at(-1).edge) {
      const marks = [...gap.matchAll(/^-- (LOCK|REWRITE): (.*)$/gm)].map(([, kind, message]) => ({ kind, message }));
      const conditions = [...gap.matchAll(/Blocked if it (forces|has) [^:]*: (.*?)\.(?= Blocked|$)/gm)].flatMap(
        ([, verb, names]) =>
          names.split(', ').map((name) => ({ name, field: verb === 'forces' ? 'forced' : 'watched' })),
      );
      steps.push({ marks, conditions, statements: [], edge });
    }
    steps.at(-1).statements.push(sql);
    end = start + sql.length;
  }
  return steps;
}

function blockedText(tables) {
  const list = (opening, level) => {
    const names = tables.filter((table) => table.level === level).map(({ name }) => name);
    return names.length > 0 ? [`${opening} ${names.sort().join(', ')}`] : [];
  };
  return [...list('reads and writes of', 2), ...list('writes to', 1)].join('; ');
}

/** A table whose mark has a condition that it met at the start may be locked further than the mark says outright. */
function asMarked({ marks, conditions }, tables, start) {
  const writesOnly = /writes to (.*?)\.(?= Blocked|$)/.exec(marks[0]?.message)?.[1].split(', ') ?? [];
  return tables.map((table) => {
    const isExcused = conditions.some(({ name, field }) => name === table.name && start.get(table.oid)[field]);
    return isExcused ? { ...table, level: Math.min(table.level, Number(writesOnly.includes(table.name))) } : table;
  });
}

function compare({ marks, statements }, before, after) {
  const differing = (field) => after.filter((table) => table[field] !== before.get(table.oid)[field]);
  const blocked = blockedText(after);
  const rewrites = marks.filter(({ kind }) => kind === 'REWRITE');
  const found = [];
  for (const { name } of rewrites.length === 0 ? differing('file') : []) found.push(`rewrites ${name} with no mark`);
  for (const { name } of blocked && marks.length === 0 ? differing('read') : []) {
    found.push(`scans ${name} with no mark, and blocks ${blocked}`);
  }
  if (rewrites.length > 0 && differing('file').length === 0 && !statements.some((sql) => /^UPDATE /.test(sql))) {
    found.push('is marked REWRITE, and rewrites nothing');
  }
  for (const { kind, message } of marks) {
    const said = /Blocked meanwhile: (.*?)\.(?: Blocked if .*)?$/.exec(message)?.[1];
    if (said !== (blocked || 'only writes to those rows')) found.push(`says "${said}", and blocks "${blocked}"`);
    // A new collation rebuilds the indexes that the column has, if any.
    if (kind === 'LOCK' && differing('scans').length === 0 && !/collation|\bmay\b/.test(message)) {
      found.push('is marked LOCK, and scans nothing');
    }
  }
  return found.map((trouble) => `${statements.join('; ')}: ${trouble}`);
}

/**
 * Runs one file of either kind on a `pg` client, and gives a sentence for each disagreement. An error of the SQL is
 * thrown after a rollback. `ignores` is for tables that the templates do not know.
 */
export async function runObserved(client, text, { ignores = (_name) => false } = {}) {
  const found = [];
  /** The tables that others can see: those that were there when the transaction began. */
  let tables: Map<number, object> | undefined;
  let start: typeof tables;
  const look = async () => (await client.query({ name: 'observed tables', text: tablesQuery })).rows;
  const byId = (rows) => new Map(rows.map((table) => [table.oid, table]));
  const begin = async () => {
    await client.query('BEGIN');
    tables = byId((await look()).filter(({ name }) => !ignores(name)));
    start = tables;
  };
  const commit = async () => {
    tables = undefined;
    await client.query('COMMIT');
  };
  const observe = async (step) => {
    await client.query(step.statements.join(';\n'));
    const after = (await look()).filter(({ oid }) => tables.has(oid));
    found.push(...compare(step, tables, asMarked(step, after, start)));
    tables = byId(after);
  };
  try {
    if (!runsOutsideTransaction(text)) await begin();
    for (const step of stepsOf(text)) {
      const [first] = step.statements;
      if (first === 'BEGIN') await begin();
      else if (first === 'COMMIT') await commit();
      else if (step.edge) await client.query(first);
      else if (tables) await observe(step);
      else {
        for (const statement of step.statements) {
          await begin();
          await observe({ ...step, statements: [statement] });
          await commit();
        }
      }
    }
    if (tables) await commit();
  } catch (failure) {
    await client.query('ROLLBACK');
    throw failure;
  }
  return found;
}
