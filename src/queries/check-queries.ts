// From a project's query files and views to checked queries and models: reads them, asks the engine, and resolves what it answers.
import type { Schema } from '../schema/model';
import { type SchemaOptions, shown } from '../schema/resolution';
import { type Diagnostic, error } from '../syntax/diagnostic';
import { compareText, placeOf, type Source, type Span } from '../syntax/source';
import type { StatementFacts } from './analysis/facts';
import { type Answer, askEngine, type EngineAccess, type Question, type Replies } from './ask-engine';
import { SchemaDefinitions } from './database/definitions';
import { type FaultContext, faultError, stubError } from './faults/fault-error';
import { type SchemaChange, type SchemaPast, schemaChanges } from './faults/schema-changes';
import { fileStems } from './file-stems';
import type { Query, QueryFile, View } from './model';
import { type Probe, probesOf } from './raw-sql/probes';
import { type OtherSql, RawSqlJudge } from './raw-sql/verdicts';
import { TypeReader } from './resolve/declared-types';
import { type Overrides, readOverrides } from './resolve/overrides';
import { methodName, resolveQuery, statedNullability } from './resolve/resolve-query';
import { resolveUnchecked } from './resolve/unchecked';
import { ValueTypes } from './resolve/value-types';
import { type NamedStatement, parseQueryFile } from './source/query-file';
import { readQuery, type WrittenQuery } from './source/written-query';
import { pendingViews, resolveView } from './views/view-models';

export interface QueryProject {
  readonly schema: Schema;
  readonly options: SchemaOptions;
  /** In the order of their paths. */
  readonly queries: readonly Source[];
  readonly stubs: readonly Source[];
  /** Asked only when PostgreSQL refuses a query or a stub. */
  past?(): Promise<SchemaPast>;
  /** Asked only when PostgreSQL refuses SQL of a template. */
  migrations?(): OtherSql;
}

/** Whole only when no diagnostic is an error. */
export interface CheckedQueries {
  readonly files: readonly QueryFile[];
  readonly views: readonly View[];
  readonly diagnostics: readonly Diagnostic[];
}

interface PendingQuery {
  readonly written: WrittenQuery;
  readonly overrides: Overrides;
  /** One for each of its statements. */
  readonly questions: readonly Question[];
}

function refuseRepeatedNames(statements: readonly NamedStatement[], diagnostics: Diagnostic[]): void {
  const owners = new Map<string, Span>();
  for (const statement of statements) {
    const { name } = statement;
    const owner = owners.get(methodName(statement));
    if (!owner) owners.set(methodName(statement), name.span);
    else
      diagnostics.push(
        error(name.span, `The name ${shown(name)} is already taken at ${placeOf(owner)}.`, 'Rename one.'),
      );
  }
}

function prepare(statement: NamedStatement, reader: TypeReader, diagnostics: Diagnostic[]): PendingQuery[] {
  const before = diagnostics.length;
  const written = readQuery(statement, diagnostics);
  const overrides = written && readOverrides(written, reader, diagnostics);
  if (!overrides || diagnostics.length > before) return [];
  const nullable = statedNullability(written, overrides);
  const questions = written.statements.map(({ text }) => ({ sql: text, nullable, span: written.name.span }));
  return [{ written, overrides, questions }];
}

/** The facts of each statement, or nothing after an error. Of an unchecked query, only the syntax is judged. */
function factsOf(
  { written }: PendingQuery,
  answers: readonly (Answer | undefined)[],
  context: FaultContext,
  diagnostics: Diagnostic[],
): StatementFacts[] | undefined {
  const facts: StatementFacts[] = [];
  // The statements of a query's sort orders share most of their text, and so their faults.
  const errors = new Map<string, Diagnostic>();
  for (const [at, statement] of written.statements.entries()) {
    const answer = answers[at];
    if (answer && 'facts' in answer) facts.push(answer.facts);
    for (const fault of answer && 'faults' in answer ? answer.faults : []) {
      if (written.unchecked && !fault.message.startsWith('syntax error')) continue;
      const found = faultError(fault, statement, written, context);
      errors.set(`${found.span?.start} ${found.message}`, found);
    }
  }
  diagnostics.push(...errors.values());
  return facts.length === written.statements.length ? facts : undefined;
}

function rawSqlDiagnostics(project: QueryProject, probes: readonly Probe[], { answers }: Replies): Diagnostic[] {
  let judge: RawSqlJudge | undefined;
  return probes.flatMap((probe) => {
    const answer = answers.get(probe);
    const [fault] = answer && 'faults' in answer ? answer.faults : [];
    if (!fault) return [];
    judge ??= new RawSqlJudge(project.schema, project.stubs, project.migrations?.());
    return judge.judge(probe, fault);
  });
}

export async function checkQueries(project: QueryProject, engine: EngineAccess): Promise<CheckedQueries> {
  const { schema, options, queries: sources, stubs } = project;
  const diagnostics: Diagnostic[] = [];
  const parsed = sources.map((source) => parseQueryFile(source, diagnostics));
  refuseRepeatedNames(parsed.flat(), diagnostics);
  const reader = new TypeReader(schema, options);
  const pending = parsed.map((statements) => statements.flatMap((each) => prepare(each, reader, diagnostics)));

  const definitions = new SchemaDefinitions(schema);
  const questions = pending.flat().flatMap((query) => query.questions);
  const views = pendingViews(schema, options, diagnostics);
  // The loader of the objects has judged the templates' SQL, and that SQL alone starts no engine.
  const probes = questions.length > 0 && !schema.objects ? probesOf(schema) : [];
  const all = [...questions, ...views.map(({ question }) => question), ...probes];
  const replies = await askEngine(all, { definitions, stubs }, engine, diagnostics);
  const { answers, refusals } = replies;
  diagnostics.push(...rawSqlDiagnostics(project, probes, replies));
  const isRefused = ({ written, questions: own }: PendingQuery): boolean =>
    !written.unchecked && own.some((question) => 'faults' in (answers.get(question) ?? {}));
  const past = refusals.length > 0 || pending.flat().some(isRefused) ? await project.past?.() : undefined;
  const changes: readonly SchemaChange[] = past ? schemaChanges(schema, past) : [];
  const context = { schema, definitions, changes };
  diagnostics.push(...refusals.map((refusal) => stubError(refusal, context)));

  const types = new ValueTypes(schema);
  const models = views.flatMap((view) => resolveView(view, answers.get(view.question), { types, reader }, diagnostics));
  for (const view of models) types.addView(view);
  const resolve = (query: PendingQuery): Query[] => {
    const { written, overrides } = query;
    const own = query.questions.map((question) => answers.get(question));
    const [first, ...others] = factsOf(query, own, context, diagnostics) ?? [];
    if (written.unchecked) return [resolveUnchecked(written, overrides, diagnostics)];
    return first ? [resolveQuery(written, [first, ...others], overrides, types, diagnostics)] : [];
  };
  const stems = fileStems(sources);
  const files = sources.map((source, at): QueryFile => {
    return { stem: stems[at] ?? '', span: { source, start: 0, end: 0 }, queries: (pending[at] ?? []).flatMap(resolve) };
  });
  diagnostics.sort(
    (left, right) =>
      compareText(left.path ?? '', right.path ?? '') || (left.span?.start ?? 0) - (right.span?.start ?? 0),
  );
  return { files: files.filter(({ queries }) => queries.length > 0), views: models, diagnostics };
}
