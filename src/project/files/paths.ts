// Paths here start at the repository root and use `/`. The root itself is ''.
import { posix } from 'node:path';
import { isPrintableAscii } from '../../schema/names/casing';

export function joinPath(folder: string, name: string): string {
  return folder === '' ? name : `${folder}/${name}`;
}

export function folderOf(path: string): string {
  return path.slice(0, Math.max(0, path.lastIndexOf('/')));
}

export function nameOf(path: string): string {
  return path.slice(path.lastIndexOf('/') + 1);
}

/** Also true for the folder itself. */
export function isInside(path: string, folder: string): boolean {
  return folder === '' || path === folder || path.startsWith(`${folder}/`);
}

export function relativePath(folder: string, path: string): string {
  if (folder === '') return path || '.';
  return path.startsWith(`${folder}/`)
    ? path.slice(folder.length + 1)
    : posix.relative(`/${folder}`, `/${path}`) || '.';
}

/** `.git` or `.github`, in any spelling that Windows or macOS takes for them. */
export function entersGitFolder(path: string): boolean {
  const visible = isPrintableAscii(path) ? path : path.replace(/\p{Cf}/gu, '');
  return /(^|\/)(\.git(hub)?|git(hub)?~\d)[. ]*(\/|$)/i.test(visible);
}

/** Where `written` leads from `folder`, or why we will not go there. */
export function resolveInside(folder: string, written: string): { path: string } | { fault: string } {
  const slashed = written.replaceAll('\\', '/');
  if (/^(\/|[a-z]:)/i.test(slashed)) return { fault: 'is an absolute path' };
  if (slashed.includes(':') || (!isPrintableAscii(slashed) && /\p{Cc}/u.test(slashed)))
    return { fault: 'holds a character that not every file system allows' };
  const path = posix.join(folder, slashed).replace(/\/$/, '').replace(/^\.$/, '');
  if (isInside(path, '..')) return { fault: 'leads out of the repository' };
  return entersGitFolder(path) ? { fault: 'leads into `.git` or `.github`' } : { path };
}

/** True below a folder that holds copies or other people's files, never a project's own templates. */
export function isSkipped(path: string): boolean {
  return /(^|\/)(node_modules|bin|obj)\//.test(path) || entersGitFolder(path);
}
