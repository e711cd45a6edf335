// Puts a failed call to GitHub's API into words.
import { connectionAdvice, statusAdvice } from '../git/remote/remote-failure';
import { messageOf } from '../syntax/diagnostic';
import { isRateLimited, statusOf } from './github';

/** Room for every rule that a commit breaks, but not for a whole error page. */
const longestAnswer = 1000;

/** What GitHub answered, or why it did not. */
export function describeFailure(thrown: unknown): string {
  const status = statusOf(thrown);
  const words = wordsOf(thrown).replace(/\s+/g, ' ').slice(0, longestAnswer).trim().replace(/\.$/, '');
  return status > 0 ? `${words} (${status}).` : `${words}.`;
}

/** Nothing when the cause is unknown, or depends on what was asked. */
export function apiAdvice(thrown: unknown): string | undefined {
  if (isRateLimited(thrown)) return statusAdvice(429);
  const status = statusOf(thrown);
  if (status === 407) return connectionAdvice('Proxy response', 'node');
  return status > 0 ? statusAdvice(status) : connectionAdvice(wordsOf(thrown), 'node');
}

/** GitHub's own words for a missing permission. A 403 has other causes too, such as a locked conversation. */
export function lacksPermission(thrown: unknown): boolean {
  return /Resource not accessible by/.test(messageOf(thrown));
}

/** Why a connection failed is at the end of a chain of causes. */
function wordsOf(thrown: unknown): string {
  if (thrown instanceof AggregateError) return thrown.errors.map(wordsOf).join(', ');
  return thrown instanceof Error && thrown.cause instanceof Error ? wordsOf(thrown.cause) : messageOf(thrown);
}
