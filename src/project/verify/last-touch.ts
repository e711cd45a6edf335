// Finds the statement that a person last wrote about an object, which is where to look for a difference.
import { splitStatements } from '../../migrations/statements';
import { spanOf } from '../../migrations/steps/statement-places';
import type { Span } from '../../syntax/source';
import type { ReplayFile } from '../../verify/replay/history-replay';
import { namesIn } from '../../verify/replay/sql-names';

export interface Touch {
  readonly file: ReplayFile;
  readonly span: Span;
  readonly words: string;
  readonly names: ReadonlySet<string>;
}

/** The statements of the hand-written and edited files that are not about rows, in order. */
export function touchesIn(files: readonly ReplayFile[]): Touch[] {
  return files
    .filter(({ origin }) => origin !== 'generated')
    .flatMap((file) =>
      splitStatements(file.text)
        .filter(({ words }) => !/^(insert|update|delete|merge|copy)\b/.test(words))
        .map((each) => ({ file, span: spanOf(file, each), words: each.words, names: namesIn(each.sql) })),
    );
}

export function lastTouch(touches: readonly Touch[], names: readonly string[], words = /^/): Touch | undefined {
  return touches.findLast((touch) => words.test(touch.words) && names.every((name) => touch.names.has(name)));
}
