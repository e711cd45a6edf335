// What a project's migrations have made so far, so that an object which moves into `objects` is not created twice.
import type { DatabaseObject } from '../../schema/database-objects';
import type { ReplayFile } from '../../verify/replay/history-replay';
import type { ProjectReplay } from './project-replay';
import { hasLostRecord } from './replay-files';

/** All that the replayed `files` hold, tables included. It lacks what the engine could not make. */
export function handMadeObjects(project: ProjectReplay, files: readonly ReplayFile[]): Promise<DatabaseObject[]> {
  const made = files.filter((file) => !hasLostRecord(file));
  return project.remembered(['objects'], made, (replay) => replay.objects());
}
