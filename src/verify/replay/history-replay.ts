// Runs migration files in the engine, statement by statement as `apply` would, and goes on past what the engine lacks.
import { type Engine, EngineStopped, refusalOf, SqlError } from '../../engine/engine';
import { type Statement, splitStatements } from '../../migrations/statements';
import { runsInSteps, type Step, stepsOf, transactionControl } from '../../migrations/steps/file-steps';
import type { SqlFile } from '../../migrations/steps/statement-places';
import { runWithStandIns } from '../../objects/stand-ins';
import { codeTokens } from '../../queries/sql/tokens';
import type { DatabaseObject } from '../../schema/database-objects';
import { quoteText } from '../../schema/names/quoting';
import { Refusal } from '../../syntax/diagnostic';
import { coversAll, type Doubt, doubtAbout, doubtAboutTimes, mayFollowFrom, timeWords } from './doubts';
import { OutsideObjects } from './outside-objects';
import { type EngineFault, failsEverywhere, isAboutServer, isObstacle, isSyntaxError } from './real-failures';
import { ReplaySession } from './replay-session';
import { type LooseName, nameAt, namesIn, subjectOf } from './sql-names';
import { copiesForeignColumns, watchNewNames, whatVaries } from './varying-code';

export type Settings = Readonly<Record<string, string>>;

export interface ReplayFile extends SqlFile {
  readonly origin: 'generated' | 'edited' | 'hand-written';
  /** It is known to work, so whatever fails in it is taken for the engine's fault. */
  readonly isTrusted?: boolean;
  /** For a file that was applied only in part: how many of its steps. */
  readonly stepsDone?: number;
  /** Those that it ran with, where they are not the server's present ones. */
  readonly settings?: Settings;
  /** The tables that it leaves to another tool, which may change them in any way. */
  readonly releases?: readonly LooseName[];
}

/** A statement that did not run. */
export interface ReplayFault extends EngineFault {
  /** An index into the files. */
  readonly file: number;
  /** The statement's offset in the file. */
  readonly start: number;
  readonly sql: string;
  /** It may only follow from an earlier one. */
  readonly follows: boolean;
  /** It may have changed anything, so no difference can be found. */
  readonly hidesAll?: boolean;
}

/** In place of an SQLSTATE, for the fault after which nothing could be run. */
export const stoppedCode = 'stopped';
/** The same, for a statement that ran, but may do something else on a server. */
export const uncertainCode = 'uncertain';

/** The engine has no such strings, and would take them for syntax errors. */
const hasOldStrings = /standard_conforming_strings\W+(to\W+)?(off|false)/i;
const leavesDatabase = /^(alter system|(create|drop) (database|tablespace|subscription))( |$)/;

/** A file that `apply` refuses may be meant for psql, which commits statement by statement. */
function stepsToRun(file: SqlFile): { steps: Step[]; isWhole: boolean } {
  try {
    return { steps: stepsOf(file), isWhole: !runsInSteps(file) };
  } catch (thrown) {
    if (!(thrown instanceof Refusal)) throw thrown;
    const statements = splitStatements(file.text).filter(({ words }) => !transactionControl.test(words));
    return { steps: statements.map((statement) => ({ statements: [statement] })), isWhole: false };
  }
}

export class HistoryReplay {
  readonly files: ReplayFile[] = [];
  /** What the engine could not run. */
  readonly skipped: ReplayFault[] = [];
  /** What ran, but may do something else on a server. It is worth a word only if it hides a difference. */
  readonly uncertain: ReplayFault[] = [];
  readonly doubts: Doubt[] = [];
  /** The statement that would fail on a server too. Nothing has run after it. */
  failure: ReplayFault | undefined;
  /** The engine has passed a limit, or is of no more use. */
  isStopped = false;
  readonly session: ReplaySession;
  readonly outside = new OutsideObjects();
  /** Those of a server's session, with which each file starts. */
  settings: Settings = {};
  private readonly plannedTables: LooseName[] = [];
  private running: Statement | undefined;
  private isFileTrusted = false;

