// Finds git on PATH. Left to itself, Windows looks in the project's folder first, and so does any system when PATH has
// an empty or relative entry. A repository could then bring a `git` of its own.
import { accessSync, constants, statSync } from 'node:fs';
import { delimiter, isAbsolute, join } from 'node:path';

const isWindows = process.platform === 'win32';
/** By the value of PATH. */
const found = new Map<string, string | undefined>();

function isProgram(path: string): boolean {
  try {
    if (!statSync(path, { throwIfNoEntry: false })?.isFile()) return false;
    accessSync(path, constants.X_OK);
    return true;
  } catch {
    return false;
  }
}

function search(searchPath: string): string | undefined {
  // Windows allows quotes around an entry, which may then hold a semicolon.
  const folders = isWindows
    ? (searchPath.match(/(?:"[^"]*"|[^;])+/g) ?? []).map((entry) => entry.replaceAll('"', ''))
    : searchPath.split(delimiter);
  return folders
    .filter((folder) => isAbsolute(folder))
    .map((folder) => join(folder, isWindows ? 'git.exe' : 'git'))
    .find(isProgram);
}

/** The absolute path of the first git in an absolute folder of PATH. */
export function findGit(variables: Readonly<Record<string, string | undefined>>): string | undefined {
  const name = isWindows ? Object.keys(variables).find((key) => key.toUpperCase() === 'PATH') : undefined;
  // Without PATH, Unix looks in these.
  const searchPath = variables[name ?? 'PATH'] ?? (isWindows ? '' : '/usr/bin:/bin');
  if (!found.has(searchPath)) found.set(searchPath, search(searchPath));
  return found.get(searchPath);
}
