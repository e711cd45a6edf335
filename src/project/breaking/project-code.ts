// Reads what a project's code is generated from in some tree: the base branch's, or the branch's own.
import type { QueryFile, View } from '../../queries/model';
import type { Schema } from '../../schema/model';
import { type Diagnostic, errorsAmong } from '../../syntax/diagnostic';
import type { Source } from '../../syntax/source';
import type { Config } from '../config/config';
import { findProjects } from '../discovery/find-projects';
import type { FileTree } from '../files/file-tree';
import { readSources } from '../files/read-sources';
import { generateProject, sqlCheckers } from '../plan/generate-project';
import { inputsOf, listProjects } from '../plan/list-projects';
import type { ProjectPlan } from '../plan/plan-types';

/** All that a query can see. */
export interface QueryDatabase {
  readonly schema: Schema;
  readonly stubs: readonly Source[];
}

export interface ProjectCode extends QueryDatabase {
  readonly config: Config;
  readonly queries?: readonly QueryFile[];
  readonly views?: readonly View[];
}

interface Reading {
  /** With its views too. If those have errors, it comes without them. */
  readonly withQueries?: boolean;
  /** Saves generating the Schema again. */
  readonly known?: Schema;
  /** Collects what kept some or all of it from being read. */
  readonly errors?: Diagnostic[];
}

/** Nothing if the tree has no such project, or its Schema has errors. One that has moved is known by its migrations. */
export async function readProjectCode(
  tree: FileTree,
  { directory, config }: ProjectPlan,
  { withQueries = false, known, errors = [] }: Reading,
): Promise<ProjectCode | undefined> {
  const { projects } = await findProjects(tree, directory);
  const found = projects.filter((each) => each.directory === directory || each.config.migrations === config.migrations);
  const [project] = await listProjects(tree, found.slice(0, 1));
  if (!project) return undefined;
  const files = await tree.read(inputsOf(project));
  const given = { config: project.config, stubs: readSources(project.sqlPaths?.stubs ?? [], files, 'query file', []) };
  if (known) return { ...given, schema: known };
  for (const skipQueries of withQueries ? [false, true] : [true]) {
    const request = { directory, now: new Date(), skipQueries };
    const { schema, queries, views, diagnostics } = await generateProject(project, files, {
      isInPlace: () => true,
      ...sqlCheckers({ tree, files, project }, request),
    });
    errors.push(...errorsAmong(diagnostics));
    if (schema) return { ...given, schema, queries, views };
  }
  return undefined;
}
