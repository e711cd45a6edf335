// The one warning about all that the engine could not run.
import { spanOf } from '../../migrations/steps/statement-places';
import { sentence } from '../../queries/faults/wording';
import { type Diagnostic, warning } from '../../syntax/diagnostic';
import type { Source, Span } from '../../syntax/source';
import { type ReplayFault, stoppedCode, uncertainCode } from '../../verify/replay/history-replay';
import { subjectOf } from '../../verify/replay/sql-names';
import { counted } from '../report';

export function spanOfFault(file: Source, { start, sql, offset = 0 }: ReplayFault): Span {
  return spanOf(file, { start: start + offset, sql, words: '' });
}

export function listed(items: readonly string[], most: number): string {
  const more = items.length > most ? ` and ${items.length - most} more` : '';
  return `${items.slice(0, most).join(', ')}${more}`;
}

function subjectsOf(faults: readonly ReplayFault[]): string[] {
  const subjects = faults.flatMap(({ sql }) => {
    const { word, schema, name } = subjectOf(sql) ?? {};
    return name ? `${/^alter/i.test(sql) ? 'a change of ' : ''}${word} ${schema ? `${schema}.` : ''}${name}` : [];
  });
  return [...new Set(subjects)];
}

/** `unloaded` are the statements of schema.sql. `place` gives none for a file that is not written yet. */
export function unverifiedWarning(
  faults: readonly ReplayFault[],
  place: (fault: ReplayFault) => Span | undefined,
  unloaded: readonly ReplayFault[] = [],
): Diagnostic[] {
  const all = [...faults, ...unloaded];
  const [first] = all;
  if (!first) return [];
  const reasons = new Set(
    all.filter((each) => each === first || !each.follows).map(({ message }) => message.replace(/\.$/, '')),
  );
  const subjects = subjectsOf(all);
  const stop = all.some(({ code }) => code === stoppedCode);
  const count = faults.length > 0 ? `${counted(faults.length, 'statement')} of the migrations` : 'all of schema.sql';
  const named =
    subjects.length > 0
      ? `${listed(subjects, 8)}, and whatever needs ${subjects.length > 1 ? 'them' : 'it'}`
      : undefined;
  const verb = all.every(({ code }) => code === uncertainCode) ? 'cannot be sure of' : 'could not run';
  const widest = faults.find(({ hidesAll }) => hidesAll);
  const part = named ?? `what ${all.length > 1 ? 'they do' : 'it does'}`;
  const what = stop ? 'the migrations' : widest ? 'the whole schema, since this statement may change any of it' : part;
  return [
    warning(
      faults.length > 0 ? place(widest ?? first) : undefined,
      sentence(`the embedded PostgreSQL ${verb} ${count} (${listed([...reasons], 3)})`, `Not verified: ${what}.`),
      'That is no fault if a server runs this. For what is made elsewhere, describe it in a file that `stubs` in lazy-elephant.json names.',
    ),
  ];
}
