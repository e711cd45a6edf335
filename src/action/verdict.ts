import type { ReviewedMigration } from '../project/migrations/migration-review';
import type { FileChange } from '../project/plan/plan-types';
import { type Diagnostic, hasErrors } from '../syntax/diagnostic';
import { type Findings, staleOnlyInMerge } from './check/findings';
import type { Fix } from './fix/fix';
import type { Job } from './job/job';

/** How things stand when the job ends. Settled before GitHub's API is asked to show it. */
export interface Verdict {
  readonly passed: boolean;
  /** Spans are those of the pull request's head where it has them. */
  readonly diagnostics: readonly Diagnostic[];
  /** The files that are stale still. */
  readonly stale: readonly FileChange[];
  /** Regenerating mends them only once the branch has the base's changes. */
  readonly needsBase: boolean;
  readonly migrations?: readonly ReviewedMigration[];
  readonly pushed?: Extract<Fix, { kind: 'pushed' }>;
  readonly findings: Findings;
}

export function judge({ inputs, workflow }: Job, findings: Findings, fix?: Fix): Verdict {
  const remaining = fix && fix.kind !== 'failed' ? fix.remaining : undefined;
  const stale = remaining ?? findings.changes;
  const pushed = fix?.kind === 'pushed' ? fix : undefined;
  const found = findings.diagnostics.map((diagnostic) => {
    if (!diagnostic.span || !findings.head) return diagnostic;
    const { toHead } = findings.head;
    return { ...diagnostic, span: toHead(diagnostic.span), cause: diagnostic.cause && toHead(diagnostic.cause) };
  });
  const refusals = fix?.kind === 'failed' ? fix.diagnostics : [];
  // A destructive step is a warning in the findings, and then the reason why fix mode refuses.
  const isNew = ({ message }: Diagnostic): boolean => refusals.every((refusal) => refusal.message !== message);
  const diagnostics = [...refusals, ...found.filter(isNew)];
  return {
    passed: !hasErrors(diagnostics) && (stale.length === 0 || inputs.mode === 'warn'),
    diagnostics,
    stale,
    needsBase: workflow.pullRequest !== undefined && (remaining ?? staleOnlyInMerge(findings)).length > 0,
    migrations: (pushed ?? findings).migrations,
    pushed,
    findings,
  };
}

export function hasHazards({ migrations }: Verdict): boolean {
  return migrations?.some(({ hazards }) => hazards.length > 0) ?? false;
}
