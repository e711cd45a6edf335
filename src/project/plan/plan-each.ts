import { outputLocations } from '../discovery/output-locations';
import type { FileTree, TreeFile } from '../files/file-tree';
import { lfsHashIn } from '../files/lfs-pointer';
import { compareProject, type Generated } from './compare-project';
import { generateProject, sqlCheckers } from './generate-project';
import { inputsOf, type ListedProject } from './list-projects';
import type { PlanRequest, ProjectResult } from './plan-types';

function isLfsPointer(file: TreeFile | undefined): boolean {
  return file?.kind === 'file' && lfsHashIn(file.bytes) !== undefined;
}

/** A result for each project, in order. All of them share two reads of the tree, and so two calls of git at most. */
export async function planEach(
  tree: FileTree,
  projects: readonly ListedProject[],
  request: PlanRequest,
): Promise<ProjectResult[]> {
  const inputs = await tree.read(projects.flatMap(inputsOf));
  const generated: Generated[] = [];
  for (const project of projects) {
    const generation = await generateProject(project, inputs, {
      locations: outputLocations(project.directory, project.config),
      isInPlace: tree.holds?.bind(tree),
      ...sqlCheckers({ tree, files: inputs, project }, request),
    });
    generated.push({
      project,
      generation,
      others: project.possibleOutput.filter((path) => !generation.kinds.has(path)),
    });
  }
  const files = await tree.read(
    generated.flatMap(({ generation, others }) => [...generation.outputs.keys(), ...others]),
  );
  const results: ProjectResult[] = [];
  for (const each of generated) {
    const mayHideOrphan = each.others.some((path) => isLfsPointer(files.get(path)));
    results.push({ ...(await compareProject(each, inputs, files, request)), mayHideOrphan });
  }
  return results;
}
