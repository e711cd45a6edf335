// Asks the engine what would go wrong if the base's generated queries ran on some database.
import type { FileScope } from '../../csharp/file-scope';
import { valuesOf } from '../../csharp/queries/result-shape';
import type { SqlType, StatementFacts, StatementFault, TableColumn } from '../../queries/analysis/facts';
import { type Answer, askEngine, type Question } from '../../queries/ask-engine';
import { SchemaDefinitions } from '../../queries/database/definitions';
import type { Query } from '../../queries/model';
import { applyEdits } from '../../queries/sql/edits';
import { codeTokens } from '../../queries/sql/tokens';
import { engineFor } from '../queries/query-engine';
import type { QueryDatabase } from './project-code';
import { canRead, canWrite, type SqlTypeName, wireOf } from './wire-rules';

export interface Complaint {
  /** The same on two databases if the same is wrong on both. */
  readonly id: string;
  /** The statement that the engine was given. */
  readonly sql: string;
  readonly fault?: StatementFault;
  /** Of a parameter or result: the columns that it stands for. */
  readonly origins?: readonly TableColumn[];
}

/** Npgsql tells the server the type of most parameters, so the server cannot choose another as it could for a bare `$1`. */
function asSent(sql: string, { parameters }: Query, scope: FileScope): string {
  const edits = codeTokens(sql).flatMap(({ kind, text, start, end }) => {
    const type = kind === 'numbered' ? parameters[Number(text.slice(1)) - 1]?.type : undefined;
    if (!type || !wireOf(type, scope).isTyped) return [];
    return { start, end, text: `(${text}::pg_catalog.${type.storage.name}${type.array ? '[]' : ''})` };
  });
  return applyEdits(sql, edits).text;
}

function typeName({ kind, name, array }: SqlType): SqlTypeName {
  return { name: kind === 'enum' ? 'enum' : name, array };
}

function misfits(query: Query, sql: string, facts: StatementFacts, scope: FileScope): Complaint[] {
  const found: Complaint[] = [];
  for (const [at, value] of valuesOf(query)) {
    const column = facts.columns[at];
    const about = { sql, origins: column?.origins };
    if (!column || !canRead(wireOf(value.type, scope), typeName(column.type)))
      found.push({ ...about, id: `type ${at}` });
    if (column?.nullable && !query.columns[at]?.nullable) found.push({ ...about, id: `null ${at}` });
  }
  for (const [at, value] of query.parameters.entries()) {
    const parameter = facts.parameters[at];
    if (!parameter) continue;
    const about = { sql, origins: parameter.origins };
    if (!canWrite(wireOf(value.type, scope), typeName(parameter.type))) found.push({ ...about, id: `type $${at}` });
    if (value.nullable && !parameter.takesNull) found.push({ ...about, id: `null $${at}` });
  }
  return found;
}

function complaintsOf(query: Query, sql: string, answer: Answer | undefined, scope: FileScope): Complaint[] {
  if (!answer) return [{ id: 'unanswered', sql }];
  if ('facts' in answer) return misfits(query, sql, answer.facts, scope);
  // Unlike the INSERT that it is written as, COPY may write an identity.
  const faults = answer.faults.filter(({ code }) => !query.copy || code !== '428C9');
  return faults.map((fault) => ({ id: 'fault', sql, fault }));
}

/** Some hold on the base's own database too, as for a query that is `@unchecked`. Only the others mean anything. */
export async function queryComplaints(
  queries: readonly Query[],
  { schema, stubs }: QueryDatabase,
  scope: FileScope,
): Promise<Map<Query, Complaint[]>> {
  const asked = queries.map((query) => ({
    query,
    questions: (query.sort?.orders ?? [query]).map(({ sql }): Question => {
      return { sql: asSent(sql, query, scope), nullable: [], span: query.span };
    }),
  }));
  const { answers } = await askEngine(
    asked.flatMap(({ questions }) => questions),
    { definitions: new SchemaDefinitions(schema), stubs },
    engineFor(schema),
    [],
  );
  return new Map(
    asked.map(({ query, questions }) => [
      query,
      questions.flatMap((question) => complaintsOf(query, question.sql, answers.get(question), scope)),
    ]),
  );
}
