// Names the C# file of each query file.
import type { Source } from '../syntax/source';
import { freeName, propertyName } from './names';

function stemOf(path: string, folders: number): string {
  const parts = path.replace(/\.sql$/, '').split('/');
  return propertyName(parts.slice(-1 - folders).join('_')) ?? 'Sql';
}

/** `posts.sql` gives `Posts`. Files of one name take in their folders, as in `AdminPosts`. Case tells none apart. */
export function fileStems(sources: readonly Source[]): string[] {
  let stems = sources.map(({ path }) => stemOf(path, 0));
  const deepest = Math.max(0, ...sources.map(({ path }) => path.split('/').length));
  for (let folders = 1; folders < deepest; folders++) {
    const counts = new Map<string, number>();
    for (const stem of stems) counts.set(stem.toLowerCase(), (counts.get(stem.toLowerCase()) ?? 0) + 1);
    stems = stems.map((stem, at) =>
      counts.get(stem.toLowerCase()) === 1 ? stem : stemOf(sources[at]?.path ?? '', folders),
    );
  }
  const taken = new Set<string>();
  return stems.map((stem) => {
    const free = freeName(stem, (candidate) => taken.has(candidate.toLowerCase()));
    taken.add(free.toLowerCase());
    return free;
  });
}
