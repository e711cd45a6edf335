// Gives a replay what its migrations use and do not make, such as `auth.users`. Each thing is made only when a statement
// misses it, since a stub may also be a copy of what a later migration makes.
import { type Engine, refusalOf, SqlError } from '../../engine/engine';
import { splitStatements } from '../../migrations/statements';
import { readStubs } from '../../queries/database/stubs';
import { codeTokens, isToken } from '../../queries/sql/tokens';
import type { DatabaseObject } from '../../schema/database-objects';
import { quoteName } from '../../schema/names/quoting';
import type { Source } from '../../syntax/source';
import { isNamed, type LooseName, missingName, nameAt, namesIn, subjectOf } from './sql-names';

/** A statement that makes the thing of this name, or a part of it. */
export interface OutsideStatement extends LooseName {
  readonly sql: string;
  /** `table`, `schema`, `extension` and so on. */
  readonly word: string;
}

/** They mean nothing to a query, so `readStubs` passes over them. */
const isPublication = ({ words }: { readonly words: string }): boolean => words.startsWith('create publication');

/** A migration's `IF NOT EXISTS` may have made the extension here already, in another schema than a server has it. */
function moveOf(sql: string, { name }: LooseName): string[] {
  const tokens = codeTokens(sql);
  const at = tokens.findIndex((token) => isToken(token, 'schema'));
  return at < 0 ? [] : [`ALTER EXTENSION ${quoteName(name)} SET SCHEMA ${tokens[at + 1]?.text}`];
}

export function statementsOfStubs(stubs: readonly Source[]): OutsideStatement[] {
  const publications = stubs.flatMap(({ text }) => splitStatements(text).filter(isPublication));
  const all: readonly { sql: string; mayFail?: boolean }[] = [...readStubs(stubs), ...publications];
  return all.flatMap(({ sql, mayFail }) => {
    const subject = mayFail || /^drop\b/i.test(sql) ? undefined : subjectOf(sql);
    if (subject?.word === 'extension') return [sql, ...moveOf(sql, subject)].map((each) => ({ ...subject, sql: each }));
    if (subject?.word !== 'index') return subject ? [{ ...subject, sql }] : [];
    const tokens = codeTokens(sql);
    const table = nameAt(tokens, tokens.findIndex((token) => isToken(token, 'on')) + 1);
    return table ? [{ ...table, word: 'table', sql }] : [];
  });
}

/** A table comes with its columns and keys, and without its foreign keys, triggers and grants. */
export function statementsOfObjects(objects: readonly DatabaseObject[]): OutsideStatement[] {
  const byKey = new Map(objects.map((object) => [object.key, object]));
  return objects.flatMap((object) => {
    const { kind, sql } = object;
    const isPart = kind === 'column' || (/^(constraint|index)$/.test(kind) && /\b(PRIMARY KEY|UNIQUE)\b/.test(sql));
    if (!isPart && /^(constraint|index|trigger|policy|rule|grant|comment|setting)$/.test(kind)) return [];
    const owner = isPart ? byKey.get(object.parent ?? '') : object;
    // A migration's CREATE EXTENSION IF NOT EXISTS may have put it in another schema than the server has it in.
    const texts = kind === 'extension' && object.replace ? [sql, object.replace] : [sql];
    return owner ? texts.map((text) => ({ schema: owner.schema, name: owner.name, word: owner.kind, sql: text })) : [];
  });
}

/** A migration may grant rights on it. */
const historyTable: readonly OutsideStatement[] = [
  { word: 'schema', name: 'lazy_elephant', sql: 'CREATE SCHEMA lazy_elephant' },
  ...['migrations (name text, checksum text, applied_at timestamptz, baselined bool)', 'migration_progress ()'].map(
    (table) => ({
      word: 'table',
      schema: 'lazy_elephant',
      name: table.slice(0, table.indexOf(' ')),
      sql: `CREATE TABLE lazy_elephant.${table}`,
    }),
  ),
];

const findExtensions = `SELECT pg_catalog.set_config('search_path',
    concat_ws(', ', nullif(current_setting('search_path'), ''), string_agg(DISTINCT extnamespace::regnamespace::text, ', ')), false)
  FROM pg_catalog.pg_extension JOIN pg_catalog.pg_namespace ON pg_namespace.oid = extnamespace
  WHERE nspname <> ALL (current_schemas(true)) AND nspname <> 'public' HAVING count(*) > 0`;

