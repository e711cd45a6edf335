// Keeps the job's review comments on the pull request in step with the verdict.
import { counted } from '../../project/report';
import { type GitHub, ignoreMissing } from '../github';
import type { Job } from '../job/job';
import type { PullRequest } from '../job/workflow';
import type { Verdict } from '../verdict';
import { fingerprint, marker, markerPrefix } from './markers';
import { PullDiff } from './pull-diff';
import { type ReviewComment, reviewCommentsOn } from './review-comments';

const mostComments = 20;

/** Posts what is new as one review, and removes our comments that no longer apply, unless someone replied. */
export async function syncReview(github: GitHub, job: Job, pull: PullRequest, verdict: Verdict): Promise<void> {
  // Without the head's lines there is no telling where a comment belongs, or whether it still does.
  if (!verdict.findings.head) return;
  const { pulls } = github.api.rest;
  const target = { ...github.repository, pull_number: pull.number };
  // After a push the diff is another one, and what is left to say is about the merge.
  const hasComments = !verdict.passed || verdict.stale.length > 0;
  const files =
    hasComments && !verdict.pushed ? await github.api.paginate(pulls.listFiles, { ...target, per_page: 100 }) : [];
  const wanted = byMarker(job, mostPressing(reviewCommentsOn(verdict, new PullDiff(files), job.directory)));
  const standing = await removeUnwanted(github, job, pull, wanted);
  const missing = [...wanted].filter(([start]) => !standing.has(start));
  if (missing.length === 0) return;

  await pulls.createReview({
    ...target,
    commit_id: pull.headCommit,
    event: 'COMMENT',
    // A submitted review cannot be deleted, but one without text leaves the conversation with its last comment.
    body: '',
    comments: missing.map(([start, { anchor, body }]) => ({
      path: anchor.path,
      body: `${start}\n${body}`,
      side: anchor.side,
      line: anchor.last,
      ...(anchor.first < anchor.last ? { start_side: anchor.side, start_line: anchor.first } : {}),
    })),
  });
  // The legs of a matrix can all have posted. The last to do so sees every review, and each keeps the oldest.
  await removeUnwanted(github, job, pull, wanted, { doublesOnly: true });
}

/** Returns the markers of the wanted comments that are there. */
async function removeUnwanted(
  github: GitHub,
  job: Job,
  pull: PullRequest,
  wanted: ReadonlyMap<string, ReviewComment>,
  { doublesOnly = false } = {},
): Promise<ReadonlySet<string>> {
  const { pulls } = github.api.rest;
  const target = { ...github.repository, pull_number: pull.number, per_page: 100 };
  const comments = await github.api.paginate(pulls.listReviewComments, target);
  const answered = new Set(comments.map((comment) => comment.in_reply_to_id));
  const marked = comments
    .filter(({ body, in_reply_to_id }) => !in_reply_to_id && body.startsWith(markerPrefix(job)))
    .sort((a, b) => (a.pull_request_review_id ?? 0) - (b.pull_request_review_id ?? 0) || a.id - b.id);
  const standing = new Set<string>();
  for (const { id, body, line } of await github.ownAmong(marked)) {
    const start = body.split(/\r?\n/, 1)[0] ?? '';
    const isDouble = standing.has(start);
    // GitHub takes a comment's line away once that line has changed, and folds the comment out of sight.
    if (!isDouble && wanted.has(start) && (answered.has(id) || typeof line === 'number')) standing.add(start);
    else if (!answered.has(id) && (isDouble || !doublesOnly)) {
      await pulls.deleteReviewComment({ ...github.repository, comment_id: id }).catch(ignoreMissing);
    }
  }
  return standing;
}

/** The last one counts the rest. */
function mostPressing(reviewComments: readonly ReviewComment[]): readonly ReviewComment[] {
  const last = reviewComments[mostComments - 1];
  const more = reviewComments.length - mostComments;
  if (!last || more === 0) return reviewComments;
  const note = `_The review leaves out ${counted(more, 'more comment')}. The job's summary has everything._`;
  return [...reviewComments.slice(0, mostComments - 1), { ...last, body: `${last.body}\n\n${note}` }];
}

/** A marker leaves out the line, so that a comment survives edits above it. */
function byMarker(job: Job, reviewComments: readonly ReviewComment[]): Map<string, ReviewComment> {
  const marked = new Map<string, ReviewComment>();
  for (const comment of reviewComments) {
    const markerOf = (copy: number): string => marker(job, fingerprint(comment.anchor.path, comment.body, copy));
    let copy = 0;
    while (marked.has(markerOf(copy))) copy++;
    marked.set(markerOf(copy), comment);
  }
  return marked;
}
