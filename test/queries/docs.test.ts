import { expect, test } from 'vitest';
import { readProjectFile } from '../support/workspace';
import { check, signature } from './blog';

test('the queries of the manual give what it says', async () => {
  const page = readProjectFile('docs/queries.md');
  const blocks = (language) =>
    [...page.matchAll(new RegExp(`\`\`\`${language}\\n([^\`]*)\`\`\``, 'g'))].map(([, text]) => text);
  const [templates] = blocks('elephant');
  const isQuery = (sql) => sql.startsWith('-- name:');
  const stubs = blocks('sql').filter((sql) => !isQuery(sql));
  const { queries, report } = await check(blocks('sql').filter(isQuery).join(''), { templates, stubs: stubs.join('') });
  expect(report).toBe('');
  expect(Object.fromEntries(Object.entries(queries).map(([name, query]) => [name, signature(query)]))).toEqual({
    ListPosts: '(string? tag, State state, long limit) { string Title, State State, string? AuthorName, long Total }',
    PostWithAuthor: '(long id) { Post Post, Author? Author }',
    AuthorsWithPosts: '() { Author Author, List<Post> Posts }',
    SortedPosts: '(long limit) Post',
    Totals: '(State? state) { int Posts, long Newest }',
    Distance: '(string place) double?',
  });
});
