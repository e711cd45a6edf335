// `generate <file-or-folder> [output-folder]`: no migrations, no diagram, and nothing deleted.
import { existsSync, statSync } from 'node:fs';
import { basename, dirname, relative, resolve, sep } from 'node:path';
import type { WorkTree } from '../git/trees/work-tree';
import { type Config, defaultConfig, outputUnder } from '../project/config/config';
import { parseConfig } from '../project/config/parse-config';
import { outputLocations, schemaPath } from '../project/discovery/output-locations';
import { Disk } from '../project/disk/disk';
import { diskTree } from '../project/disk/disk-tree';
import { walk } from '../project/disk/walk';
import { configFileName } from '../project/files/file-tree';
import { entersGitFolder, folderOf, joinPath } from '../project/files/paths';
import { readSource } from '../project/files/read-source';
import { staleOutputs } from '../project/plan/compare';
import { judgeEarlierOutput } from '../project/plan/earlier-output';
import { generateProject } from '../project/plan/generate-project';
import { withoutRepeats } from '../project/plan/plan';
import type { FileChange } from '../project/plan/plan-types';
import { type Diagnostic, hasErrors, Refusal, warning } from '../syntax/diagnostic';
import type { PlannedRun } from './planning';

type OneOff = Pick<PlannedRun, 'root' | 'plan' | 'showPath'>;

function isTemplate(path: string): boolean {
  return /\.(elephant|ele)$/i.test(path);
}

function tablesIn(sql: string): number {
  return sql.split('\nCREATE TABLE ').length - 1;
}

function slashed(path: string): string {
  return path.replaceAll(sep, '/');
}

/** The templates, by paths from `root`: the project's folder if they lie below it, so headers name no other folders. */
function findInput(start: string, input: string, project: string): { root: string; templates: string[] } {
  const path = resolve(start, input);
  if (entersGitFolder(slashed(relative(start, path))))
    throw new Refusal(input, 'This leads into `.git` or `.github`.', 'Keep templates in another folder.');
  const stats = existsSync(path) && statSync(path);
  if (!stats)
    throw new Refusal(input, 'There is no such file or folder.', 'Name a template, or a folder that holds some.');
  const folder = stats.isDirectory() ? path : dirname(path);
  const names = stats.isDirectory() ? walk(new Disk(path), isTemplate) : [basename(path)].filter(isTemplate);
  if (names.length === 0)
    throw new Refusal(input, 'Found no template here.', 'Templates end in `.elephant` or `.ele`.');
  if (folder !== project && !folder.startsWith(project + sep)) return { root: folder, templates: names };
  return { root: project, templates: names.map((name) => joinPath(slashed(relative(project, folder)), name)) };
}

/** The nearest configuration at or above the starting folder, as for a plain `generate`. It is absent after an error. */
async function findSettings(
  { tree, directory }: WorkTree,
  diagnostics: Diagnostic[],
): Promise<{ folder: string; settings?: Config }> {
  for (let folder = directory; ; folder = folderOf(folder)) {
    const path = joinPath(folder, configFileName);
    const file = (await tree.read([path])).get(path);
    if (file) {
      const source = readSource(path, file, diagnostics);
      const parsed = source && parseConfig(source);
      diagnostics.push(...(parsed?.diagnostics ?? []));
      return { folder, settings: parsed?.config };
    }
    if (folder === '') return { folder: directory, settings: defaultConfig(directory) };
  }
}

/** A folder that the user typed may lie anywhere, but from the starting folder down no link is followed. */
function outputRoot(start: string, typed: string): { root: string; folder: string } {
  const path = resolve(start, typed);
  const fromStart = slashed(relative(start, path));
  if (entersGitFolder(fromStart))
    throw new Refusal(typed, 'This leads into `.git` or `.github`.', 'Choose another output folder.');
  return path.startsWith(start + sep) ? { root: start, folder: fromStart } : { root: path, folder: '' };
}

export async function planOneOff(
  workTree: WorkTree,
  start: string,
  input: string,
  outputFolder: string | undefined,
  allowDowngrade: boolean,
): Promise<OneOff> {
  const diagnostics: Diagnostic[] = [];
  const planIn = (root: string, changes: FileChange[], all: Diagnostic[]): OneOff => ({
    root,
    plan: { projects: [], changes: hasErrors(all) ? [] : changes, diagnostics: all },
    showPath: (path) => slashed(relative(start, resolve(root, path))),
  });
  const { folder, settings } = await findSettings(workTree, diagnostics);
  if (!settings) return planIn(workTree.root, [], diagnostics);
  const { root: inputRoot, templates } = findInput(start, input, resolve(workTree.root, folder));
  const typed = outputFolder === undefined ? undefined : outputRoot(start, outputFolder);
  const root = typed?.root ?? workTree.root;
  const config = { ...settings, output: typed ? outputUnder(typed.folder) : settings.output, diagram: undefined };
  const locations = typed ? undefined : outputLocations(folder, settings);
  const generation = await generateProject(
    { directory: '', config, templates },
    await diskTree(inputRoot).read(templates),
    { locations },
  );
  const files = await diskTree(root).read([...generation.outputs.keys()]);
  const compared = {
    project: { directory: folder, config },
    kinds: generation.kinds,
    changes: staleOutputs(generation.outputs, { files, diagnostics, allowDowngrade }),
  };
  const { changes } = compared;
  diagnostics.push(...((await judgeEarlierOutput(compared, { upgrade: true }))?.diagnostics ?? []));
  const fromRoot = (path: string): string => slashed(relative(root, resolve(inputRoot, path)));
  const inTemplates = generation.diagnostics.map((diagnostic) => ({
    ...diagnostic,
    path: diagnostic.path && fromRoot(diagnostic.path),
  }));
  const replaced = changes.find(({ path, kind }) => kind === 'changed' && path === schemaPath(config));
  if (replaced && !typed && tablesIn(replaced.after) < tablesIn(replaced.before)) {
    diagnostics.push(
      warning(
        replaced.path,
        'This file loses tables, as a one-off knows only the templates that it is given.',
        'Run `generate` without a path for the whole project, or give the one-off an output folder.',
      ),
    );
  }
  return planIn(root, changes, withoutRepeats([...inTemplates, ...diagnostics]));
}
