// Names the properties of a result. Columns of one name are told apart by their tables.
import { shown } from '../../schema/resolution';
import { type Diagnostic, error } from '../../syntax/diagnostic';
import type { Span } from '../../syntax/source';

export interface Nameable {
  /** As SQL calls it. */
  readonly written: string;
  /** From the plainest to the most telling. */
  readonly candidates: readonly [string, ...(string | undefined)[]];
  readonly span: Span;
}

function repeated(names: readonly string[]): Set<string> {
  const seen = new Set<string>();
  return new Set(names.filter((name) => seen.has(name) || !seen.add(name)));
}

/** One name for each. Those that nothing tells apart are reported. */
export function distinctNames(members: readonly Nameable[], diagnostics: Diagnostic[]): string[] {
  let names = members.map(({ candidates }) => candidates[0]);
  const rounds = Math.max(0, ...members.map(({ candidates }) => candidates.length));
  // In `post.id, comment.id, comment.post_id`, the last one keeps PostId.
  const shared = repeated(names);
  const renamable = members.map(({ candidates }) => (shared.has(candidates[0]) ? candidates : []));
  for (let round = 1; round < rounds; round++) {
    const clashing = repeated(names);
    names = names.map((name, at) => (clashing.has(name) ? (renamable[at]?.[round] ?? name) : name));
  }
  for (const name of repeated(names)) {
    const [first, second] = members.filter((_, at) => names[at] === name);
    if (!first || !second) continue;
    const both = first.written === second.written ? `Two result columns are called ${shown(first.written)}, and` : '';
    const message = `${both || `${shown(first.written)} and ${shown(second.written)}`} would both be the property ${name}.`;
    diagnostics.push(error(second.span, message, 'Give one of them another name with `AS`.'));
  }
  return names;
}
