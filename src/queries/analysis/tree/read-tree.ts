// Reads the text in which PostgreSQL prints a tree: `{TAG :field value …}`, `(item …)`, and `<>` for nothing.
import type { Query, TreeNode } from './query-nodes';

export interface Tree {
  readonly query: Query;
  /** Every node at any depth, children first. */
  readonly nodes: readonly TreeNode[];
}

/** The fields that hold a name, which may well be `true`. */
const nameFields: ReadonlySet<string> = new Set(['aliasname', 'ctename', 'name', 'relname', 'resname', 'schemaname']);

/** A list of numbers starts with a letter for their kind. */
const listMarks: ReadonlySet<string> = new Set(['b', 'i', 'o', 'x']);

const lineWidth = 78;

/** The log's lines are broken at a space, which is dropped, or else in the middle of a word that fills one. */
export function unwrapLines(text: string): string {
  const lines = text.split('\n');
  const isCut = (line: string, next = ''): boolean =>
    !line.includes(' ', 1) && Buffer.byteLength(line) >= lineWidth && !/^[:{"]/.test(next);
  return lines.map((line, index) => (isCut(line, lines[index + 1]) ? line : `${line} `)).join('');
}

const tokenPattern = /[(){}]|(?:[^ \n\t(){}\\]+|\\[\s\S])+/g;

function unescaped(token: string): string {
  return token.includes('\\') ? token.replace(/\\([\s\S])/g, '$1') : token;
}

function scalarOf(token: string): string | number | boolean {
  if (token === 'false' || token === 'true') return token === 'true';
  const first = token.charAt(0);
  if (first === '-' || (first >= '0' && first <= '9')) return Number(token);
  return unescaped(first === '"' ? token.slice(1, -1) : token);
}

/** The tree of one query, which may stand in a list of its own. */
export function readTree(text: string): Tree {
  const tokens = text.match(tokenPattern) ?? [];
  const nodes: object[] = [];
  let at = 0;

  function next(): string {
    const token = tokens[at++];
    if (token === undefined) throw new Error("PostgreSQL's tree of a statement ends too early.");
    return token;
  }

  function readUntil(closing: string): unknown[] {
    const items: unknown[] = [];
    while (tokens[at] !== closing) items.push(readValue());
    at++;
    return items;
  }

  function readNode(): object {
    const node: Record<string, unknown> = { tag: next() };
    for (let token = next(); token !== '}'; token = next()) {
      // A literal that is not analysed yet has a bare NULL among its fields.
      if (!token.startsWith(':')) continue;
      const field = token.slice(1);
      const isName = nameFields.has(field) && !['<>', '(', '{'].includes(tokens[at] ?? '');
      node[field] = isName ? unescaped(next()) : readValue();
      if (field === 'constvalue' && node[field] !== undefined && next() === '[') node[field] = readUntil(']');
    }
    nodes.push(node);
    return node;
  }

  function readValue(): unknown {
    const token = next();
    if (token === '{') return readNode();
    if (token === '<>') return undefined;
    if (token !== '(') return scalarOf(token);
    if (listMarks.has(tokens[at] ?? '')) at++;
    return readUntil(')');
  }

  readValue();
  return { query: nodes.at(-1) as Query, nodes: nodes as TreeNode[] };
}
