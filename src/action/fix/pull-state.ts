// Asks whether the pull request is open now. A rerun gets the event of the first run, however old.
import { Refusal } from '../../syntax/diagnostic';
import { apiAdvice, describeFailure } from '../api-failure';
import { connectToGitHub, withRetries } from '../github';
import type { Job } from '../job/job';
import type { PullRequest } from '../job/workflow';

export async function isStillOpen(job: Job, pull: PullRequest): Promise<boolean> {
  try {
    const github = await connectToGitHub(job.workflow, job.inputs.token);
    const { data } = await withRetries(() =>
      github.api.rest.pulls.get({ ...github.repository, pull_number: pull.number }),
    );
    return data.state === 'open';
  } catch (thrown) {
    job.log.print(`The API did not say whether the pull request is open, so git is asked. ${describeFailure(thrown)}`);
    if (await seemsOpen(job, pull)) return true;
    throw new Refusal(
      undefined,
      'Fix mode did not push: the pull request has no merge commit, so it may be closed, and the API could not be asked.',
      apiAdvice(thrown) ?? 'If it is open, check that the token has `pull-requests: read`, and run the job again.',
    );
  }
}

/** GitHub removes a pull request's merge commit once it is closed. */
async function seemsOpen({ workflow, mirror }: Job, pull: PullRequest): Promise<boolean> {
  // That event also comes for a pull request with conflicts, which never had one. On a first run the event is fresh.
  if (workflow.event === 'pull_request_target' && !workflow.isRerun) return true;
  return (await mirror()).hasRef(`refs/pull/${pull.number}/merge`);
}
