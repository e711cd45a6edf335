// On a disk that ignores case, `git add` keeps the spelling that git knows. So the files on disk may be right while
// every commit, and with it every checkout on Linux, is wrong.
import { outputFolders } from '../../project/config/config';
import { decodeText } from '../../project/files/decode';
import type { FileTree } from '../../project/files/file-tree';
import { folderOf } from '../../project/files/paths';
import { folderRenameCommand } from '../../project/files/read-source';
import { firstDifference, folded } from '../../project/files/spelling';
import { historyPaths, migrationFolders } from '../../project/migrations/migration-paths';
import { readHeader } from '../../project/plan/header';
import type { FileChange, Plan } from '../../project/plan/plan-types';
import { shellWord } from '../../project/report';
import { type Diagnostic, hasErrors, warning } from '../../syntax/diagnostic';
import type { StoredTree } from './stored-tree';

function misspellingWarning(tracked: string, path: string, { listing }: StoredTree): Diagnostic {
  const [oldFolder, newFolder] = firstDifference(tracked, path);
  const isWholeFolder = newFolder !== path && !listing.hasFolder(newFolder);
  const [from, to] = isWholeFolder ? [oldFolder, newFolder] : [tracked, path];
  const fileCommand = listing.find(to)
    ? `git rm --cached --force ${shellWord(from)}`
    : `git mv --force ${shellWord(from)} ${shellWord(to)}`;
  return warning(
    to,
    `Git has this as \`${from}\`, and \`git add\` does not record a change of case.`,
    `In the repository's root, run ${isWholeFolder ? folderRenameCommand(from, to) : `\`${fileCommand}\``}.`,
  );
}

/** Warns of each of our files that git spells otherwise. Once it is staged like that it is stale, as on Linux. */
export async function withIndexSpelling(plan: Plan, tree: FileTree, index: StoredTree): Promise<Plan> {
  if (hasErrors(plan.diagnostics)) return plan;
  const configs = plan.projects.map(({ config }) => config);
  const folders = [
    ...new Set(configs.flatMap((config) => [...outputFolders(config.output), ...migrationFolders(config)])),
  ];
  const diagrams = configs.flatMap(({ diagram }) => diagram ?? []);
  const written = plan.changes.filter(({ kind }) => kind !== 'orphaned').map(({ path }) => path);
  const present = [...(await tree.listFolders(folders)), ...diagrams, ...written];
  const wanted = new Map(present.map((path) => [folded(path), path]));
  const trackedFolders = new Set([...folders, ...diagrams.map(folderOf)].flatMap((each) => index.spellingsOf(each)));
  const misspelled = [...trackedFolders]
    .flatMap((folder) => index.listing.childrenOf(folder))
    .map(({ path: tracked }) => ({ tracked, path: wanted.get(folded(tracked)) ?? tracked }))
    .filter(({ tracked, path }) => tracked !== path);
  if (misspelled.length === 0) return plan;

  const history = new Set(configs.flatMap((config) => historyPaths(config, present)));
  const planned = new Set(plan.changes.map(({ path }) => folded(path)));
  const files = await tree.read(misspelled.map(({ path }) => path));
  const warnings = new Map<string, Diagnostic>();
  const removals: FileChange[] = [];
  const writes = new Map<string, FileChange>();
  for (const { tracked, path } of misspelled) {
    const file = files.get(path);
    const text = file?.kind === 'file' ? decodeText(file.bytes) : '';
    const isOutput = !history.has(path) && readHeader(text) !== undefined;
    if (!isOutput && !history.has(path) && !planned.has(folded(path))) continue;
    const diagnostic = misspellingWarning(tracked, path, index);
    warnings.set(diagnostic.message, diagnostic);
    if (!isOutput || planned.has(folded(path)) || !(index.holds(tracked, text) || index.listing.find(path))) continue;
    removals.push({ path: tracked, kind: 'orphaned', role: 'output', before: text, after: '' });
    writes.set(path, { path, kind: 'missing', role: 'output', before: '', after: text });
  }
  return {
    ...plan,
    changes: [...removals, ...plan.changes, ...writes.values()],
    diagnostics: [...plan.diagnostics, ...warnings.values()],
  };
}
