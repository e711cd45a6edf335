// The first release wrote no guards into its files, and a file is never rewritten. So `apply` guards those itself.
import { hasOwnGuards } from '../../../migrations/guarded-mark';
import type { MigrationRecord } from '../../../migrations/record-format';
import { nameIn } from '../../../migrations/sql-tokens';
import type { Statement } from '../../../migrations/statements';
import { whereIs } from '../../../migrations/steps/statement-places';
import { quoteText } from '../../../schema/names/quoting';
import { Refusal } from '../../../syntax/diagnostic';
import { matchTokens } from '../match-tokens';
import type { MigrationFile } from '../migration-file';
import type { Run } from '../run';
import { factsAfter, factsBefore, type TableFacts } from './catalog-facts';
import { indexRoleRepairs, type Loss, lossesOf } from './losses';
import { hasHazard, plannedWrite } from './planned-writes';
import { forceSwitches, isForcedAnywhere, namesIn, switchedOff, textArray, triggerSwitches } from './row-access';

/** The statements whose result depends on the rows that they see. */
const readsRows = /^(select|with|update|delete|insert|merge|do|alter table .*\b(foreign key|type))\b/;

/** How the first release's SQL shows that it uses each of the extensions that it knew. */
const extensionSigns: Readonly<Record<string, RegExp>> = {
  'uuid-ossp': /\buuid_generate_v/i,
  citext: /\bcitext\b/i,
  hstore: /\bhstore\b/i,
  ltree: /\bltree\b/i,
  pg_trgm: /_trgm_ops\b/i,
};

class Guards {
  private facts: readonly TableFacts[] = [];
  private isForcedAnywhere = false;

  constructor(
    private readonly run: Run,
    private readonly file: MigrationFile,
    private readonly record: MigrationRecord,
    private readonly statements: readonly Statement[],
  ) {}

  async start(): Promise<void> {
    const { session } = this.run;
    // What a policy would still hide is then an error.
    await session.run('SET LOCAL row_security = off');
    await this.findExtensions();
    this.isForcedAnywhere = await isForcedAnywhere(session);
    this.facts = await factsBefore(session, this.record);
  }

  async around(statement: Statement, send: () => Promise<unknown>): Promise<void> {
    const { session } = this.run;
    const { sql, words } = statement;
    if (await this.isNeedless(statement)) return;
    const mayBeBlind = this.isForcedAnywhere && readsRows.test(words);
    const policies = mayBeBlind ? await forceSwitches(session, namesIn(sql), words.startsWith('alter')) : [];
    const write = plannedWrite(statement, this.record);
    const triggers = write ? await triggerSwitches(session, write) : [];
    if (triggers.length > 0) this.note(statement, "is no edit by a user, and runs without the table's own triggers.");
    await switchedOff(session, [...policies, ...triggers], send);
    if (/^create extension\b/.test(words)) await this.findExtensions();
  }

  async beforeCommit(): Promise<void> {
    const { session } = this.run;
    let tables = await factsAfter(session, this.facts);
    if (tables.length === 0) return;
    const named = namesIn(this.statements.map(({ sql }) => sql).join('\n;'));
    const setsIdentity = this.statements.some(({ words }) => /\breplica identity\b/.test(words));
    const repairs = setsIdentity ? [] : tables.flatMap(([before, after]) => indexRoleRepairs(before, after));
    if (repairs.length > 0) {
      await session.run('SET CONSTRAINTS ALL IMMEDIATE', ...repairs);
      tables = await factsAfter(session, this.facts);
    }
    const losses: string[] = [];
    for (const loss of tables.flatMap(([before, after]) => lossesOf({ before, after, record: this.record, named }))) {
      if (setsIdentity && loss.names.includes('replica')) continue;
      if (!(await this.isMadeUpFor(loss))) losses.push(loss.what);
    }
    if (losses.length === 0) return;
    throw new Refusal(
      this.file.path,
      `${this.file.name} was not applied: it would ${losses.join(', and ')}, which it does not ask for.`,
      'To keep it, add a later hand-written migration that makes it again by name, and apply both in one run. To let ' +
        'it go, remove it by hand first. A child table keeps its column if it is given NO INHERIT meanwhile.',
    );
  }

  private note(statement: Statement, text: string): void {
    this.run.listener.note?.(`${whereIs(this.file, statement)} ${text}`);
  }

  /** A history that has mended its own loss must still make a new database. */
  private async isMadeUpFor({ names, valuesOf }: Loss): Promise<boolean> {
    const { files, session } = this.run;
    const later = files.slice(files.indexOf(this.file) + 1).filter(({ record }) => !record);
    const isNamed = later.map(({ text }) => namesIn(text)).some((named) => names.every((name) => named.has(name)));
    return isNamed && !(valuesOf && (await session.value(`EXISTS (SELECT FROM ${valuesOf})`)));
  }

  /** The file names an extension's types and functions without a schema, and it may be installed in any. */
  private async findExtensions(): Promise<void> {
    const text = `${JSON.stringify(this.record.changes)}\n${this.file.text}`;
    const names = [
      ...this.record.changes.flatMap((change) => (change.do === 'create extension' ? [change.name] : [])),
      ...Object.entries(extensionSigns).flatMap(([name, sign]) => (sign.test(text) ? [name] : [])),
    ];
    if (names.length === 0) return;
    await this.run.session.run(`SELECT set_config('search_path',
        concat_ws(', ', nullif(current_setting('search_path'), ''), string_agg(DISTINCT quote_ident(nspname), ', ')), true)
      FROM pg_catalog.pg_extension JOIN pg_catalog.pg_namespace AS schema ON schema.oid = extnamespace
      WHERE extname = ANY (${textArray(names)}) AND nspname <> ALL (current_schemas(true))`);
  }

  private async isNeedless(statement: Statement): Promise<boolean> {
    const { sql, words } = statement;
    if (!/^(create schema|drop extension)\b/.test(words)) return false;
    const [schema] = matchTokens(sql, 'create schema if not exists NAME') ?? [];
    // PostgreSQL asks for the right to create schemas before it looks whether this one exists.
    if (schema) {
      return this.run.session.value(
        `EXISTS (SELECT FROM pg_catalog.pg_namespace WHERE nspname = ${quoteText(nameIn(schema))})`,
      );
    }
    const [extension] = matchTokens(sql, 'drop extension NAME') ?? [];
    if (!extension || !hasHazard(this.record, `Dropping the extension ${nameIn(extension)} fails `)) return false;
    this.note(statement, `is skipped: a function may still use ${nameIn(extension)}. Drop it by hand if none does.`);
    return true;
  }
}

/** Undefined for a file that must do just what it says: a hand-written one, or one that came with guards. */
export async function guardsFor(
  run: Run,
  file: MigrationFile,
  statements: readonly Statement[],
): Promise<Guards | undefined> {
  if (!file.record || hasOwnGuards(file.text)) return undefined;
  const guards = new Guards(run, file, file.record, statements);
  await guards.start();
  return guards;
}
