import { describe, expect, test } from 'vitest';
import { checkProject } from '../support/queries';

const folder = 'generated/csharp/Repositories';

describe('the C# of queries', () => {
  test('shows the SQL as it was laid out, whatever the indent, with the comment as its docs', async () => {
    const { files } = await checkProject({
      templates: 'enum State native { Draft }\npost { id long pk, state State }',
      queries: {
        'posts.sql': `-- name: Find :many
-- Those <below> a limit.
SELECT id,
       state
FROM post

    WHERE id < @below;`,
      },
      settings: { indent: '  ' },
    });
    expect(files.get(`${folder}/Queries.Posts.cs`)).toContain(`
  /// <summary>Those &lt;below&gt; a limit.</summary>
  public Task<List<Post>> Find(long below, CancellationToken cancellationToken = default) =>
    _db.Query(
      """
      SELECT id,
             state
      FROM post

          WHERE id < $1
      """,
`);
  });

  test('spells out what a reviewer could not see', async () => {
    const { files } = await checkProject({ templates: '', queries: "-- name: Odd :one\nSELECT\n'a\u202e\u2028b';" });
    expect(files.get(`${folder}/Queries.Queries.cs`)).toMatch(/"SELECT\\n" \+\n +"'a\\u202e\\u2028b'"/i);
  });

  test('gives way to a model, with a warning that names both', async () => {
    const { files, diagnostics } = await checkProject({
      templates: 'queries {}\nlist_row {}',
      queries: { 'builders.sql': '-- name: List :many\nSELECT 1 AS a, 2 AS b;' },
    });
    expect(diagnostics.map(({ severity, path, message }) => `${severity} ${path}: ${message}`)).toEqual([
      'warning schema.elephant: The C# name `Queries` is taken by `public.queries` (schema.elephant:1:1), so the class of the queries gets `Queries_`.',
      'warning builders.sql: The C# name `ListRow` is taken by `public.list_row` (schema.elephant:2:1), so the query `List` gets `ListRow_`.',
    ]);
    expect(files.get(`${folder}/Queries_.Builders.cs`)).toContain('Task<List<ListRow_>> List(');
  });

  test('refuses what could not compile or be read', async () => {
    const { diagnostics } = await checkProject({
      templates: 'vault { secret string convert [Crypto.Secret] }',
      stubs: "CREATE PROCEDURE peer(INOUT address inet) LANGUAGE sql AS 'SELECT address';",
      queries: `-- name: Queries :exec
SELECT;
-- name: Crypto :many
SELECT secret FROM vault;
-- name: Peer :one
CALL peer(NULL);`,
    });
    expect(diagnostics.map(({ severity, message }) => `${severity}: ${message}`)).toEqual([
      'error: A query cannot be named `Queries`, like the class that it is a method of.',
      "error: The method `Crypto` would hide the `Crypto` that a column's `convert [..]` names.",
      'error: `Peer` gives a value that must be cast for C# to read it, and the result of a CALL cannot be.',
    ]);
  });
});
