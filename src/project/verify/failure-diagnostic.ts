// Words a migration that would fail on a server, with the way out that fits who wrote it.
import { sentence } from '../../queries/faults/wording';
import { type Diagnostic, error, warning } from '../../syntax/diagnostic';
import { locate } from '../../syntax/source';
import type { ReplayFault, ReplayFile } from '../../verify/replay/history-replay';
import { duplicateCodes, isObstacle } from '../../verify/replay/real-failures';
import { missingName } from '../../verify/replay/sql-names';
import { lastTouch, type Touch } from './last-touch';
import { trustMark } from './replay-files';
import { spanOfFault } from './unverified-warning';

/** The hand-written statement that made what is in the way, or took away what is needed. */
function culpritOf(fault: ReplayFault, touches: readonly Touch[]): Touch | undefined {
  const { message, detail = '', code } = fault;
  const [, blocker] =
    /^(?:rule _RETURN on )?(?:materialized view|\w+) (?:\S+?\.)?("(?:[^"]|"")+"|[^\s(]+)/.exec(detail) ?? [];
  if (isObstacle(fault) && blocker) return lastTouch(touches, [blocker.replace(/^"|"$/g, '')], /^(create|alter)\b/);
  const quoted = [...message.matchAll(/"(.+?)"/g)].map(([, name = '']) => name.replace(/^.*\./, ''));
  if (duplicateCodes.includes(code) || missingName(message))
    return quoted.length > 0 ? lastTouch(touches, quoted) : undefined;
  return undefined;
}

function remedyForPlanned(fault: ReplayFault, isWritten: boolean): string {
  const edit = isWritten ? 'edit the migration' : 'run `generate`, which writes the migration, and edit it';
  if (isObstacle(fault)) {
    const again = isWritten ? ' and run `generate --replan`' : '';
    return `Move what is in the way into an \`objects\` folder${again}, so that it is dropped and restored for you. Or ${edit}: drop it above this statement, and create it again below.`;
  }
  const own = fault.code === 'P0001' && fault.hint ? `${fault.hint} To do so, ` : 'To fit what was written by hand, ';
  return `${own}${edit}${fault.code === 'P0001' ? '' : ': change or remove this statement'}.`;
}

export interface FailureContext {
  readonly file: ReplayFile;
  /** Those of the files that run before it. */
  readonly touches: readonly Touch[];
  /** `writing` is a new migration that this run writes although it fails, so that it can be edited. */
  readonly state: 'existing' | 'planned' | 'writing';
}

export function failureDiagnostic(fault: ReplayFault, { file, touches, state }: FailureContext): Diagnostic {
  const culprit = file.origin === 'hand-written' ? undefined : culpritOf(fault, touches);
  const detail = fault.detail && sentence(fault.detail.replace(/rule _RETURN on /g, '').replaceAll('\n', '; '));
  const cause = (subject: string): string => sentence(`${subject}: ${fault.message}`, detail);
  const origin = culprit ? ` See ${culprit.file.name}:${locate(culprit.span).line}.` : '';
  if (state === 'planned') {
    const [statement = ''] = fault.sql.split('\n');
    const at = /^do\b/i.test(statement) ? '' : ` at \`${statement.slice(0, 200)}\``;
    return error(culprit?.span, cause(`the next migration would fail${at}`), remedyForPlanned(fault, false));
  }
  const place = spanOfFault(file, fault);
  if (state === 'writing') {
    const hint = `${remedyForPlanned(fault, true)} Until then \`check\` fails.`;
    return warning(place, cause('the new migration is written, but it would fail') + origin, hint);
  }
  const mend =
    file.origin === 'generated' || culprit
      ? remedyForPlanned(fault, true)
      : `${fault.hint ? `${fault.hint} ` : ''}Mend the file.`;
  const merged = `If your databases have had it as it is, put the line \`${trustMark} ${file.name}\` into a new migration.`;
  return error(place, cause('this migration would fail') + origin, `${mend} ${merged}`);
}
