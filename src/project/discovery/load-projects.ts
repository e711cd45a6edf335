// Gives each possible project its settings and its templates.
import { shown } from '../../schema/resolution';
import { type Diagnostic, error, warning } from '../../syntax/diagnostic';
import { type Config, defaultConfig, hasNoSources } from '../config/config';
import { loadConfig } from '../config/load-config';
import { configFileName } from '../files/file-tree';
import { isInside, joinPath, relativePath } from '../files/paths';
import { readSource } from '../files/read-source';
import type { Cache } from '../plan/plan-types';
import type { ProjectFiles } from './project-files';
import { selectFiles } from './sources';

export interface Candidate {
  readonly directory: string;
  readonly config: Config;
  /** False for the project that templates make up by themselves. */
  readonly configured: boolean;
  readonly templates: readonly string[];
  readonly diagnostics: readonly Diagnostic[];
  /** Its configuration has errors, so `config` holds only the defaults, and its output may be anywhere. */
  readonly isUnread: boolean;
}

async function matching(
  templates: readonly string[],
  sources: readonly string[],
  directory: string,
  diagnostics: Diagnostic[],
): Promise<string[]> {
  const selection = await selectFiles(templates, sources, directory);
  for (const pattern of selection.unmatched) {
    const message = `${shown(relativePath(directory, pattern))} in \`sources\` matches no template.`;
    diagnostics.push(
      warning(
        joinPath(directory, configFileName),
        message,
        'Templates end in `.elephant`, and must not be git-ignored or in a submodule.',
      ),
    );
  }
  return selection.chosen;
}

export async function configuredProject(
  directory: string,
  { files, owners }: ProjectFiles,
  cache?: Cache,
): Promise<Candidate> {
  const diagnostics: Diagnostic[] = [];
  const configPath = joinPath(directory, configFileName);
  const source = readSource(configPath, files.get(configPath), diagnostics);
  const parsed = source && (await loadConfig(source, cache));
  diagnostics.push(...(parsed?.diagnostics ?? []));
  const config = parsed?.config ?? defaultConfig(directory);
  if (hasNoSources(config)) {
    const idle = { ...config, diagram: undefined };
    return { directory, config: idle, configured: true, templates: [], diagnostics, isUnread: false };
  }
  // `sources` may reach up and across, but never into a project further down.
  const reachable = [...owners]
    .filter(
      ([, owner]) => owner === directory || (config.sources && (owner === undefined || !isInside(owner, directory))),
    )
    .map(([path]) => path);
  const templates = config.sources ? await matching(reachable, config.sources, directory, diagnostics) : reachable;
  // Going on would delete all of the project's output over a typing mistake.
  const unused = config.sources && templates.length === 0 && reachable.find((path) => owners.get(path) === directory);
  if (unused) {
    diagnostics.push(
      error(
        configPath,
        '`sources` leaves this project without a template.',
        `Make it cover your templates, such as ${shown(relativePath(directory, unused))}, or write \`[]\` if this folder is to have none.`,
      ),
    );
  }
  return { directory, config, configured: true, templates, diagnostics, isUnread: !parsed?.config };
}

/** The templates below `directory` that no configuration covers. */
export function implicitProject(directory: string, { owners }: ProjectFiles, others: readonly Candidate[]): Candidate {
  const claimed = new Set(others.flatMap(({ templates }) => templates));
  const templates = [...owners]
    .filter(([path, owner]) => owner === undefined && isInside(path, directory) && !claimed.has(path))
    .map(([path]) => path);
  return {
    directory,
    config: defaultConfig(directory),
    configured: false,
    templates,
    diagnostics: [],
    isUnread: false,
  };
}
