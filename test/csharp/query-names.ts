// Projects in which each word of the queries' own C# is also a name of the user's. They only have to compile.
import { blog } from './blog';
import { generate } from './generated';

const members = 'Equals EqualityContract GetHashCode GetType ToString PrintMembers Deconstruct Clone Finalize'.split(
  ' ',
);

function wordsOf(files, pattern) {
  const code = Object.entries(files)
    .filter(([path]) => /\/Queries\./.test(path))
    .map(([, text]) => text.replace(/("{3,}).*?\1/gs, '').replace(/\/\/.*|"(\\.|[^"\\\n])*"/g, ''))
    .join('');
  return [...new Map(code.match(pattern).map((word) => [word.toLowerCase(), word])).values()];
}

/** The capitalised words name queries, and the others parameters. What every record has names properties. */
function asMembers(capitalised, small) {
  const methods = [...capitalised, ...members, 'AuthorRepository', 'NoteRepository', 'AsMembers']
    .filter((word) => word !== 'Queries' && !blog.queries.includes(`name: ${word} `))
    .map((word) => `-- name: ${word} :exec\nSELECT;`);
  const states = small.map((word) => `sqlc.narg('${word}')::blog.state[]`).join(' || ');
  const properties = members.map((word) => `sqlc.arg('${word}')::int AS "${word}"`);
  const queries = `${blog.queries}
${methods.join('\n')}
-- name: Each :one
-- @sort Default: 1
-- @sort EachSort: 2
SELECT ${states} AS states, ${properties}, 1 AS each_row ORDER BY @sort;
-- name: Many :batchmany
SELECT ${states} AS states, ${properties}, @many_params::int AS many_row;
-- name: OneKeyword :batchone
SELECT @class::int;
-- name: OneBatch :batchone
SELECT @batch::int;`;
  return generate(blog.template, { namespace: 'AsMembers', interfaces: true }, { ...blog, queries });
}

function asTypes(capitalised) {
  const enums = capitalised
    .filter((word) => !/^(Author|Post|Note|State|Rank|Topic)$/.test(word))
    .map((word, at) => `enum e${at} native class [${word}] { A }`);
  const settings = { namespace: 'AsTypes.Models', repositoryNamespace: 'AsTypes.Queries', interfaces: true };
  return generate([blog.template, ...enums].join('\n'), settings, blog);
}

export async function clashingProjects() {
  const { files } = await generate(blog.template, { namespace: 'Blog', interfaces: true }, blog);
  // `Shop` is the namespace of the converter and the JSON class, which the user would have to qualify.
  const capitalised = wordsOf(files, /(?<![\w.])(?!Shop\b)[A-Z]\w*/g);
  const small = [...wordsOf(files, /(?<![\w.])(?!sort\b)[a-z]\w*/g), 'class', 'await', 'var', 'async'];
  const queries = "-- name: Numbers :one\n-- @type n json<int[]>\nSELECT '[1]'::jsonb AS n;";
  return [
    await asMembers(capitalised, small),
    await asTypes(capitalised),
    await generate('', { namespace: 'NoTables' }, { queries }),
  ];
}
