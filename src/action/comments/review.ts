// Keeps the job's review comments on the pull request in step with the verdict.
import { counted } from '../../project/report';
import { type GitHub, statusOf } from '../github';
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
  const reviewComments = reviewCommentsOn(verdict, new PullDiff(files), job.directory);
  const wanted = byMarker(job, reviewComments.slice(0, mostComments));

  const comments = await github.api.paginate(pulls.listReviewComments, { ...target, per_page: 100 });
  const answered = new Set(comments.map((comment) => comment.in_reply_to_id));
  const marked = comments.filter(({ body, in_reply_to_id }) => !in_reply_to_id && body.startsWith(markerPrefix(job)));
  for (const { id, body, line } of await github.ownAmong(marked)) {
    // GitHub takes a comment's line away once that line has changed, and folds the comment out of sight.
    const stands = (answered.has(id) || typeof line === 'number') && wanted.delete(body.split(/\r?\n/, 1)[0] ?? '');
    if (stands || answered.has(id)) continue;
    await pulls.deleteReviewComment({ ...github.repository, comment_id: id }).catch((thrown: unknown) => {
      if (statusOf(thrown) !== 404) throw thrown;
    });
  }
  if (wanted.size === 0) return;

  const more = reviewComments.length - mostComments;
  const rest = more > 0 ? ` It left out ${counted(more, 'more comment')}; the job's summary has everything.` : '';
  await pulls.createReview({
    ...target,
    commit_id: pull.headCommit,
    event: 'COMMENT',
    body: `Lazy Elephant checked the templates and their output.${rest}`,
    comments: [...wanted].map(([start, { anchor, body }]) => ({
      path: anchor.path,
      body: `${start}\n${body}`,
      side: anchor.side,
      line: anchor.last,
      ...(anchor.first < anchor.last ? { start_side: anchor.side, start_line: anchor.first } : {}),
    })),
  });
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
