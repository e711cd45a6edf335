// Says why GitHub did not take fix mode's commit.
import { Refusal } from '../../syntax/diagnostic';
import type { FailedPush } from './push-commit';

/** GitHub's own words stay in the log: they can name the rejected commit, which differs from run to run. */
export function pushRefusal(branch: string, { detail, status, advice }: FailedPush): Refusal {
  const refusal = (cause: string, hint: string): Refusal =>
    new Refusal(undefined, `Fix mode cannot push to \`${branch}\`: ${cause}.`, hint);
  const bypass = 'Regenerate in a pull request, or give `token` an App token that may bypass the rule.';
  if (/verified signatures/i.test(detail)) {
    return refusal('the branch requires signed commits', 'Set `signed-commits: true`.');
  }
  if (/GH006|protected branch/i.test(detail)) return refusal('the branch is protected', bypass);
  if (/GH013|rule violation/i.test(detail)) {
    return refusal('a rule of the repository forbids it', `The job's log names the rule. ${bypass}`);
  }
  if (/Permission to .* denied to|not accessible by|access to repository not granted/i.test(detail)) {
    return refusal(
      'the token may not write to the repository',
      "Give the job `contents: write`. Dependabot's runs get a read-only token unless the workflow asks for more.",
    );
  }
  if (advice) return refusal('the request failed', `${advice} The job's log has the details.`);
  if (status === 403 || status === 404) {
    return refusal(
      'GitHub denied access',
      "The job's log has its answer. If that names no cause, check that the token has `contents: write`.",
    );
  }
  return refusal('the commit was not taken', "The job's log has the details.");
}
