// Repairs for CREATE INDEX CONCURRENTLY and REINDEX CONCURRENTLY, which leave an invalid index when they are interrupted.
// No query uses such an index, but writes still keep it up, and a unique one refuses duplicates.
import { setTimeout as sleep } from 'node:timers/promises';
import { nameIn, tokenAt } from '../../../migrations/sql-tokens';
import { quoteText } from '../../../schema/names/quoting';
import { matchTokens } from '../match-tokens';
import type { Session } from '../session/session';
import type { Repair, RepairContext } from './repair';

interface Index {
  readonly name: string;
  /** As SQL, with its schema. */
  readonly qualified: string;
  readonly isValid: boolean;
  /** Its definition without its own name and its table's. */
  readonly shape: string;
}

function indexesWhere(session: Session, condition: string): Promise<Index[]> {
  return session.rows(`SELECT relname AS name, format('%I.%I', nspname, relname) AS qualified, indisvalid AS "isValid",
      indisunique || substring(pg_get_indexdef(indexrelid) FROM '^(?:[^"]|"[^"]*")*? USING (.*)$') AS shape
    FROM pg_catalog.pg_index JOIN pg_catalog.pg_class AS index ON index.oid = indexrelid
      JOIN pg_catalog.pg_namespace AS schema ON schema.oid = relnamespace
    WHERE relkind = 'i' AND ${condition} ORDER BY indexrelid`);
}

/** The pids and locks of other sessions show to every role, though what they build does not. */
function buildersOf(table: string): string {
  return `SELECT pid FROM pg_catalog.pg_stat_progress_create_index JOIN pg_catalog.pg_locks USING (pid)
    WHERE datname = current_database() AND relation = ${table} AND mode = 'ShareUpdateExclusiveLock' AND granted`;
}

/** An index that is still being built looks invalid too. Waiting for the table's lock instead would deadlock that build. */
async function waitForBuilds({ session, note }: RepairContext, table: string): Promise<void> {
  for (let looks = 0; ; looks++) {
    const [builder] = await session.rows<{ pid: number }>(buildersOf(table));
    if (!builder) return;
    if (looks === 0) note(`waits for pid ${builder.pid}, which is building an index on the same table.`);
    await sleep(200);
  }
}

async function dropInvalid({ session, note }: RepairContext, indexes: readonly Index[]): Promise<void> {
  for (const { qualified } of indexes.filter(({ isValid }) => !isValid)) {
    await session.send(`DROP INDEX CONCURRENTLY IF EXISTS ${qualified}`);
    note(`left the invalid index ${qualified}, which is now dropped.`);
  }
}

/** What follows the table's name: the method, the columns and the rest. */
function afterTable(sql: string): string {
  for (let at = 0; at < sql.length; ) {
    const { end } = tokenAt(sql, at);
    if (/^(using|\()$/i.test(sql.slice(at, end))) return sql.slice(at);
    at = end;
  }
  return '';
}

/** Has PostgreSQL say what the statement builds, on an empty copy of the table that is rolled back. */
async function shapeOf(session: Session, sql: string, isUnique: boolean, table: string): Promise<string | undefined> {
  const [names] = await session.rows<{ original: string; copy: string }>(`SELECT oid::regclass AS original,
      format('%s.%I', CASE WHEN has_database_privilege(current_database(), 'TEMP') THEN 'pg_temp' ELSE 'lazy_elephant' END, relname) AS copy
    FROM pg_catalog.pg_class WHERE oid = ${table}`);
  if (!names) return undefined;
  await session.begin();
  try {
    await session.run(
      `CREATE TABLE ${names.copy} (LIKE ${names.original})`,
      `CREATE ${isUnique ? 'UNIQUE ' : ''}INDEX ON ${names.copy} ${afterTable(sql)}`,
    );
    return (await indexesWhere(session, `indrelid = ${quoteText(names.copy)}::regclass`))[0]?.shape;
  } finally {
    await session.end('ROLLBACK');
  }
}

export function createIndexRepair(sql: string): Repair | undefined {
  const match = matchTokens(
    sql,
    'create (unique )?index concurrently (?:if not exists )?(?:NAME )??on (?:only )?QUALIFIED .*',
  );
  if (!match) return undefined;
  const [unique, name, tableName = ''] = match;
  const table = `to_regclass(${quoteText(tableName)})`;
  const candidates = `indrelid = ${table}${name ? ` AND relname = ${quoteText(nameIn(name))}::name` : ''}`;
  return {
    async prepare(context) {
      await waitForBuilds(context, table);
      const indexes = await indexesWhere(context.session, candidates);
      // One from a try by hand: IF NOT EXISTS would take it for the real thing.
      if (name) await dropInvalid(context, indexes);
      return indexes.filter(({ isValid }) => isValid || !name).map((index) => index.name);
    },
    async settle(context, before) {
      await waitForBuilds(context, table);
      let made = (await indexesWhere(context.session, candidates)).filter((index) => !before.includes(index.name));
      if (!name && made.length > 0) {
        // Somebody else may have added an index since.
        const shape = await shapeOf(context.session, sql, unique !== undefined, table);
        made = made.filter((index) => index.shape === shape);
      }
      await dropInvalid(context, made);
      return made.some(({ isValid }) => isValid);
    },
  };
}

/** A REINDEX can always run again, once its half-built copies and its half-dropped originals are gone. */
export function reindexRepair(sql: string): Repair | undefined {
  if (!matchTokens(sql, 'reindex .*concurrently.*')) return undefined;
  const leftovers = ({ session }: RepairContext): Promise<Index[]> =>
    indexesWhere(
      session,
      `NOT indisvalid AND relname ~ '_cc(new|old)[0-9]*$' AND pg_has_role(relowner, 'USAGE')
        AND has_schema_privilege(schema.oid, 'USAGE') AND NOT EXISTS (${buildersOf('indrelid')})`,
    );
  return {
    prepare: async (context) => (await leftovers(context)).map(({ qualified }) => qualified),
    async settle(context, before) {
      await dropInvalid(
        context,
        (await leftovers(context)).filter(({ qualified }) => !before.includes(qualified)),
      );
      return false;
    },
  };
}
