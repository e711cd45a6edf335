import type { FileChange } from '../../project/plan/plan-types';
import { counted, formatDiagnostic, hazardLabel } from '../../project/report';
import type { Verdict } from '../verdict';
import { type DiffGroup, diffList } from './diff-list';
import { groupBy } from './grouping';
import { code, fenced, fitting, prose, sizeOf } from './markdown';
import { npxMendCommand } from './mend-command';
import { headline, timelessPath, updateBranchAdvice } from './wording';

export interface ReportOptions {
  readonly directory: string;
  /** In bytes. */
  readonly room: number;
  /** Replaces the headline. */
  readonly title?: string;
}

/** The Markdown of both the job's summary and the pull request's comment. */
export function markdownReport(verdict: Verdict, { directory, room, title }: ReportOptions): string {
  const { stale, pushed, needsBase } = verdict;
  const where = directory === '' ? '' : ` (${code(directory)})`;
  const opening = [`### Lazy Elephant${where}: ${title ?? headline(verdict)}`, ...problems(verdict, room / 5)];
  if (pushed) opening.push(`Pushed ${pushed.commit} with the regenerated files. Pull before you go on.`);
  if (stale.length > 0) {
    opening.push(
      needsBase ? `${updateBranchAdvice} Then run this, and commit the result:` : 'Run this, and commit the result:',
      fenced('sh', npxMendCommand(directory)),
    );
  }
  const closing = [...migrations(verdict, room / 5), ...diagrams(verdict, room / 3)];
  const groups = stale.length > 0 ? byTemplate(stale) : [{ heading: '#### Mended', changes: pushed?.changes ?? [] }];
  const diffs = diffList(groups, room - sizeOf([...opening, ...closing].join('\n\n')) - 8);
  return `${[...opening, ...(diffs ? [diffs] : []), ...closing].join('\n\n')}\n`;
}

function byTemplate(changes: readonly FileChange[]): DiffGroup[] {
  const missingMigrations = ['migration', 'migration record'].flatMap((role) =>
    changes.filter((change) => change.role === role),
  );
  const outputs = groupBy(
    changes.filter(({ role }) => role === 'output'),
    ({ template }) => template,
  );
  const ofTemplates = [...outputs].flatMap(([template, changes]) =>
    template === undefined ? [] : [{ heading: `#### From ${code(template)}`, changes }],
  );
  return [
    { heading: '#### Migration', changes: missingMigrations },
    ...ofTemplates,
    { heading: '#### From all templates', changes: outputs.get(undefined) ?? [] },
  ];
}

function problems({ diagnostics }: Verdict, room: number): string[] {
  const errorsFirst = [...diagnostics].sort((a, b) => Number(a.severity !== 'error') - Number(b.severity !== 'error'));
  const blocks = errorsFirst.map((diagnostic) => fenced('text', formatDiagnostic(diagnostic)));
  return cutTo(blocks, room, 'more problem');
}

function migrations({ migrations = [] }: Verdict, room: number): string[] {
  if (migrations.length === 0) return [];
  const hazardsFirst = [...migrations].sort((a, b) => Number(a.hazards.length === 0) - Number(b.hazards.length === 0));
  const lines = hazardsFirst.flatMap((migration) => [
    `- ${code(timelessPath(migration))}${migration.isPending ? ' (not generated yet)' : ''}`,
    ...migration.hazards.map(({ kind, message }) => `  - **${prose(hazardLabel(kind))}**: ${prose(message)}`),
  ]);
  return ['#### Migrations that this adds', cutTo(lines, room, 'more line').join('\n')];
}

function diagrams({ findings }: Verdict, room: number): string[] {
  if (findings.diagrams.length === 0) return [];
  const blocks = findings.diagrams.map(
    ({ mermaid, omitted }) =>
      fenced('mermaid', mermaid) + (omitted > 0 ? `\n\n_Cut to fit: ${counted(omitted, 'more table')}._` : ''),
  );
  return ['#### Changed tables', ...cutTo(blocks, room, 'more diagram')];
}

function cutTo(blocks: readonly string[], room: number, noun: string): string[] {
  const shown = fitting(blocks, room);
  const cut = blocks.length - shown.length;
  return cut > 0 ? [...shown, `\n_Cut to fit: ${counted(cut, noun)}._`] : shown;
}
