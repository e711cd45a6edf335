// Stand-ins for what a server has and the engine lacks: roles, collations and procedural languages.
import { type Engine, type Reply, SqlError } from '../engine/engine';
import { quoteName } from '../schema/names/quoting';
import { standardSpelling } from '../schema/types/collations';

/** The languages that come with PostgreSQL or with a well-known extension. Any other name is more likely a slip. */
const languages = /^pl(python3?u|perlu?|tclu?|v8|rust|java|javau|r|luau?|sh|ls|coffee)$/;

/** They live in pg_catalog, where no reader takes them for the project's. */
function standInFor({ message, fields }: SqlError): string | undefined {
  const [, kind, name = ''] =
    /^(role|collation|language) "(.*?)"(?: for encoding "\w+")? does not exist$/s.exec(message) ?? [];
  if (fields.code !== '42704') return undefined;
  if (kind === 'role') return `CREATE ROLE ${quoteName(name)}`;
  if (kind === 'language' && languages.test(name))
    return `CREATE TRUSTED LANGUAGE ${quoteName(name)} HANDLER pg_catalog.plpgsql_call_handler`;
  const collation = name.replace(/^pg_catalog\./, '');
  if (kind !== 'collation' || standardSpelling(collation) !== collation) return undefined;
  return `CREATE COLLATION pg_catalog.${quoteName(collation)} FROM pg_catalog."C"`;
}

/** Whether a stand-in now mends what `failure` misses. The engine must be in no transaction. */
export async function makeStandIn(engine: Engine, failure: SqlError): Promise<boolean> {
  const sql = standInFor(failure);
  if (!sql) return false;
  try {
    await engine.run(sql);
    return true;
  } catch (thrown) {
    if (thrown instanceof SqlError) return false;
    throw thrown;
  }
}

/**
 * Runs SQL as `engine.run` does, but makes the roles, collations and languages that it misses, and tries again. Inside
 * an open transaction nothing can be made after a failure, which is then thrown as it is.
 */
export async function runWithStandIns(engine: Engine, sql: string): Promise<Reply> {
  for (;;) {
    try {
      return await engine.run(sql);
    } catch (thrown) {
      if (!(thrown instanceof SqlError) || !(await makeStandIn(engine, thrown))) throw thrown;
    }
  }
}
