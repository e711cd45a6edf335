// Gets PostgreSQL's answer to each statement. The engine starts only for those whose answer is not known already.
import { createHash } from 'node:crypto';
import { type Engine, EngineStopped, type StartEngine } from '../engine/engine';
import type { Diagnostic } from '../syntax/diagnostic';
import type { Source, Span } from '../syntax/source';
import type { AnalyseStatement, StatementRequest } from './analysis/facts';
import type { Definition, SchemaDefinitions } from './database/definitions';
import { loadDatabase, type StubRefusal } from './database/load';
import { readStubs } from './database/stubs';
import { createdTable } from './database/superseded-stubs';
import { limitError } from './faults/wording';
import { codeTokens, nameOfToken } from './sql/tokens';

export type Answer = Awaited<ReturnType<AnalyseStatement>>;

export interface Question extends StatementRequest {
  readonly span: Span;
  /** It changes the schema, and is run and taken back. Its answer is a list of faults, which may be empty. */
  readonly isProbe?: boolean;
}

export interface EngineAccess {
  readonly start: StartEngine;
  /** By a hash of the statement and of all that it can see. It is left holding the answers of this run. */
  readonly answers?: Map<string, Answer>;
  /** Runs what fills the engine, where `run` will not do. */
  load?(engine: Engine, sql: string): Promise<unknown>;
  progress?(text: string): void;
}

interface Database {
  readonly definitions: SchemaDefinitions;
  readonly stubs: readonly Source[];
}

function hashOf(parts: readonly unknown[]): string {
  return createHash('sha256').update(JSON.stringify(parts)).digest('base64');
}

/** Whether the statement only misses what a refused stub would have made. Its name is among the stub's first words. */
function followsFrom(refusals: readonly StubRefusal[], answer: Answer): boolean {
  const [fault] = 'faults' in answer ? answer.faults : [];
  const [, name] =
    /^(?:relation|function|procedure|type|schema) "?(?:[^"(]*\.)?([^"(.]+)/.exec(fault?.message ?? '') ?? [];
  return (
    name !== undefined && refusals.some(({ stub }) => codeTokens(stub.sql).slice(0, 10).map(nameOfToken).includes(name))
  );
}

export interface Replies {
  /** A question has none if it needs a stub that was refused, or once the engine has passed a limit. */
  readonly answers: ReadonlyMap<Question, Answer | undefined>;
  readonly refusals: readonly StubRefusal[];
}

export async function askEngine(
  questions: readonly Question[],
  { definitions, stubs }: Database,
  { start, answers = new Map<string, Answer>(), load, progress }: EngineAccess,
  diagnostics: Diagnostic[],
): Promise<Replies> {
  const stubStatements = readStubs(stubs, definitions.schema);
  const hasObjects = definitions.schema.objects !== undefined;
  const stubText = stubStatements.map(({ sql }) => sql).join('\n;');
  const stubbed = new Set(definitions.schema.unmanaged ? stubStatements.map(({ sql }) => createdTable(sql)) : []);
  const forStubs = definitions.neededBy(stubText, stubbed);
  const shared = hashOf([hasObjects, stubText, ...forStubs.map(({ sql }) => sql)]);
  const keyed = questions.map((question) => {
    const needed = definitions.neededBy(question.sql, stubbed);
    return {
      question,
      needed,
      key: hashOf([shared, question.sql, question.nullable, question.isProbe, ...needed.map(({ sql }) => sql)]),
    };
  });
  const current = new Set(keyed.map(({ key }) => key));
  for (const key of answers.keys()) if (!current.has(key)) answers.delete(key);
  const open = keyed.filter(({ key }) => !answers.has(key));
  let known = answers;
  let refusals: readonly StubRefusal[] = [];
  if (open.length > 0) {
    progress?.('Starting PostgreSQL...');
    const [engine, { createAnalyser }, { tryStatement }] = await Promise.all([
      start(),
      import('./analysis/analyser'),
      import('./raw-sql/try-statement'),
    ]);
    let asked: Question | undefined;
    try {
      const neededFor = (isProbe: boolean): Definition[] =>
        open.flatMap((each) => (!!each.question.isProbe === isProbe ? each.needed : []));
      // A table that cannot be made for a probe alone is not to blame. Of equal definitions the last counts.
      const forProbes = neededFor(true).map((definition) => ({ ...definition, span: undefined }));
      const needed = [...forProbes, ...forStubs, ...neededFor(false)];
      const loading = load ? { hasExtension: engine.hasExtension, run: (sql: string) => load(engine, sql) } : engine;
      const loaded = await loadDatabase(loading, needed, stubStatements, (done, total) =>
        progress?.(`Loading table ${done + 1} of ${total}...`),
      );
      diagnostics.push(...loaded.errors);
      refusals = loaded.refusals;
      // Were these answers kept, the next run would start no engine, and so miss the stub's error.
      if (refusals.length > 0) known = new Map(answers);
      const analyse = createAnalyser(engine, hasObjects);
      const ask = async (question: Question): Promise<Answer> =>
        question.isProbe
          ? { faults: await tryStatement(engine, question.sql, definitions.schema.extensions) }
          : analyse(question);
      for (const [done, { question, key }] of loaded.errors.length > 0 ? [] : open.entries()) {
        if (done % 20 === 0) progress?.(`Checking query ${done + 1} of ${open.length}...`);
        asked = question;
        const answer = known.get(key) ?? (await ask(question));
        if (!followsFrom(refusals, answer)) known.set(key, answer);
      }
    } catch (thrown) {
      if (!(thrown instanceof EngineStopped)) throw thrown;
      diagnostics.push(limitError(asked?.span, thrown));
    } finally {
      await engine.close();
    }
  }
  return { answers: new Map(keyed.map(({ question, key }) => [question, known.get(key)])), refusals };
}
