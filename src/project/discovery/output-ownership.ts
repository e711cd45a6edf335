// Keeps projects out of each other's output.
import { shown } from '../../schema/resolution';
import { type Diagnostic, error } from '../../syntax/diagnostic';
import { outputFolders } from '../config/config';
import { configFileName } from '../files/file-tree';
import { isInside, joinPath } from '../files/paths';
import type { Candidate } from './load-projects';
import { formerOutput, type OutputPlaces, type SchemaFiles } from './output-locations';

export function places({ config: { output, migrations, diagram } }: Pick<Candidate, 'config'>): string[] {
  return [...outputFolders(output), migrations, diagram].filter((place) => place !== undefined);
}

/** Two projects in one folder would each delete the other's files as orphans. */
export function sharedPlaceError(project: Candidate, all: readonly Candidate[]): Diagnostic[] {
  const own = places(project);
  for (const other of all) {
    const shared = other === project ? undefined : places(other).find((place) => own.includes(place));
    if (shared === undefined) continue;
    const message = `The projects in ${shown(project.directory || '.')} and ${shown(other.directory || '.')} both write to ${shown(shared || '.')}.`;
    const configured = project.configured ? project : other;
    return [
      error(
        joinPath(configured.directory, configFileName),
        message,
        'Give each its own output, or make them one project.',
      ),
    ];
  }
  return [];
}

/** Where a project's generated files are or once were, less the places of the others. */
export function searchedPlaces(project: Candidate, all: readonly Candidate[], schemaFiles: SchemaFiles): OutputPlaces {
  const { directory, config } = project;
  const others = all.filter((other) => other !== project);
  // A recorded `../db` leads to the same place from a neighbour, which may still be writing there.
  const trusted = others.some(({ isUnread }) => isUnread)
    ? schemaFiles.filter(([path]) => isInside(path, directory))
    : schemaFiles;
  return formerOutput(directory, config, trusted, new Set(others.flatMap(places)));
}
