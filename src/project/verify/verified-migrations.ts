// Plans a project's next migration, and replays the history where something in it was not planned by us.

import { hasErrors } from '../../syntax/diagnostic';
import { hasNoSources } from '../config/config';
import type { TreeFile } from '../files/file-tree';
import { readSources } from '../files/read-sources';
import { MigrationFolder } from '../migrations/migration-folder';
import { type MigrationOutcome, type MigrationRequest, surveyMigrations } from '../migrations/migration-survey';
import type { ListedProject } from '../plan/list-projects';
import type { ProjectReplay } from './project-replay';
import { inNameOrder, isHandMade, plannedFiles, replayFilesOf } from './replay-files';
import { holdsRowSql } from './row-sql';

/** `inputs` holds the project's stubs. The engine and all that needs it are loaded only when they are used. */
export async function verifiedMigrations(
  given: MigrationRequest,
  project: ListedProject,
  inputs: ReadonlyMap<string, TreeFile>,
): Promise<MigrationOutcome> {
  const { schema, config, request } = given;
  const survey = surveyMigrations(given);
  if ('changes' in survey && (hasErrors(survey.diagnostics) || hasNoSources(config))) return survey;
  const folder = new MigrationFolder(config.migrations ?? '', given.files);
  const files = request.skipQueries ? [] : replayFilesOf(folder);
  const hasHandMade = files.some(isHandMade);
  const hasObjects = (schema.objects?.list.length ?? 0) > 0;
  let replay: ProjectReplay | undefined;
  const openReplay = async (): Promise<ProjectReplay> => {
    // A migration may serve as a stub too. The queries' check reports one that cannot be read.
    const paths = (project.sqlPaths?.stubs ?? []).filter((path) => !given.files.has(path));
    const stubs = readSources(paths, inputs, 'query file', []);
    replay ??= new (await import('./project-replay')).ProjectReplay(given, stubs);
    return replay;
  };
  try {
    let outcome: MigrationOutcome;
    if ('changes' in survey) outcome = survey;
    else {
      // A table that was let go of may have left objects behind too.
      const adopts = hasObjects && (hasHandMade || survey.comparison.state.released.size > 0);
      const existing = adopts
        ? await (await import('./hand-made-objects')).handMadeObjects(await openReplay(), files)
        : [];
      outcome = (await import('../migrations/migration-plan')).planMigrations(survey, existing);
    }
    if (hasErrors(outcome.diagnostics) || request.skipQueries) return outcome;
    const planned = plannedFiles(outcome.changes);
    const hasQueries = (project.sqlPaths?.queries?.length ?? 0) > 0;
    const isWorthIt = hasObjects ? planned.length > 0 : hasQueries && holdsRowSql(schema, planned);
    if (!hasHandMade && !isWorthIt) return outcome;
    const all = inNameOrder([...files, ...planned]);
    const findings = await (await openReplay()).examine(all);
    const { replayDiagnostics } = await import('./replay-diagnostics');
    const found = replayDiagnostics(findings, { ...given, folder, all, planned, changes: outcome.changes });
    return { changes: hasErrors(found) ? [] : outcome.changes, diagnostics: [...outcome.diagnostics, ...found] };
  } finally {
    await replay?.close();
  }
}
