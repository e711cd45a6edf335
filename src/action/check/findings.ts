// Checks the commit: its plan, its migrations against the base's, and the pull request's own head.
import { changedTablesDiagram } from '../../diagram/changes';
import type { PartialDiagram } from '../../diagram/neighbourhood';
import type { Base } from '../../git/trees/base';
import { type FileTree, sqlExtension } from '../../project/files/file-tree';
import { type ReviewedMigration, reviewMigrations } from '../../project/migrations/migration-review';
import type { FileChange, Plan } from '../../project/plan/plan-types';
import type { Schema } from '../../schema/model';
import { type Diagnostic, errorsAmong, hasErrors, messageOf, Refusal } from '../../syntax/diagnostic';
import type { Job } from '../job/job';
import { openBaseOf, openCheckedCommit } from './checked-commit';
import { spansToHead, type ToHead } from './head-lines';
import { missingProject } from './missing-project';

/** All that the log, the annotations, the summary and the comments are made from. */
export interface Findings extends Comparison {
  readonly commit: string;
  readonly changes: readonly FileChange[];
  readonly hasTemplateErrors: boolean;
  /** Absent outside a pull request, and when its head could not be read. */
  readonly head?: Head;
  /** The tip of the base branch, against which every plan of this job is made. */
  openBase(): Promise<FileTree | undefined>;
}

interface Head {
  /** What `generate` would change on the pull request's branch. Not planned unless the checked commit is stale. */
  readonly plan?: Plan;
  readonly toHead: ToHead;
}

interface Comparison {
  readonly diagnostics: readonly Diagnostic[];
  /** There is a base branch, and it could be read. */
  readonly hasBase?: boolean;
  /** Absent when the base could not be read, so that nothing is known of them. */
  readonly migrations?: readonly ReviewedMigration[];
  readonly diagrams: readonly PartialDiagram[];
}

/** A fifth of a comment. */
const diagramCharacters = 13_000;
const noSchema: Schema = { tables: [], enums: [], schemas: [], extensions: [] };

export async function inspect(job: Job): Promise<Findings> {
  const checked = await openCheckedCommit(job);
  let base: Promise<Base | undefined> | undefined;
  const readBase = (): Promise<Base | undefined> => (base ??= openBaseOf(job, checked));
  // A base that cannot be read is reported by the comparison, and is no reason to fail output of an earlier release.
  const openBase = async (): Promise<FileTree | undefined> => (await readBase().catch(() => undefined))?.tip;
  const plan = await job.plan(checked.tree, openBase);
  const comparison = await compareWithBase(job, readBase(), checked.tree, plan);
  const nothing = missingProject(job, checked, plan);
  const diagnostics = [...(nothing ? [nothing] : []), ...comparison.diagnostics, ...plan.diagnostics];
  return {
    ...comparison,
    commit: checked.commit,
    changes: plan.changes,
    diagnostics,
    hasTemplateErrors: nothing !== undefined || (plan.projects.some(({ schema }) => !schema) && !hasSqlErrors(plan)),
    head: await readHead(job, { commit: checked.commit, openBase, diagnostics }, plan),
    openBase,
  };
}

/** These may be about a line that the pull request has not touched, where no review comment can stand. */
function hasSqlErrors({ diagnostics }: Plan): boolean {
  return errorsAmong(diagnostics).some(({ path }) => path?.endsWith(sqlExtension));
}

async function compareWithBase(
  job: Job,
  opening: Promise<Base | undefined>,
  tree: FileTree,
  plan: Plan,
): Promise<Comparison> {
  const hasMigrations = plan.projects.some(({ config }) => config.migrations !== undefined);
  try {
    const base = await opening;
    if (!base) return { diagnostics: [], migrations: [], diagrams: [] };
    const review = await reviewMigrations(plan, { ...base, tree });
    return { ...review, hasBase: true, diagrams: await diagramsSince(job, base.mergeBase, plan) };
  } catch (thrown) {
    if (hasMigrations) return { diagnostics: [baseUnread(thrown).diagnostic], diagrams: [] };
    return { diagnostics: [], migrations: [], diagrams: notDrawn(job, thrown) };
  }
}

/** The comparison is part of the verdict, not of its report: without it, an edited migration would pass. */
export function baseUnread(thrown: unknown): Refusal {
  const hint = thrown instanceof Refusal ? thrown.diagnostic.hint : 'Run the job again.';
  return new Refusal(
    undefined,
    `The migrations could not be checked against the base branch. ${messageOf(thrown)}`,
    hint,
  );
}

function notDrawn({ log }: Job, thrown: unknown): PartialDiagram[] {
  log.print(`The changed tables are not drawn. The base branch could not be read. ${messageOf(thrown)}`);
  return [];
}

async function diagramsSince(job: Job, mergeBase: FileTree | undefined, plan: Plan): Promise<PartialDiagram[]> {
  try {
    return mergeBase ? drawChanges(await job.planSchemas(mergeBase), plan) : [];
  } catch (thrown) {
    return notDrawn(job, thrown);
  }
}

function drawChanges(before: Plan, after: Plan): PartialDiagram[] {
  const diagrams: PartialDiagram[] = [];
  let room = diagramCharacters;
  for (const { directory, schema } of after.projects) {
    const former = before.projects.find((project) => project.directory === directory);
    // With an error on either side, every table would seem new or removed.
    const formerSchema = former || hasErrors(before.diagnostics) ? former?.schema : noSchema;
    const diagram = schema && formerSchema && changedTablesDiagram(formerSchema, schema, room);
    if (!diagram) continue;
    diagrams.push(diagram);
    room -= diagram.mermaid.length;
  }
  return diagrams;
}

async function readHead(
  job: Job,
  checked: Pick<Findings, 'commit' | 'diagnostics' | 'openBase'>,
  plan: Plan,
): Promise<Head | undefined> {
  const commit = job.workflow.pullRequest?.headCommit;
  if (!commit || !job.isEventsRepository) return undefined;
  const spans = [
    ...checked.diagnostics.flatMap(({ span, cause }) => [span, cause]),
    ...plan.changes.map(({ declaration }) => declaration),
  ];
  if (commit === checked.commit || spans.length === 0) return { plan, toHead: (span) => span };
  try {
    const tree = await (await job.mirror()).tree(commit);
    const located = spans.filter((span) => span !== undefined);
    return {
      plan: plan.changes.length > 0 ? await job.plan(tree, checked.openBase) : undefined,
      toHead: await spansToHead(tree, located),
    };
  } catch (thrown) {
    job.log.print(`Line numbers are those of the checkout, since the head could not be read. ${messageOf(thrown)}`);
    return undefined;
  }
}

/** The same in two plans, although a missing migration is named from the clock and from its content. */
export function identityOf({ role, path }: FileChange): string {
  return role === 'output' ? path : path.slice(0, path.lastIndexOf('/') + 1);
}

/** The stale files that regenerating on the branch would not touch: it takes the base's changes to make them stale. */
export function staleOnlyInMerge({ changes, head }: Findings): FileChange[] {
  if (!head?.plan || hasErrors(head.plan.diagnostics)) return [];
  const staleInHead = new Set(head.plan.changes.map(identityOf));
  return changes.filter((change) => !staleInHead.has(identityOf(change)));
}
