// Loads one project's objects: reads their files, and starts the engine unless an earlier run was given the same.
import { createHash } from 'node:crypto';
import { type LoadedObjects, loadObjects } from '../../objects/load-objects';
import { type LoadPlan, type ObjectInputs, planLoad } from '../../objects/loading/plan-load';
import type { Schema } from '../../schema/model';
import { type Diagnostic, hasErrors } from '../../syntax/diagnostic';
import { readSources } from '../files/read-sources';
import type { PlanRequest } from '../plan/plan-types';
import { type ProjectInputs, pastOf } from '../queries/project-queries';
import { readStored, storedText } from './stored-objects';

/** By hash. The hook and the Action plan several times in one run, mostly with the same objects. */
const resultsOfRun = new Map<string, string>();

/** A project's object files and stubs as text. What cannot be read is reported and left out. */
export function readObjectFiles(
  { files, project }: Pick<ProjectInputs, 'files' | 'project'>,
  diagnostics: Diagnostic[],
): Pick<ObjectInputs, 'objects' | 'stubs'> {
  const { objects = [], stubs = [] } = project.sqlPaths ?? {};
  return {
    objects: readSources(objects, files, 'object file', diagnostics),
    stubs: readSources(stubs, files, 'query file', diagnostics),
  };
}

/** Of all that the engine is given, and of the files that the result's places are in. */
function hashOf({ steps, schemas }: LoadPlan, { schema, objects }: ObjectInputs): string {
  const given = [steps.map(({ origin, stage, sql }) => [origin, stage, sql]), schemas, schema.extensions, objects];
  return createHash('sha256').update(JSON.stringify(given)).digest('hex');
}

export async function loadProjectObjects(
  inputs: ProjectInputs,
  schema: Schema,
  { cache, progress }: PlanRequest,
): Promise<LoadedObjects> {
  const diagnostics: Diagnostic[] = [];
  const request = { schema, ...readObjectFiles(inputs, diagnostics), past: () => pastOf(inputs) };
  if (hasErrors(diagnostics)) return { schema, diagnostics };
  const plan = planLoad(request);
  if (plan.statements.length === 0) return { schema, diagnostics };

  const hash = hashOf(plan, request);
  // One entry for a project, so that the cache does not fill up with its past.
  const entry = JSON.stringify(['objects', inputs.project.directory]);
  const cached = cache?.get(entry);
  const known = resultsOfRun.get(hash) ?? (cached?.startsWith(hash) ? cached.slice(hash.length) : undefined);
  if (known !== undefined) return readStored(known, request, plan.schemas);

  progress?.('Loading the objects...');
  const engine = await (await import('../../engine/start-engine')).startOwnerEngine();
  const loaded = await loadObjects(engine, request, plan).finally(() => engine.close());
  const text = storedText(loaded, request.objects);
  if (text !== undefined) {
    resultsOfRun.set(hash, text);
    cache?.set(entry, hash + text);
  }
  return loaded;
}