  constructor(engine: Engine) {
    this.session = new ReplaySession(engine);
  }

  /** Whether `files` start with those that have run, so that `run` can go on from here. */
  leadsTo(files: readonly ReplayFile[]): boolean {
    const fields = ['text', 'origin', 'isTrusted', 'stepsDone', 'settings'] as const;
    return this.files.every((file, at) => fields.every((field) => file[field] === files[at]?.[field]));
  }

  /** Runs those of the files that have not run yet. */
  async run(files: readonly ReplayFile[], onProgress?: (done: number) => void): Promise<void> {
    for (const file of files.slice(this.files.length)) {
      onProgress?.(this.files.length);
      this.files.push(file);
      if (!this.failure) await this.unlessStopped(() => this.runFile(file));
    }
  }

  /** What the files have made. Extensions are taken to be in the schemas in which `elsewhere` has them. */
  async objects(elsewhere: readonly DatabaseObject[] = []): Promise<DatabaseObject[]> {
    const all = (await this.unlessStopped(() => this.session.readObjects(elsewhere))) ?? [];
    return this.outside.withoutStandIns(all);
  }

  /** Gives nothing once the engine has passed a limit, after which everything is in doubt. */
  async unlessStopped<Result>(work: () => Promise<Result>): Promise<Result | undefined> {
    try {
      return this.isStopped ? undefined : await work();
    } catch (thrown) {
      // A migration can leave the engine unable to answer our own questions too.
      if (!(thrown instanceof EngineStopped || thrown instanceof SqlError)) throw thrown;
      this.isStopped = true;
      this.skipped.push(this.faultAt(this.running, { code: stoppedCode, message: thrown.message }, false));
      this.doubts.push({});
      return undefined;
    }
  }

  private async runFile(file: ReplayFile): Promise<void> {
    const { steps, isWhole } = stepsToRun(file);
    const isForPsql = steps.some(({ statements }) => statements.some(({ metaCommand }) => metaCommand));
    this.isFileTrusted = !!file.isTrusted || isForPsql || hasOldStrings.test(file.text);
    for (const [name, value] of Object.entries({ ...this.settings, ...file.settings }))
      await refusalOf(this.session.run(`SELECT set_config(${quoteText(name)}, ${quoteText(value)}, false)`));
    for (const step of steps.slice(0, file.stepsDone)) {
      if (!this.failure) await this.runStep(file, step, isWhole || !!step.begin || step.statements.length > 1);
    }
    // The step at which it stopped may have left something behind, such as an invalid index.
    for (const statement of steps[file.stepsDone ?? -1]?.statements ?? []) await this.doubt(statement);
    this.running = undefined;
    await this.session.reset();
  }

  private async runStep(file: ReplayFile, { statements, rollsBack }: Step, isTransaction: boolean): Promise<void> {
    if (isTransaction) await this.session.begin();
    for (const statement of statements) if (!this.failure) await this.runStatement(file, statement);
    if (!isTransaction) return;
    const refused = await refusalOf(this.session.end(rollsBack || this.failure ? 'ROLLBACK' : 'COMMIT'));
    if (!refused) return;
    this.skipped.push(this.faultAt(statements.at(-1), { message: refused.message, ...refused.fields }, false));
    for (const statement of statements) await this.doubt(statement);
  }

