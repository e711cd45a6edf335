// An AND inside an AND, or an OR inside an OR, in SQL that PostgreSQL has printed with all its parentheses.

const quoted = `'[^']*(?:''[^']*)*'|"[^"]*(?:""[^"]*)*"`;

/** Text, or what stands in a pair of parentheses. */
export type Part = string | Part[];

export function partsOf(sql: string): Part[] {
  const open: Part[][] = [[]];
  for (const [token] of sql.matchAll(new RegExp(`${quoted}|[()]| (?:AND|OR|[<>]=?|=) |[^'"() ]+|.`, 'gs'))) {
    if (token === '(') open.push([]);
    else {
      const part = token === ')' && open.length > 1 ? open.pop() : token;
      open.at(-1)?.push(part ?? '');
    }
  }
  return open.flatMap((parts, depth) => (depth > 0 ? ['(', ...parts] : parts));
}

export function textOf(part: Part): string {
  return typeof part === 'string' ? part : `(${part.map(textOf).join('')})`;
}

function sidesOf(comparison: Part | undefined, operator: string): [string, string] | undefined {
  const at = Array.isArray(comparison) ? comparison.indexOf(operator) : -1;
  const side = (start: number, end?: number): string => textOf((comparison ?? []).slice(start, end)).slice(1, -1);
  return at < 0 ? undefined : [side(0, at), side(at + 1)];
}

export const ranges = [
  { joint: ' AND ', operators: [' >= ', ' <= '], words: 'BETWEEN' },
  { joint: ' OR ', operators: [' < ', ' > '], words: 'NOT BETWEEN' },
] as const;

/** An AND that stands first in an AND comes from a BETWEEN. Written out, the two would be read as one list. */
function withRanges(part: Part): Part {
  if (typeof part === 'string') return part;
  const parts = part.map(withRanges);
  const [first, joint] = parts;
  const range = ranges.find((each) => each.joint === joint);
  if (!range || !Array.isArray(first) || first.length !== 3 || first[1] !== joint) return parts;
  const [low, high] = [sidesOf(first[0], range.operators[0]), sidesOf(first[2], range.operators[1])];
  return low && low[0] === high?.[0]
    ? [[`${low[0]} ${range.words} ${low[1]} AND ${high[1]}`], ...parts.slice(1)]
    : parts;
}

/** Writes BETWEEN again where only that gives the same tree. */
export function withBetween(sql: string): string {
  return sql.includes('(((') ? partsOf(sql).map(withRanges).map(textOf).join('') : sql;
}

function nestsAlike(part: Part): boolean {
  if (typeof part === 'string') return false;
  const joint = part.find((each) => each === ' AND ' || each === ' OR ');
  return part.some((each) => nestsAlike(each) || (joint !== undefined && Array.isArray(each) && each.includes(joint)));
}

/** Whether it has an AND in an AND, or an OR in an OR, which a printing with fewer parentheses would lose. */
export function hasNestedLogic(sql: string): boolean {
  return nestsAlike(partsOf(sql));
}
