// The comment by which a generated migration says that it holds its own guards, so that `apply` adds none.

export const guardedMark = '-- lazy-elephant: guarded';

export function hasOwnGuards(text: string): boolean {
  return /^[ \t]*--\s*lazy-elephant:\s*guarded\b/im.test(text);
}
