// Checks one project's queries: reads their files, and gives the checker an engine and what earlier runs have learnt.
import type { Answer } from '../../queries/ask-engine';
import { type CheckedQueries, checkQueries } from '../../queries/check-queries';
import type { SchemaPast } from '../../queries/faults/schema-changes';
import type { OtherSql } from '../../queries/raw-sql/verdicts';
import type { Schema } from '../../schema/model';
import { type Diagnostic, hasErrors } from '../../syntax/diagnostic';
import type { Source } from '../../syntax/source';
import { schemaPath } from '../discovery/output-locations';
import { decodeText } from '../files/decode';
import type { FileTree, TreeFile } from '../files/file-tree';
import { nameOf } from '../files/paths';
import { readSources } from '../files/read-sources';
import { MigrationFolder } from '../migrations/migration-folder';
import { readMigrationFiles } from '../migrations/migration-paths';
import type { ListedProject } from '../plan/list-projects';
import type { PlanRequest } from '../plan/plan-types';
import type { SqlPaths } from '../sql/sql-paths';
import { engineFor } from './query-engine';

export interface ProjectInputs {
  readonly tree: FileTree;
  /** Its templates, migrations, queries and stubs. */
  readonly files: ReadonlyMap<string, TreeFile>;
  readonly project: ListedProject;
}

/** By project. The hook and the Action plan several times in one run, mostly with the same queries. */
const answersOfRun = new Map<string, Map<string, Answer>>();

function migrationsOf({ files, project: { config, history } }: ProjectInputs): MigrationFolder {
  return new MigrationFolder(config.migrations ?? '', readMigrationFiles(config, history, files, []));
}

function migrationTexts(inputs: ProjectInputs): OtherSql {
  const folder = migrationsOf(inputs);
  const texts = (isGenerated: boolean): string[] =>
    folder.migrations.filter(({ recordPath }) => !!recordPath === isGenerated).map(({ path }) => folder.textOf(path));
  return { handWritten: texts(false), generated: texts(true) };
}

export async function pastOf(inputs: ProjectInputs): Promise<SchemaPast> {
  const [written] = (await inputs.tree.read([schemaPath(inputs.project.config)])).values();
  const folder = migrationsOf(inputs);
  return {
    schemaSql: written?.kind === 'file' ? decodeText(written.bytes) : undefined,
    migrations: folder.readRecords([]).map(({ path, record }) => ({ name: nameOf(path), changes: record.changes })),
  };
}

export async function checkProjectQueries(
  inputs: ProjectInputs,
  paths: SqlPaths,
  schema: Schema,
  { cache, progress }: PlanRequest,
): Promise<CheckedQueries> {
  const { directory, config } = inputs.project;
  const diagnostics: Diagnostic[] = [];
  const read = (own: readonly string[]): Source[] => readSources(own, inputs.files, 'query file', diagnostics);
  const [queries, stubs] = [read(paths.queries ?? []), read(paths.stubs)];
  if (hasErrors(diagnostics)) return { files: [], views: [], diagnostics };

  const entry = JSON.stringify(['answers', directory]);
  const cached = cache?.get(entry);
  const answers = answersOfRun.get(directory) ?? new Map<string, Answer>(JSON.parse(cached ?? '[]'));
  answersOfRun.set(directory, answers);
  const project = {
    schema,
    options: config,
    queries,
    stubs,
    past: () => pastOf(inputs),
    migrations: () => migrationTexts(inputs),
  };
  const checked = await checkQueries(project, { ...engineFor(schema), answers, progress });
  const learnt = cache && JSON.stringify([...answers]);
  if (learnt && learnt !== cached) cache.set(entry, learnt);
  return { ...checked, diagnostics: [...diagnostics, ...checked.diagnostics] };
}
