// Our files in a folder that differs only in case from the configured one. A commit from Windows or macOS puts them
// there when that folder came first, and writing them again would double every class and migration.
import { looksLikeRecord } from '../../migrations/record';
import { type Diagnostic, error } from '../../syntax/diagnostic';
import { outputFolders } from '../config/config';
import { decodeText } from '../files/decode';
import type { FileTree } from '../files/file-tree';
import { folderOf, joinPath, nameOf } from '../files/paths';
import { otherSpellingError } from '../files/read-source';
import { firstDifference, folded } from '../files/spelling';
import { migrationFolders } from '../migrations/migration-paths';
import { readHeader } from '../plan/header';
import type { FileChange, Plan } from '../plan/plan-types';
import { shellWord } from '../report';

/** For a tree that has both folders. A record takes its migration along. */
function strayFileError(path: string, folder: string): Diagnostic {
  const target = joinPath(folder, nameOf(path));
  const scriptOf = (record: string): string => record.replace(/meta\/([^/]*)\.json$/i, '$1.sql');
  const moves = [[path, target], ...(path.endsWith('.json') ? [[scriptOf(path), scriptOf(target)]] : [])];
  const commands = moves.map((move) => `\`git mv ${move.map(shellWord).join(' ')}\``);
  return error(
    path,
    `This file belongs in \`${folder}\`. On Windows and macOS, git mixes up folders that differ only in case.`,
    `In the repository's root, run ${commands.join(' and ')}; or delete it, if it is a second copy. ` +
      'Another name for the folder in lazy-elephant.json ends this for good.',
  );
}

export async function misplacedFileErrors(
  tree: FileTree,
  projects: Plan['projects'],
  changes: readonly FileChange[],
): Promise<Diagnostic[]> {
  const inUse = new Set(
    projects.flatMap(({ config }) => [...outputFolders(config.output), ...migrationFolders(config)]),
  );
  const growing = new Set(changes.filter(({ kind }) => kind === 'missing').map(({ path }) => folderOf(path)));
  const twins = [...growing].flatMap((folder) =>
    (tree.spellingsOf?.(folder) ?? []).filter((twin) => twin !== folder && !inUse.has(twin)),
  );
  if (twins.length === 0) return [];
  const removed = new Set(changes.filter(({ kind }) => kind === 'orphaned').map(({ path }) => path));
  const candidates = (await tree.listFolders(twins)).filter(
    (path) => /\.(cs|sql|json)$/.test(path) && !removed.has(path),
  );
  const wanted = new Map([...growing].map((folder) => [folded(folder), folder]));
  const errors = new Map<string, Diagnostic>();
  for (const [path, file] of await tree.read(candidates)) {
    const text = file.kind === 'file' ? decodeText(file.bytes) : '';
    if (!(path.endsWith('.json') ? looksLikeRecord(text) : readHeader(text))) continue;
    const folder = wanted.get(folded(folderOf(path))) ?? '';
    const [found, configured] = firstDifference(folderOf(path), folder);
    if (tree.spellingsOf?.(configured).includes(configured)) errors.set(path, strayFileError(path, folder));
    else errors.set(found, otherSpellingError(found, configured));
  }
  return [...errors.values()];
}
