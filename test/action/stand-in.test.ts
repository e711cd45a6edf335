import { expect, test } from 'vitest';
import { faultInGraphql, faultInRest } from './github-requests';

const comment = { path: 'a.elephant', body: 'Text', side: 'RIGHT', line: 1 };
const review = { commit_id: 'a'.repeat(40), event: 'COMMENT', body: '', comments: [comment] };

test("the stand-in refuses the REST requests that GitHub's description does not allow", () => {
  const faultInReview = (changes) => faultInRest('POST pulls/N/reviews', {}, { ...review, ...changes });
  expect(faultInReview({})).toBeUndefined();
  for (const [changes, fault] of [
    [{ event: 'comment' }, 'event'],
    [{ commitId: review.commit_id }, 'commitId'],
    [{ body: undefined }, 'needs a body'],
    [{ comments: [] }, 'needs a body'],
    [{ comments: [{ ...comment, line: '1' }] }, 'line'],
    [{ comments: [{ ...comment, side: 'right' }] }, 'side'],
    [{ comments: [{ ...comment, path: undefined }] }, 'path'],
    [{ comments: [{ ...comment, body: 'x'.repeat(65_537) }] }, 'too long'],
  ]) {
    expect(faultInReview(changes)).toContain(fault);
  }
  expect(faultInRest('GET pulls/N/files', { per_page: '101' }, {})).toContain('per_page');
  expect(faultInRest('PUT pulls/N/files', {}, {})).toContain('Unknown operation');
});

test("the stand-in refuses the GraphQL that GitHub's schema does not allow", () => {
  const query =
    'mutation ($input: CreateCommitOnBranchInput!) { createCommitOnBranch(input: $input) { commit { oid } } }';
  const branch = { repositoryNameWithOwner: 'acme/shop', branchName: 'topic' };
  const input = { branch, expectedHeadOid: review.commit_id, message: { headline: 'Mend' } };
  const faultInCommit = (changes) => faultInGraphql({ query, variables: { input: { ...input, ...changes } } });
  expect(faultInCommit({})).toBeUndefined();
  for (const [changes, fault] of [
    [{ message: 'Mend' }, 'message'],
    [{ expectedHeadOid: undefined }, 'expectedHeadOid'],
    [{ author: 'Robot' }, 'author'],
    [{ fileChanges: { additions: [{ path: 'a', contents: 'plain text' }] } }, 'contents'],
    [{ fileChanges: { additions: [{ path: 'a', contents: '' }], deletions: [{ path: 'a' }] } }, 'twice'],
  ]) {
    expect(faultInCommit(changes)).toContain(fault);
  }
  expect(faultInGraphql({ query: 'query { viewer { handle } }' })).toContain('Unknown document');
});
