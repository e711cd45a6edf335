// The engine as a migration sees it: with transactions, but such that one refused statement does not undo the others.

import { readObjects } from '../../catalog/read-objects';
import { type Engine, ownerRole, type Reply, refusalOf, SqlError } from '../../engine/engine';
import { createSchema } from '../../postgres/statements';
import { codeTokens, nameOfToken } from '../../queries/sql/tokens';
import type { DatabaseObject } from '../../schema/database-objects';
import { quoteName, quoteText } from '../../schema/names/quoting';

const outOfLocks = '53200';
const lacksRight = '42501';
/** A stand-in for a role has none of the real one's rights, which an object that it owns may need. */
const allRightsToAll = `DO $$ DECLARE name text; BEGIN
  FOR name IN SELECT rolname FROM pg_catalog.pg_roles WHERE oid >= 16384 AND NOT rolsuper LOOP
    EXECUTE pg_catalog.format('ALTER ROLE %I SUPERUSER', name);
  END LOOP; END $$`;
const asOwner = `SET SESSION AUTHORIZATION ${ownerRole}`;

export class ReplaySession implements Engine {
  private isInTransaction = false;
  /** The transaction was too large for the engine and was committed on the way, which ended its SET LOCAL. */
  wasCut = false;

  constructor(private readonly engine: Engine) {}

  async run(sql: string, copyData?: string): Promise<Reply> {
    const attempt = (): Promise<Reply> => this.guarded(() => this.engine.run(sql, copyData));
    if (/^(savepoint|release|rollback)\b/i.test(sql)) return this.engine.run(sql);
    return attempt().catch(async (thrown: unknown) => {
      const code = thrown instanceof SqlError && thrown.fields.code;
      if (code === outOfLocks && this.isInTransaction) {
        this.wasCut = true;
        await this.engine.run('COMMIT AND CHAIN');
      } else if (code === lacksRight) await this.guarded(() => this.engine.run(allRightsToAll));
      else throw thrown;
      return attempt();
    });
  }

  describe(sql: string, parameterTypes?: readonly number[]): ReturnType<Engine['describe']> {
    return this.guarded(() => this.engine.describe(sql, parameterTypes));
  }

  hasExtension(name: string): boolean {
    return this.engine.hasExtension(name);
  }

  close(): Promise<void> {
    return this.engine.close();
  }

  async begin(): Promise<void> {
    await this.engine.run('BEGIN');
    this.isInTransaction = true;
    this.wasCut = false;
  }

  async end(sql: 'COMMIT' | 'ROLLBACK'): Promise<void> {
    this.isInTransaction = false;
    await this.engine.run(sql);
  }

  /** Takes PostgreSQL's own functions of these names out of the way of a project's. */
  async hideFunctions(names: readonly string[]): Promise<void> {
    if (names.length === 0) return;
    await this.run(`UPDATE pg_catalog.pg_proc SET proname = proname || ' hidden'
      WHERE oid < 16384 AND proname IN (${names.map(quoteText).join(', ')})`);
  }

  /** Each file gets a fresh session. */
  async reset(): Promise<void> {
    await this.engine.run('DISCARD ALL');
    await this.engine.run(asOwner);
  }

  /** For SET ROLE and its like. The engine does not know a role's rights, so the role gets all of them. */
  async switchRole(sql: string): Promise<void> {
    const last = codeTokens(sql).at(-1);
    const name = last && (nameOfToken(last) ?? last.text.slice(1, -1).replaceAll("''", "'"));
    const isReset = !name || /^reset/i.test(sql) || name === 'none' || name === 'default';
    if (!isReset) await refusalOf(this.run(`CREATE ROLE ${quoteName(name)}`));
    const isRefused = !isReset && (await refusalOf(this.run(`ALTER ROLE ${quoteName(name)} SUPERUSER`)));
    if (!isRefused) await refusalOf(this.run(isReset && /authorization/i.test(sql) ? asOwner : sql));
  }

  /** All that the engine holds. Its extensions are moved meanwhile to the schemas in which `elsewhere` has them. */
  async readObjects(elsewhere: readonly DatabaseObject[]): Promise<DatabaseObject[]> {
    await this.begin();
    for (const { kind, name, schema, replace } of elsewhere) {
      if (kind !== 'extension' || !replace) continue;
      const isElsewhere = `SELECT FROM pg_extension WHERE extname = ${quoteText(name)}
        AND extnamespace IS DISTINCT FROM to_regnamespace(${quoteText(quoteName(schema))})`;
      if ((await this.engine.run(isElsewhere)).rows.length === 0) continue;
      await refusalOf(this.run(createSchema(schema)));
      await refusalOf(this.run(replace));
    }
    return this.readAndRollBack();
  }

  /** Ends the open transaction. */
  async readAndRollBack(): Promise<DatabaseObject[]> {
    try {
      return await readObjects(async (sql) => (await this.engine.run(sql)).rows, { migrator: ownerRole });
    } finally {
      await this.end('ROLLBACK');
    }
  }

  private async guarded<Result>(work: () => Promise<Result>): Promise<Result> {
    if (!this.isInTransaction) return work();
    await this.engine.run('SAVEPOINT lazy_elephant_replay');
    try {
      const result = await work();
      await this.engine.run('RELEASE lazy_elephant_replay');
      return result;
    } catch (thrown) {
      if (thrown instanceof SqlError)
        await this.engine.run('ROLLBACK TO lazy_elephant_replay; RELEASE lazy_elephant_replay');
      throw thrown;
    }
  }
}