  private async runStatement(file: ReplayFile, statement: Statement): Promise<void> {
    const { sql, words, copyData, metaCommand } = statement;
    const { session } = this;
    this.running = statement;
    if (leavesDatabase.test(words)) return;
    if (metaCommand) return this.skip(statement, { code: '', message: `only psql can run \`${metaCommand}\`` }, false);
    if (/^(re)?set (local |session )?(role|session authorization)( |$)/.test(words)) return session.switchRole(sql);
    const varies = file.origin === 'generated' ? undefined : await whatVaries(statement, session);
    const newNames = varies && (await watchNewNames(session));
    const attempt = (): Promise<unknown> =>
      copyData === undefined ? runWithStandIns(session, sql) : session.run(sql, copyData);
    const refused = await refusalOf(this.outside.around(session, sql, attempt));
    if (refused) return this.judge(file, statement, { message: refused.message, ...refused.fields });
    if (file.origin !== 'hand-written') this.noteTable(statement);
    if (/^(create|alter|do)\b/.test(words) && timeWords.test(sql)) this.doubts.push(doubtAboutTimes);
    if (newNames) {
      const doubts = [{ names: await newNames() }];
      const wider = varies === 'server' ? [await doubtAbout(statement, session, false)] : [];
      this.noteUncertain(statement, `the effect depends on the ${varies}`, [...doubts, ...wider]);
    } else if (file.origin !== 'generated' && copiesForeignColumns(statement, this.foreignNames())) {
      this.noteUncertain(statement, 'the columns depend on the server', [await doubtAbout(statement, session, false)]);
    } else if (/^create event trigger\b/.test(words)) {
      this.noteUncertain(statement, 'it fires no event triggers', [
        { kinds: ['setting', 'trigger', 'policy', 'grant'] },
      ]);
    }
  }

  private noteUncertain(statement: Statement, message: string, doubts: readonly Doubt[]): void {
    if (doubts.every(({ names }) => names?.length === 0)) return;
    this.doubts.push(...doubts);
    const fault = this.faultAt(statement, { code: uncertainCode, message }, false);
    this.uncertain.push({ ...fault, hidesAll: doubts.some(coversAll) });
  }

  /** What is made or kept elsewhere, and so may have more than the engine knows. */
  private foreignNames(): LooseName[] {
    return [...this.outside.made, ...this.files.flatMap(({ releases = [] }) => releases)];
  }

  private noteTable({ sql, words }: Statement): void {
    const isRename = /^alter table .*rename to\b/.test(words);
    const table = isRename || /^create (unlogged )?table\b/.test(words) ? subjectOf(sql) : undefined;
    const tokens = table && isRename ? codeTokens(sql) : [];
    if (table) this.plannedTables.push({ ...table, ...nameAt(tokens, tokens.length - 1) });
  }

  private async judge(file: ReplayFile, statement: Statement, fault: EngineFault): Promise<void> {
    const isSyntax = isSyntaxError(statement, fault);
    if (!isSyntax && isAboutServer(statement)) return;
    const involved = namesIn(`${statement.sql}\n;${`${fault.message} ${fault.detail ?? ''}`.replaceAll("'", ' ')}`);
    const follows = !isSyntax && (this.session.wasCut || mayFollowFrom(this.doubts, involved));
    if (this.isFileTrusted || follows) return this.skip(statement, fault, follows);
    // What was let go of still stands in a migration's way.
    const foreign = isObstacle(fault) ? this.outside.made : this.foreignNames();
    const usesStandIn = foreign.some(({ name }) => involved.has(name));
    const { rows } = await this.session.run('SELECT relname FROM pg_catalog.pg_class');
    const formerTables = this.plannedTables.filter((table) => !rows.some(([name]) => name === table.name));
    const context = { isPlanned: file.origin !== 'hand-written', formerTables };
    if (isSyntax ? file.origin !== 'generated' : !usesStandIn && failsEverywhere(statement, fault, context))
      this.failure = this.faultAt(statement, fault, false);
    else await this.skip(statement, fault, false);
  }

  private async skip(statement: Statement, fault: EngineFault, follows: boolean): Promise<void> {
    this.skipped.push({ ...this.faultAt(statement, fault, follows), hidesAll: coversAll(await this.doubt(statement)) });
  }

  private async doubt(statement: Statement): Promise<Doubt> {
    const doubt = await doubtAbout(statement, this.session, this.files.at(-1)?.origin === 'generated');
    this.doubts.push(doubt);
    return doubt;
  }

  private faultAt(statement: Statement | undefined, fault: EngineFault, follows: boolean): ReplayFault {
    return { ...fault, file: this.files.length - 1, start: statement?.start ?? 0, sql: statement?.sql ?? '', follows };
  }
}
