// A template outside every configured project is often a fixture or an example, which its owner wants left out.
import type { Diagnostic } from '../../syntax/diagnostic';
import { configFileName } from '../files/file-tree';

export const howToLeaveOut = `put a ${configFileName} with \`{ "sources": [] }\` in a folder above it, such as the repository's root`;

/** Tells how to leave such a template out, with its first error. */
export function withStrayAdvice(diagnostics: readonly Diagnostic[], strays: readonly string[]): Diagnostic[] {
  const waiting = new Set(strays);
  return diagnostics.map((diagnostic) => {
    const { severity, path, hint } = diagnostic;
    if (severity !== 'error' || path === undefined || !waiting.delete(path)) return diagnostic;
    return { ...diagnostic, hint: `${hint} No configuration covers this template. To leave it out, ${howToLeaveOut}.` };
  });
}
