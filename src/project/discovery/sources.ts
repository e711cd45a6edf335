// What the `sources`, `queries` and `stubs` of a configuration cover. Patterns and paths start at the repository root.
import { isInside, joinPath } from '../files/paths';

type Matcher = (path: string) => boolean;

/** The path that a pattern without wildcards spells. Those in the project's own folder name come escaped. */
export function plainPath(pattern: string): string | undefined {
  return /[!"()*+?@[\]{|}]/.test(pattern.replace(/\\./g, '')) ? undefined : pattern.replace(/\\(.)/g, '$1');
}

/** A pattern also covers all that is below its matches. What `init` writes needs no library, which takes time to load. */
export async function matcherFor(pattern: string): Promise<Matcher> {
  const plain = plainPath(pattern);
  if (plain !== undefined) return (path) => isInside(path, plain);
  const prefix = /(^|\/)\*\.elephant$/.test(pattern) ? plainPath(pattern.slice(0, -'*.elephant'.length)) : undefined;
  if (prefix !== undefined)
    return (path) => path.startsWith(prefix) && /^[^/]*\.elephant(\/|$)/.test(path.slice(prefix.length));
  const { default: picomatch } = await import('picomatch');
  const isMatch = picomatch([pattern, joinPath(pattern, '**')], { dot: true, nonegate: true, windows: false });
  return (path) => isMatch(path);
}

export interface Selection {
  readonly chosen: string[];
  /** The patterns that include nothing. */
  readonly unmatched: string[];
}

/** Exclusions alone start from everything in the project's `directory`, and an empty list covers nothing. */
export async function selectFiles(
  paths: readonly string[],
  sources: readonly string[],
  directory: string,
): Promise<Selection> {
  const included = sources.filter((pattern) => !pattern.startsWith('!'));
  const chosen = new Set(
    included.length === 0 && sources.length > 0 ? paths.filter((path) => isInside(path, directory)) : [],
  );
  const unmatched: string[] = [];
  for (const pattern of included) {
    const found = paths.filter(await matcherFor(pattern));
    for (const path of found) chosen.add(path);
    if (found.length === 0) unmatched.push(pattern);
  }
  for (const pattern of sources.filter((source) => source.startsWith('!')))
    for (const path of paths.filter(await matcherFor(pattern.slice(1)))) chosen.delete(path);
  return { chosen: paths.filter((path) => chosen.has(path)), unmatched };
}
