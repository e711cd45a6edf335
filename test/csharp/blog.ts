// A project with queries of every kind, and its tables as years of migrations might have left them.
import { fixture, generate } from './generated';

const procedure = "CREATE PROCEDURE blog.twice(INOUT n int) LANGUAGE sql AS 'SELECT n * 2';";

export const blog = {
  template: fixture('templates/blog.ele'),
  queries: fixture('templates/blog.sql'),
  stubs: `${procedure} CREATE TABLE blog.visit (size int, at timestamptz, tags text[]);`,
};

/** The stubs are neither whole nor quite true. */
const madeElsewhere = `${procedure} CREATE TABLE blog.visit (size real, at timestamptz, tags varchar[]);
CREATE PROCEDURE blog.shout(INOUT t text) LANGUAGE sql AS 'SELECT upper(t)';`;

/** Each table gets its columns in reverse order, after one that no template knows. */
function reordered(sql) {
  return sql.replace(/(CREATE TABLE [^\n]*\(\n)(.*?)(\n\);)/gs, (_, opening, lines, closing) => {
    return `${opening}legacy TEXT,\n${lines.split(',\n').reverse().join(',\n')}${closing}`;
  });
}

/** Indented with tabs, and checked out with CRLF. */
export async function generateBlog() {
  const settings = { namespace: 'Blog', interfaces: true, indent: '\t' };
  const { files, sql } = await generate(blog.template, settings, blog);
  const checkedOut = Object.entries(files).map(([path, text]) => [path, text.replaceAll('\n', '\r\n')]);
  return { files: Object.fromEntries(checkedOut), sql: reordered(sql) + madeElsewhere };
}
