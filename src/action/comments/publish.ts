import { apiAdvice, describeFailure, lacksPermission } from '../api-failure';
import { connectToGitHub, statusOf, withRetries } from '../github';
import type { Job } from '../job/job';
import { isFromFork } from '../job/workflow';
import type { Verdict } from '../verdict';
import { syncReview } from './review';
import { syncComment } from './sticky-comment';

/** Shows the verdict on the pull request. Nothing that goes wrong here changes it. */
export async function publish(job: Job, verdict: Verdict): Promise<void> {
  const { inputs, workflow, log } = job;
  const pull = workflow.pullRequest;
  if (!pull || !job.isEventsRepository || !(inputs.comment || inputs.review)) return;
  if (!inputs.token) return log.print('There is no token, so nothing is written on the pull request.');
  try {
    const github = await connectToGitHub(workflow, inputs.token);
    const current = await withRetries(() =>
      github.api.rest.pulls.get({ ...github.repository, pull_number: pull.number }),
    );
    // Right after a push, the API may give either head.
    if (current.data.head.sha !== pull.headCommit && !verdict.pushed) {
      return log.print('The pull request has newer commits, so its comments are left to their run.');
    }
    if (inputs.comment) await withRetries(() => syncComment(github, job, pull.number, verdict));
    if (inputs.review) await withRetries(() => syncReview(github, job, pull, verdict));
  } catch (thrown) {
    log.warnOnce(`${explain(job, thrown)} The result stands, and the job's summary has the full report.`);
  }
}

function explain({ workflow }: Job, thrown: unknown): string {
  if (!lacksPermission(thrown)) {
    // GitHub answers 404 about a private repository that the token may not see.
    const unseen = 'Check that the token is for this repository and has `pull-requests: write`.';
    const advice = apiAdvice(thrown) ?? (statusOf(thrown) === 404 ? unseen : '');
    return `Commenting on the pull request failed: ${describeFailure(thrown)} ${advice}`.trimEnd();
  }
  const cause =
    isFromFork(workflow) && workflow.event !== 'pull_request_target'
      ? "A fork's token is read-only."
      : "Add it to the job's `permissions`, or set `comment` and `review` to false.";
  return `Commenting on the pull request needs \`pull-requests: write\`, which the token lacks. ${cause}`;
}
