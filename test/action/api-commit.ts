// The stand-in's answer to the GraphQL mutation that makes a signed commit.

export function createCommitOnBranch(github, repositoryName, caller, input) {
  const { branch, expectedHeadOid, message, fileChanges } = input;
  const refuse = (type, text) => ({ data: { createCommitOnBranch: null }, errors: [{ type, message: text }] });
  if (branch.repositoryNameWithOwner !== repositoryName) return refuse('NOT_FOUND', 'No such repository');
  if (caller.contents !== 'write') return refuse('FORBIDDEN', 'Resource not accessible by integration');
  if (github.protection) return refuse('BRANCH_PROTECTION_RULE_VIOLATION', github.protection);
  if (github.tip(branch.branchName) !== expectedHeadOid) {
    return refuse('STALE_DATA', `Expected branch to point to "${expectedHeadOid}" but it did not.`);
  }
  const existing = github.git(['ls-tree', '-r', '-z', '--name-only', expectedHeadOid]).split('\0');
  if (fileChanges.deletions.some(({ path }) => !existing.includes(path))) {
    return refuse('UNPROCESSABLE', 'A path was requested for deletion which does not exist');
  }
  const env = { GIT_INDEX_FILE: `${github.bare}/api-index`, GIT_COMMITTER_NAME: 'GitHub' };
  const blob = (contents) => github.git(['hash-object', '-w', '--stdin'], Buffer.from(contents, 'base64'));
  const entries = [
    ...fileChanges.additions.map(({ path, contents }) => `100644 ${blob(contents)}\t${path}\n`),
    ...fileChanges.deletions.map(({ path }) => `0 ${expectedHeadOid}\t${path}\n`),
  ];
  github.git(['read-tree', expectedHeadOid], '', env);
  github.git(['update-index', '--index-info'], entries.join(''), env);
  const tree = github.git(['write-tree'], '', env);
  const oid = github.git(['commit-tree', '-p', expectedHeadOid, tree], `${message.headline}\n\n${message.body}`, env);
  github.git(['update-ref', `refs/heads/${branch.branchName}`, oid]);
  return { data: { createCommitOnBranch: { commit: { oid } } } };
}
