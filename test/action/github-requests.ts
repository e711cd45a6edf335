// The shape of each request that the stand-in knows, after GitHub's OpenAPI description and GraphQL schema. It is
// stricter in one way: GitHub passes over an unknown field of a REST request, which would hide a misspelt one.
import * as v from 'valibot';

const longestBody = 65_536;

const optionalText = v.optional(v.string());
const lineNumber = v.optional(v.pipe(v.number(), v.integer(), v.minValue(1)));
const side = v.optional(v.picklist(['LEFT', 'RIGHT']));
const objectId = v.pipe(v.string(), v.regex(/^([\da-f]{40}|[\da-f]{64})$/));
const markdown = v.pipe(
  v.string(),
  v.check((text) => [...text].length <= longestBody, `Body is too long (maximum is ${longestBody} characters)`),
);
const commentBody = v.pipe(markdown, v.regex(/\S/, 'Body cannot be blank'));

const paging = {
  page: v.optional(v.pipe(v.string(), v.regex(/^[1-9]\d*$/))),
  per_page: v.optional(v.pipe(v.string(), v.regex(/^([1-9]\d?|100)$/))),
};
const since = v.optional(v.pipe(v.string(), v.isoTimestamp()));
const order = {
  sort: v.optional(v.picklist(['created', 'updated'])),
  direction: v.optional(v.picklist(['asc', 'desc'])),
};

const reviewComment = v.strictObject({
  path: v.string(),
  body: commentBody,
  position: lineNumber,
  line: lineNumber,
  side,
  start_line: lineNumber,
  start_side: side,
});
const review = v.pipe(
  v.strictObject({
    commit_id: v.optional(objectId),
    body: v.optional(markdown),
    event: v.optional(v.picklist(['APPROVE', 'REQUEST_CHANGES', 'COMMENT'])),
    comments: v.optional(v.array(reviewComment)),
  }),
  v.check(
    ({ event, body, comments = [] }) =>
      !['COMMENT', 'REQUEST_CHANGES'].includes(event) || (body !== undefined && (body !== '' || comments.length > 0)),
    'Such a review needs a body, which may be empty only if it has comments',
  ),
);

const operation = (query = {}, body = v.strictObject({})) => v.object({ query: v.strictObject(query), body });
const restOperations = {
  'GET pulls/N': operation(),
  'GET pulls/N/files': operation(paging),
  'GET pulls/N/comments': operation({ ...paging, ...order, since }),
  'POST pulls/N/reviews': operation({}, review),
  'DELETE pulls/comments/N': operation(),
  'GET issues/N/comments': operation({ ...paging, since }),
  'POST issues/N/comments': operation({}, v.strictObject({ body: commentBody })),
  'PATCH issues/comments/N': operation({}, v.strictObject({ body: commentBody })),
  'DELETE issues/comments/N': operation(),
};

const filePath = v.pipe(v.string(), v.regex(/^[^/]+(\/[^/]+)*$/));
const fileChanges = v.pipe(
  v.strictObject({
    additions: v.optional(v.array(v.strictObject({ path: filePath, contents: v.pipe(v.string(), v.base64()) })), []),
    deletions: v.optional(v.array(v.strictObject({ path: filePath })), []),
  }),
  v.check(({ additions, deletions }) => {
    const paths = [...additions, ...deletions].map(({ path }) => path);
    return new Set(paths).size === paths.length;
  }, 'A path occurs twice'),
);
const commitInput = v.strictObject({
  branch: v.strictObject({ repositoryNameWithOwner: v.string(), branchName: v.string() }),
  expectedHeadOid: objectId,
  message: v.strictObject({ headline: v.pipe(v.string(), v.nonEmpty()), body: optionalText }),
  fileChanges: v.optional(fileChanges),
  clientMutationId: optionalText,
});

/** The variables of each document. Check a new document against the schema in `@octokit/graphql-schema` first. */
const graphqlOperations = {
  'query { viewer { login } }': v.strictObject({}),
  'mutation ($input: CreateCommitOnBranchInput!) { createCommitOnBranch(input: $input) { commit { oid } } }':
    v.strictObject({ input: commitInput }),
};

/** What is wrong with the request, if anything. `route` is like `GET pulls/N`. */
export function faultInRest(route, query, body) {
  return restOperations[route] ? faultIn(restOperations[route], { query, body }) : `Unknown operation: ${route}`;
}

export function faultInGraphql({ query = '', variables = {} }) {
  const shape = graphqlOperations[query.replace(/\s+/g, ' ').trim()];
  return shape ? faultIn(shape, variables) : `Unknown document: ${query}`;
}

function faultIn(shape, value) {
  const [issue] = v.safeParse(shape, value).issues ?? [];
  return issue && `${v.getDotPath(issue)}: ${issue.message}`;
}
