// A migration may change the search path or time zone of its database or role. The files before it ran without that, and
// so did the later ones of the same run. Nothing records where that run ended.
import { splitStatements } from '../../migrations/statements';
import type { ReplayFile, Settings } from './history-replay';

const changesDefault =
  /\balter\s+(?:database|role|user)\b[^;]*?\bset\s+"?(search_path|timezone|time\s+zone|datestyle)\b/gi;

/** The other ways in which the files may have run. `builtIn` is what a session has where nobody has set anything. */
export function withEarlierSettings(files: readonly ReplayFile[], builtIn: Settings): ReplayFile[][] {
  const firstChanges = new Map<string, number>();
  files.forEach(({ text, origin }, at) => {
    for (const { sql } of origin === 'generated' ? [] : splitStatements(text)) {
      for (const [, words = ''] of sql.matchAll(changesDefault)) {
        const name = words.toLowerCase().replace(/\s+/, '');
        if (!firstChanges.has(name)) firstChanges.set(name, at);
      }
    }
  });
  if (firstChanges.size === 0) return [];
  return [0, files.length].map((further) =>
    files.map((file, at) => {
      const isEarlier = (name: string): boolean => at <= (firstChanges.get(name) ?? Number.NEGATIVE_INFINITY) + further;
      return { ...file, settings: Object.fromEntries(Object.entries(builtIn).filter(([name]) => isEarlier(name))) };
    }),
  );
}
