// Words what a replay has found.
import { parseRecord } from '../../migrations/record';
import { stepsOf } from '../../migrations/steps/file-steps';
import { renamedNameWarnings } from '../../objects/plpgsql/renamed-names';
import { replayedFieldError } from '../../objects/plpgsql/trigger-fields';
import type { DatabaseObject } from '../../schema/database-objects';
import { type Diagnostic, error, type Place, Refusal, warning } from '../../syntax/diagnostic';
import type { Span } from '../../syntax/source';
import { definitionOf, objectOf } from '../../verify/compare/differences';
import type { ReplayFault, ReplayFile } from '../../verify/replay/history-replay';
import { namesIn } from '../../verify/replay/sql-names';
import { type HistoryFindings, mostDifferences } from '../../verify/verify-history';
import type { MigrationFolder } from '../migrations/migration-folder';
import type { MigrationRequest } from '../migrations/migration-survey';
import type { FileChange } from '../plan/plan-types';
import { counted } from '../report';
import { failureDiagnostic } from './failure-diagnostic';
import { lastTouch, type Touch, touchesIn } from './last-touch';
import { rowSqlError } from './row-sql-error';
import { spanOfFault, unverifiedWarning } from './unverified-warning';

export interface ReplayContext extends MigrationRequest {
  readonly folder: MigrationFolder;
  /** The files that were replayed. */
  readonly all: readonly ReplayFile[];
  /** Those of them that are not written yet, and the changes that would write them. */
  readonly planned: readonly ReplayFile[];
  readonly changes: readonly FileChange[];
}

const longestDefinition = 300;

function shortened(text: string): string {
  const line = text.replace(/\s+/g, ' ');
  return line.length > longestDefinition ? `${line.slice(0, longestDefinition)}...` : line;
}

/** The mending SQL on one line, if it is short, fits a line and drops nothing that holds data. */
function asExample(mend: string): string {
  const statements = mend.replace(/^-- DESTRUCTIVE: .*\n|^-- (?=[A-Z]{4,} )|^-- .*\n?/gm, '');
  const isUnfit = /--|\$|\bDROP (TABLE|COLUMN|SEQUENCE|TYPE|DOMAIN|IDENTITY)\b/.test(statements);
  return statements && !isUnfit && statements.length <= longestDefinition
    ? `, such as \`${shortened(statements)}\``
    : '';
}

