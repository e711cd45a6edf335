// A template outside every configured project is often a fixture or an example, which its owner wants left out.
import { type Diagnostic, warning } from '../../syntax/diagnostic';
import { configFileName, schemaFileName } from '../files/file-tree';
import { nameOf } from '../files/paths';
import type { ProjectResult } from '../plan/plan-types';

export const howToLeaveOut = `put a ${configFileName} with \`{ "sources": [] }\` in a folder above it, such as the repository's root, and move any pinned hook to this release`;

/** Tells how to leave such a template out, with its first error. */
export function withStrayAdvice(diagnostics: readonly Diagnostic[], strays: readonly string[]): Diagnostic[] {
  const waiting = new Set(strays);
  return diagnostics.map((diagnostic) => {
    const { severity, path, hint } = diagnostic;
    if (severity !== 'error' || path === undefined || !waiting.delete(path)) return diagnostic;
    return { ...diagnostic, hint: `${hint} No configuration covers this template. To leave it out, ${howToLeaveOut}.` };
  });
}

/** Warns before such templates get their first output, which fix mode would otherwise push without a word. */
export function newStrayWarning([first]: readonly string[], results: readonly ProjectResult[]): Diagnostic[] {
  const own = results.find(({ plan }) => first !== undefined && plan?.templates.includes(first));
  if (!own?.writes.some(({ kind, path }) => kind === 'missing' && nameOf(path) === schemaFileName)) return [];
  const message =
    'No configuration covers this template, so it starts a project of its own, with the default settings.';
  return [warning(first, message, `To leave it out, ${howToLeaveOut}.`)];
}
