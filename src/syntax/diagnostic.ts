import { distance } from 'fastest-levenshtein';
import type { Span } from './source';

export interface Diagnostic {
  /** A notice is about no fault. */
  readonly severity: 'error' | 'warning' | 'notice';
  /** The cause. */
  readonly message: string;
  /** The remedy. */
  readonly hint: string;
  /** The file, unless the fault belongs to the whole run. */
  readonly path?: string;
  readonly span?: Span;
  /** A sure fix: the text that belongs in place of `span`. */
  readonly replacement?: string;
  /** The declaration whose edit brought the fault about, when that is in another file. */
  readonly cause?: Span;
}

/** A span, the path of a whole file, or nothing. */
export type Place = Span | string | undefined;

function at(place: Place): Pick<Diagnostic, 'path' | 'span'> {
  if (place === undefined) return {};
  return typeof place === 'string' ? { path: place } : { path: place.source.path, span: place };
}

export function error(place: Place, message: string, hint: string): Diagnostic {
  return { severity: 'error', message, hint, ...at(place) };
}

export function warning(place: Place, message: string, hint: string): Diagnostic {
  return { severity: 'warning', message, hint, ...at(place) };
}

export function notice(place: Place, message: string, hint: string): Diagnostic {
  return { severity: 'notice', message, hint, ...at(place) };
}

export function noticesAmong<Item extends Pick<Diagnostic, 'severity'>>(diagnostics: readonly Item[]): Item[] {
  return diagnostics.filter(({ severity }) => severity === 'notice');
}

export function errorsAmong(diagnostics: readonly Diagnostic[]): Diagnostic[] {
  return diagnostics.filter(({ severity }) => severity === 'error');
}

export function hasErrors(diagnostics: readonly Diagnostic[]): boolean {
  return diagnostics.some((diagnostic) => diagnostic.severity === 'error');
}

/** The candidate that `word` is most likely a typo of; `sure` when no other comes as close. */
export function closest(word: string, candidates: Iterable<string>): { word: string; sure: boolean } | undefined {
  const wanted = word.toLowerCase();
  const letters = [...wanted].sort().join('');
  let best: { word: string; sure: boolean } | undefined;
  let bestDistance = wanted.length > 4 ? 3 : 2;
  for (const candidate of candidates) {
    if (Math.abs(candidate.length - wanted.length) > 2) continue;
    const lower = candidate.toLowerCase();
    let gap = distance(wanted, lower);
    // Two swapped letters are one slip of the fingers.
    if (gap === 2 && [...lower].sort().join('') === letters) gap = 1;
    if (gap < bestDistance) {
      best = { word: candidate, sure: gap <= 1 && wanted.length > 2 };
      bestDistance = gap;
    } else if (best && gap === bestDistance && candidate !== best.word) best.sure = false;
  }
  return best;
}

/** An error for a word that is none of `candidates`; `otherwise` is the hint when none is close. */
export function unknownWord(
  word: { readonly text: string; readonly span: Span },
  message: string,
  candidates: Iterable<string>,
  otherwise: string,
): Diagnostic {
  const match = closest(word.text, candidates);
  if (!match) return error(word.span, message, otherwise);
  const diagnostic = error(word.span, message, `Did you mean \`${match.word}\`?`);
  return match.sure ? { ...diagnostic, replacement: match.word } : diagnostic;
}

export function messageOf(thrown: unknown): string {
  return thrown instanceof Error ? thrown.message : String(thrown);
}

/** Ends a run that cannot go on. Front ends report its diagnostic, never a stack trace. */
export class Refusal extends Error {
  readonly diagnostic: Diagnostic;

  constructor(place: Place, message: string, hint: string) {
    super(message);
    this.diagnostic = error(place, message, hint);
  }
}