/** An edit may have taken out the statement that made it, which then only the file's record still names. */
function lastToTouch(
  object: DatabaseObject,
  touches: readonly Touch[],
  { all, folder }: ReplayContext,
): { file: ReplayFile; place: Place } | undefined {
  const table = [...namesIn(object.parent?.replace(/\(.*/s, '') ?? '')].slice(-1);
  const own = object.kind === 'index' || object.kind === 'sequence' ? [object.name] : [object.name, ...table];
  const touch = lastTouch(touches, own);
  const recorded = all.findLast(({ path, origin }) => {
    const recordPath = origin === 'edited' && folder.migrations.find((each) => each.path === path)?.recordPath;
    return recordPath && own.every((name) => folder.textOf(recordPath).includes(JSON.stringify(name).slice(1, -1)));
  });
  if (recorded && (!touch || all.indexOf(recorded) > all.indexOf(touch.file)))
    return { file: recorded, place: recorded.path };
  const found = touch ?? (table.length > 0 ? lastTouch(touches, table, /^(alter|drop|do)\b/) : undefined);
  const last = found ?? lastTouch(touches, ['cascade'], /^(alter|drop)\b/);
  return last && { file: last.file, place: last.span };
}

function differenceErrors(findings: HistoryFindings, touches: readonly Touch[], context: ReplayContext): Diagnostic[] {
  const stated = new Set(context.schema.objects?.list.map(({ key }) => key));
  const errors = findings.differences.slice(0, mostDifferences).map((difference) => {
    const { key, expected, actual, mend } = difference;
    const source = stated.has(key) ? 'the objects' : 'the templates';
    const shown = (object: DatabaseObject): string => `\`${shortened(definitionOf(object))}\``;
    const what =
      expected && actual
        ? `The migrations leave ${key} as ${shown(actual)}, but ${source} have ${shown(expected)}.`
        : `The migrations end without ${key}, which ${source} have.`;
    const last = lastToTouch(objectOf(difference), touches, context);
    const how = last?.file.origin === 'edited' ? 'edited' : 'hand-written';
    const sql = asExample(mend);
    return error(
      last?.place ?? (context.config.migrations || '.'),
      `${what}${last ? ` The last to touch it is the ${how} ${last.file.name}.` : ''}`,
      `Mend the migration. If it is merged, add a hand-written one that sets this right${sql}. If the migrations are right, change ${source} to match, run \`generate\`, and take out of the new file what is done already.`,
    );
  });
  const left = findings.differences.length - errors.length;
  const more = `The migrations end in ${counted(left, 'more difference')}.`;
  return left > 0 ? [...errors, error(context.config.migrations || '.', more, 'Mend those above first.')] : errors;
}

/** Only a warning, as the application may never insert through the repository. */
function requiredColumnWarnings(
  { requiredColumns }: HistoryFindings,
  touches: readonly Touch[],
  context: ReplayContext,
): Diagnostic[] {
  return requiredColumns
    .slice(0, mostDifferences)
    .map((column) =>
      warning(
        lastToTouch(column, touches, context)?.place,
        `The migrations add ${column.key}, which is NOT NULL without a default and is in no template, so every generated insert into its table fails.`,
        'Give it a default or allow NULL, in a new migration. Or add it to the template, run `generate`, and take out of the new file what is done already.',
      ),
    );
}

function triggerDiagnostics(
  findings: HistoryFindings,
  touches: readonly Touch[],
  context: ReplayContext,
): Diagnostic[] {
  const isWriting = context.planned.length > 0 && context.request.allowFailingMigration;
  return findings.triggerFaults.map((fault) => {
    const found = replayedFieldError(
      fault,
      lastTouch(touches, [fault.routine.name], /^create (or replace )?function\b/)?.span,
    );
    return isWriting ? { ...found, severity: 'warning', hint: `${found.hint} Until then \`check\` fails.` } : found;
  });
}

/** The routines of the objects files have had these warnings from the planner. */
function staleNameWarnings({ code }: HistoryFindings, touches: readonly Touch[], context: ReplayContext): Diagnostic[] {
  if (context.planned.length === 0) return [];
  const stated = new Set(context.schema.objects?.list.map(({ key }) => key));
  const changes = context.changes
    .filter(
      ({ role, kind, path }) =>
        role === 'migration record' &&
        kind === 'missing' &&
        context.planned.some(({ name }) => path === context.folder.recordPathOf(name)),
    )
    .flatMap(({ path, after }) => parseRecord(path, after).changes);
  const own = code.filter(({ key }) => !stated.has(key));
  return renamedNameWarnings(own, changes).map((found) => {
    const routine = own.find(({ key }) => found.message.includes(key));
    const place = routine && lastTouch(touches, [routine.name], /^create\b/)?.span;
    return place && !found.span ? warning(place, found.message, found.hint) : found;
  });
}

/** Such a file may be meant for psql, so it is replayed all the same. One with psql's commands counts as unverified. */
function applyWarnings(files: readonly ReplayFile[]): Diagnostic[] {
  return files.flatMap((file) => {
    try {
      if (file.origin !== 'generated' && !file.isTrusted) stepsOf(file);
      return [];
    } catch (thrown) {
      if (!(thrown instanceof Refusal)) throw thrown;
      const { span, message, hint } = thrown.diagnostic;
      const refused = message.replace('. Nothing was applied.', ', so `apply` refuses it.');
      return message.includes('only psql') ? [] : [warning(span, refused, hint)];
    }
  });
}

export function replayDiagnostics(findings: HistoryFindings, context: ReplayContext): Diagnostic[] {
  const { all, planned, schema, request } = context;
  const { failure, unverified, unloaded } = findings;
  const isPlanned = ({ file }: ReplayFault): boolean => planned.some((each) => each === all[file]);
  const faults = [...unverified, ...(failure ? [failure] : [])];
  const lacksNothing = !unverified.some(({ sql }) => /^create\s+extension/i.test(sql));
  const inTemplates = faults.filter(isPlanned).flatMap((fault) => rowSqlError(schema, fault, lacksNothing) ?? []);
  if (inTemplates.length > 0) return inTemplates;
  const file = failure && all[failure.file];
  if (failure && file) {
    const state = !isPlanned(failure) ? 'existing' : request.allowFailingMigration ? 'writing' : 'planned';
    return [failureDiagnostic(failure, { file, touches: touchesIn(all.slice(0, failure.file)), state })];
  }
  const touches =
    findings.differences.length + findings.requiredColumns.length + findings.triggerFaults.length + planned.length > 0
      ? touchesIn(all)
      : [];
  const place = (fault: ReplayFault): Span | undefined => {
    const source = all[fault.file];
    return source && !isPlanned(fault) ? spanOfFault(source, fault) : undefined;
  };
  return [
    ...differenceErrors(findings, touches, context),
    ...requiredColumnWarnings(findings, touches, context),
    ...triggerDiagnostics(findings, touches, context),
    ...staleNameWarnings(findings, touches, context),
    ...applyWarnings(all),
    ...unverifiedWarning(unverified, place, unloaded),
  ];
}