export class OutsideObjects {
  /** What has been made from the statements. */
  readonly made: OutsideStatement[] = [];
  private unused = new Set(historyTable);

  /** Takes the place of what was offered before. */
  offer(statements: readonly OutsideStatement[]): void {
    this.unused = new Set([...historyTable, ...statements]);
  }

  /** Calls `attempt` until it succeeds or misses nothing that can be made. `engine` must outlive a failure. */
  async around<Result>(engine: Engine, sql: string, attempt: () => Promise<Result>): Promise<Result> {
    for (;;) {
      try {
        return await attempt();
      } catch (thrown) {
        if (!(thrown instanceof SqlError) || !(await this.supply(engine, thrown, sql))) throw thrown;
      }
    }
  }

  /** A trigger or policy that a migration puts on a stand-in is the migration's own, and stays. */
  withoutStandIns(objects: readonly DatabaseObject[]): DatabaseObject[] {
    const byKey = new Map(objects.map((object) => [object.key, object]));
    const isWide = (word: string): boolean => word === 'schema' || word === 'extension';
    const isStandIn = (object: DatabaseObject): boolean => {
      const { kind, name } = object;
      const parent = byKey.get(object.parent ?? '');
      if (kind === 'trigger' || kind === 'policy') return false;
      if (parent && isStandIn(parent)) return true;
      if (parent && kind !== 'partition') return false;
      return this.made.some((made) =>
        isWide(kind) || isWide(made.word) ? made.word === kind && made.name === name : isNamed(made, object),
      );
    };
    return objects.filter((object) => !isStandIn(object));
  }

  private async supply(engine: Engine, { message, fields }: SqlError, sql: string): Promise<boolean> {
    if (!['42P01', '42883', '42704', '42703', '3F000'].includes(fields.code)) return false;
    const missing = missingName(message);
    if (missing && message.startsWith('publication ')) {
      // Such as Supabase's, to which a migration adds its tables.
      const made = { word: 'publication', name: missing.name, sql: `CREATE PUBLICATION ${quoteName(missing.name)}` };
      this.made.push(made);
      return !(await refusalOf(engine.run(made.sql)));
    }
    const mentioned = namesIn(sql);
    // A bare name may be one that the search path would find, but never in a schema that the path lacks.
    const [[path = '[]'] = []] = (await engine.run('SELECT pg_catalog.to_json(current_schemas(false))')).rows;
    const searched: string[] = JSON.parse(path ?? '[]');
    const wanted = ({ schema = '' }: LooseName): LooseName => ({
      name: missing?.name ?? '',
      schema: missing?.schema ?? (searched.includes(schema) ? schema : 'public'),
    });
    const helps = (each: OutsideStatement): boolean => {
      if (!missing || each.word === 'extension') return false;
      if (fields.code === '3F000') return each.word === 'schema' && each.name === missing.name;
      if (fields.code !== '42703') return each.word !== 'schema' && isNamed(each, wanted(each));
      return mentioned.has(each.name) && /^alter\b/i.test(each.sql) && namesIn(each.sql).has(missing.name);
    };
    if (await this.make(engine, helps)) return true;
    if (fields.code === '42703' || fields.code === '3F000') return false;
    // A server that keeps its extensions in a schema of their own has that on its search path.
    if ((await engine.run(findExtensions)).rows.length > 0) return true;
    return this.make(engine, ({ word }) => word === 'extension');
  }

  private async make(engine: Engine, isWanted: (statement: OutsideStatement) => boolean): Promise<boolean> {
    const before = this.made.length;
    for (const statement of [...this.unused].filter(isWanted)) {
      if (!this.unused.delete(statement)) continue;
      try {
        await this.around(engine, statement.sql, () => engine.run(statement.sql));
        this.made.push({ ...statement, schema: statement.schema ?? 'public' });
      } catch (thrown) {
        if (!(thrown instanceof SqlError)) throw thrown;
      }
    }
    return this.made.length > before;
  }
}
