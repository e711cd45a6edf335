// Finds a generated file's guards that a mark, added by hand, would put into different transactions. The first would
// commit a table without its triggers or its forced row security, and a failure would leave it so.
import type { Statement } from '../statements';

/** The setting in which this guard notes what a later one must put back. */
function noteOf({ sql, words }: Statement): string | undefined {
  return words === 'do' ? /set_config\(('lazy_elephant\.\w+')/.exec(sql)?.[1] : undefined;
}

/** `steps` are the statements of each transaction. */
export function splitGuards(
  steps: readonly (readonly Statement[])[],
): [opening: Statement, closing: Statement] | undefined {
  const open = new Map<string, { opening: Statement; step: readonly Statement[] }>();
  for (const step of steps) {
    for (const statement of step) {
      const note = noteOf(statement);
      if (note && !open.has(note)) open.set(note, { opening: statement, step });
      for (const [name, first] of open) {
        if (name === note || !statement.sql.includes(`current_setting(${name}`)) continue;
        if (first.step !== step) return [first.opening, statement];
        open.delete(name);
      }
    }
  }
  return undefined;
}
