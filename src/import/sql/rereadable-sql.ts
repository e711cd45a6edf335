// What PostgreSQL prints is not always what it stores when it reads that again.

const quoted = `'[^']*(?:''[^']*)*'|"[^"]*(?:""[^"]*)*"`;
const varcharList = new RegExp(
  `${quoted}|(?<=\\b(?:ANY|ALL) \\()\\((ARRAY\\[(?:${quoted}|[^'"[\\]])*::character varying\\])\\)::text\\[\\]`,
  'g',
);

/** `IN` on a VARCHAR is printed with a cast of the whole list. Written out, that would be moved into the elements. */
export function withRereadableLists(sql: string): string {
  return sql.replace(varcharList, (whole, list: string | undefined) => list ?? whole);
}
