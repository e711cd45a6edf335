import { hasErrors } from '../../syntax/diagnostic';
import { type GitHub, ignoreMissing } from '../github';
import type { Job } from '../job/job';
import { markdownReport } from '../report/report';
import { headline } from '../report/wording';
import { hasHazards, type Verdict } from '../verdict';
import { marker } from './markers';

interface PostedComment {
  readonly id: number;
  readonly body?: string;
}

const longestComment = 65_536;

/** Creates, updates or resolves the job's one comment. */
export async function syncComment(github: GitHub, job: Job, pullNumber: number, verdict: Verdict): Promise<void> {
  const { issues } = github.api.rest;
  const needsAttention = verdict.stale.length > 0 || hasHazards(verdict);
  const failed = hasErrors(verdict.diagnostics);
  const isResolved = !needsAttention && !failed;
  // The comment may be about migrations, and this run could not look at them.
  if (!needsAttention && !verdict.migrations) return;

  const start = marker(job, 'report');
  const title = isResolved ? `resolved, ${headline(verdict)}` : undefined;
  const report = markdownReport(verdict, { directory: job.directory, room: longestComment - start.length - 1, title });
  const body = `${start}\n${report.trimEnd()}`;
  const thread = { ...github.repository, issue_number: pullNumber };
  const listOurs = async (): Promise<PostedComment[]> => {
    const comments = await github.api.paginate(issues.listComments, { ...thread, per_page: 100 });
    return github.ownAmong(comments.filter((comment) => comment.body?.startsWith(start)));
  };

  let posted = await listOurs();
  const [oldest] = posted;
  if (oldest) {
    const isUnchanged = oldest.body?.replaceAll('\r\n', '\n').trimEnd() === body;
    if (!isUnchanged) await issues.updateComment({ ...github.repository, comment_id: oldest.id, body });
  } else if (needsAttention || (failed && !verdict.findings.hasTemplateErrors)) {
    // An error in a template is told on its line, and starts no comment.
    await issues.createComment({ ...thread, body });
    // The legs of a matrix can all have found none. The last to post sees them all, and each keeps the oldest.
    posted = await listOurs();
  }
  for (const { id } of posted.slice(1)) {
    await issues.deleteComment({ ...github.repository, comment_id: id }).catch(ignoreMissing);
  }
}
