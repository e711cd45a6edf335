// Gets PostgreSQL's answer to each statement. The engine starts only for those whose answer is not known already.
import { createHash } from 'node:crypto';
import { EngineStopped, type StartEngine } from '../engine/engine';
import type { Schema } from '../schema/model';
import type { Diagnostic } from '../syntax/diagnostic';
import type { Source, Span } from '../syntax/source';
import type { AnalyseStatement, StatementRequest } from './analysis/facts';
import type { SchemaDefinitions } from './database/definitions';
import { loadDatabase } from './database/load';
import { readStubs } from './database/stubs';
import { limitError } from './faults/wording';

export type Answer = Awaited<ReturnType<AnalyseStatement>>;

export interface Question extends StatementRequest {
  readonly span: Span;
}

export interface EngineAccess {
  readonly start: StartEngine;
  /** By a hash of the statement and of all that it can see. It is left holding the answers of this run. */
  readonly answers?: Map<string, Answer>;
  progress?(text: string): void;
}

interface Database {
  readonly schema: Schema;
  readonly definitions: SchemaDefinitions;
  readonly stubs: readonly Source[];
}

function hashOf(parts: readonly unknown[]): string {
  return createHash('sha256').update(JSON.stringify(parts)).digest('base64');
}

/** A question has no answer after an error in a stub, or once the engine has passed a limit. */
export async function askEngine(
  questions: readonly Question[],
  { schema, definitions, stubs }: Database,
  { start, answers = new Map<string, Answer>(), progress }: EngineAccess,
  diagnostics: Diagnostic[],
): Promise<Map<Question, Answer | undefined>> {
  const stubStatements = readStubs(stubs);
  const stubText = stubStatements.map(({ sql }) => sql).join('\n;');
  const forStubs = definitions.neededBy(stubText);
  const shared = hashOf([stubText, ...forStubs.map(({ sql }) => sql)]);
  const keyed = questions.map((question) => {
    const needed = definitions.neededBy(question.sql);
    return {
      question,
      needed,
      key: hashOf([shared, question.sql, question.nullable, ...needed.map(({ sql }) => sql)]),
    };
  });
  const current = new Set(keyed.map(({ key }) => key));
  for (const key of answers.keys()) if (!current.has(key)) answers.delete(key);
  const open = keyed.filter(({ key }) => !answers.has(key));
  if (open.length > 0) {
    progress?.('Starting PostgreSQL...');
    const starting = start([...schema.extensions, ...stubStatements.flatMap(({ extension }) => extension ?? [])]);
    const [engine, { createAnalyser }] = await Promise.all([starting, import('./analysis/analyser')]);
    let asked: Question | undefined;
    try {
      const needed = [...forStubs, ...open.flatMap((each) => each.needed)];
      const faults = await loadDatabase(engine, needed, stubStatements, (done, total) =>
        progress?.(`Loading table ${done + 1} of ${total}...`),
      );
      diagnostics.push(...faults);
      const analyse = createAnalyser(engine);
      for (const [done, { question, key }] of faults.length > 0 ? [] : open.entries()) {
        if (done % 20 === 0) progress?.(`Checking query ${done + 1} of ${open.length}...`);
        asked = question;
        if (!answers.has(key)) answers.set(key, await analyse(question));
      }
    } catch (thrown) {
      if (!(thrown instanceof EngineStopped)) throw thrown;
      diagnostics.push(limitError(asked?.span, thrown));
    } finally {
      await engine.close();
    }
  }
  return new Map(keyed.map(({ question, key }) => [question, answers.get(key)]));
}
