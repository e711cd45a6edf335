// From planned steps to a migration's SQL, its record and the words of its file name.
import { snakeCase } from '../schema/names/casing';
import { noTransactionMark } from './no-transaction';
import { partMark } from './parts';
import { withLockMarks } from './planner/locks/lock-marks';
import type { Step } from './planner/migration-builder';
import type { Part } from './planner/online/online-parts';
import { formatRecord } from './record';
import { withChecksum } from './untouched/checksum';

function stepText({ sql, hazards = [] }: Step): string {
  // A label may hold a line end, which would close the comment.
  const marks = hazards.map(({ kind, message }) => `-- ${kind.toUpperCase()}: ${message.replace(/\p{Cc}/gu, ' ')}`);
  return [...marks, ...sql].join('\n');
}

/** Single lines stand together, and longer steps apart. There is no header: the file is the user's from now on. */
function migrationSql(steps: readonly Step[]): string {
  const texts = steps.map(stepText).filter(Boolean);
  if (texts.length === 0) return '-- Only names that C# knows have changed. The database stays as it is.\n';
  const isApart = (index: number): boolean => !!texts[index + 1] && `${texts[index]}${texts[index + 1]}`.includes('\n');
  return texts.map((text, index) => (isApart(index) ? `${text}\n\n` : `${text}\n`)).join('');
}

export interface MigrationText {
  readonly sql: string;
  readonly record: string;
}

/**
 * The files of the migration that `steps` make up. Only the last part's record holds the changes, since they are not
 * made until then. So the history is the same however a migration is cut.
 */
export function migrationTexts(steps: readonly Step[], parts: readonly Part[]): MigrationText[] {
  return parts.map((part, index) => {
    const marked = withLockMarks(part.steps);
    const opening = [
      ...(part.outsideTransaction ? [noTransactionMark] : []),
      ...(parts.length > 1 ? [partMark({ part: index + 1, of: parts.length })] : []),
    ];
    const changes = index === parts.length - 1 ? steps.flatMap((step) => step.changes) : [];
    const hazards = marked.flatMap((step) => step.hazards ?? []);
    const sql = `${opening.length > 0 ? `${opening.join('\n')}\n\n` : ''}${migrationSql(marked)}`;
    return { sql: withChecksum(sql, { changes, hazards }), record: formatRecord(changes, hazards) };
  });
}

/** A few words for the file's name. Constraints mostly follow from other changes, so they name it only when alone. */
export function migrationSummary(steps: readonly Step[]): string {
  const isAboutConstraint = ({ changes }: Step): boolean => changes.some((change) => 'constraint' in change);
  const summariesOf = (among: readonly Step[]): string[] => [...new Set(among.flatMap(({ summary }) => summary ?? []))];
  const main = summariesOf(steps.filter((step) => !isAboutConstraint(step)));
  const [first = 'update schema', ...others] = main.length > 0 ? main : summariesOf(steps);
  return snakeCase(others.length === 0 ? first : `${first} and ${others.length > 1 ? 'more' : others[0]}`);
}
