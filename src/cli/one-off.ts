// `generate <file-or-folder> [output-folder]`: no migrations, no diagram, and nothing deleted.
import { statSync } from 'node:fs';
import { basename, dirname, relative, resolve, sep } from 'node:path';
import { openWorkTree } from '../git/work-tree';
import { staleOutputs } from '../project/compare';
import { type Config, defaultConfig, outputUnder } from '../project/config';
import { parseConfig } from '../project/config-file';
import { Disk, diskTree } from '../project/disk-tree';
import { configFileName, type FileTree } from '../project/file-tree';
import { outputLocations } from '../project/locations';
import { readSource } from '../project/obstacles';
import { entersGitFolder, joinPath } from '../project/paths';
import { generateProject, withoutRepeats } from '../project/plan';
import { walk } from '../project/walk';
import { type Diagnostic, hasErrors, Refusal } from '../syntax/diagnostic';
import type { PlannedRun } from './planning';

function isTemplate(path: string): boolean {
  return /\.(elephant|ele)$/i.test(path);
}

function slashed(path: string): string {
  return path.replaceAll(sep, '/');
}

/** The templates, by paths from `root`: the starting folder if they lie below it, so headers name no other folders. */
function findInput(start: string, input: string): { root: string; templates: string[] } {
  const path = resolve(start, input);
  const stats = statSync(path, { throwIfNoEntry: false });
  if (!stats)
    throw new Refusal(input, 'There is no such file or folder.', 'Name a template, or a folder that holds some.');
  const folder = stats.isDirectory() ? path : dirname(path);
  const names = stats.isDirectory() ? walk(new Disk(path), isTemplate) : [basename(path)].filter(isTemplate);
  if (names.length === 0)
    throw new Refusal(input, 'Found no template here.', 'Templates end in `.elephant` or `.ele`.');
  if (folder !== start && !folder.startsWith(start + sep)) return { root: folder, templates: names };
  return { root: start, templates: names.map((name) => joinPath(slashed(relative(start, folder)), name)) };
}

async function settingsIn(tree: FileTree, directory: string): Promise<Config> {
  const path = joinPath(directory, configFileName);
  const faults: Diagnostic[] = [];
  const source = readSource(path, (await tree.read([path])).get(path), faults);
  const parsed = source && parseConfig(source);
  const [fault] = parsed?.diagnostics ?? faults;
  if (fault) throw new Refusal(fault.span ?? fault.path, fault.message, fault.hint);
  return parsed?.config ?? defaultConfig(directory);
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
  start: string,
  input: string,
  outputFolder: string | undefined,
): Promise<Pick<PlannedRun, 'root' | 'plan' | 'showPath'>> {
  const { root: inputRoot, templates } = findInput(start, input);
  const workTree = await openWorkTree(start);
  const diagnostics: Diagnostic[] = [];
  const settings = await settingsIn(workTree.tree, workTree.directory);
  const typed = outputFolder === undefined ? undefined : outputRoot(start, outputFolder);
  const root = typed?.root ?? workTree.root;
  const config = { ...settings, output: typed ? outputUnder(typed.folder) : settings.output, diagram: undefined };
  const locations = typed ? undefined : outputLocations(workTree.directory, settings);
  const generation = await generateProject(
    { directory: '', config, templates },
    await diskTree(inputRoot).read(templates),
    locations,
  );
  const changes = staleOutputs(
    generation.outputs,
    await diskTree(root).read([...generation.outputs.keys()]),
    diagnostics,
  );
  const fromRoot = (path: string): string => slashed(relative(root, resolve(inputRoot, path)));
  const inTemplates = generation.diagnostics.map((diagnostic) => ({
    ...diagnostic,
    path: diagnostic.path && fromRoot(diagnostic.path),
  }));
  const all = withoutRepeats([...inTemplates, ...diagnostics]);
  return {
    root,
    plan: { projects: [], changes: hasErrors(all) ? [] : changes, diagnostics: all },
    showPath: (path) => slashed(relative(start, resolve(root, path))),
  };
}
