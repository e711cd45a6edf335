// SQL that users write in brackets. It is not parsed, only scanned: enough to keep it inside its parentheses.
import { quoteEnd } from '../../syntax/lexer';
import { isReservedWord } from '../names/quoting';

export interface SqlToken {
  /** `name` is a bare word and `quoted name` a "word"; a `symbol` is one character, or `::`. */
  readonly kind: 'name' | 'quoted name' | 'string' | 'number' | 'symbol';
  /** A name as PostgreSQL reads it, folded or unquoted; otherwise as written. */
  readonly value: string;
  readonly start: number;
  readonly end: number;
}

export interface SqlScan {
  readonly tokens: readonly SqlToken[];
  /** Why the text cannot stand inside a statement; scanning stops there. */
  readonly fault?: { readonly at: number; readonly cause: string };
}

const lexeme = /(\s+)|([eE]'|['"])|((?:[A-Za-z_]|[^\0-\x7f\s])(?:[\w$]|[^\0-\x7f\s])*)|(\d+)|--|\/\*|::|[\s\S]/y;

const numberTail = /(?:[\w.]|[^\0-\x7f\s])*/y;

const forbidden: Readonly<Record<string, string>> = {
  ';': 'a `;` would end the statement',
  '--': '`--` would open a comment',
  '/*': '`/*` would open a comment',
  $: 'a `$` would start a parameter or a dollar quote',
  '\\': 'a backslash would start a psql command',
};

export function scanSql(sql: string): SqlScan {
  const tokens: SqlToken[] = [];
  const open: SqlToken[] = [];
  const refuse = (at: number, cause: string): SqlScan => ({ tokens, fault: { at, cause } });
  let numberEnd = 0;
  for (let start = 0; start < sql.length; ) {
    lexeme.lastIndex = start;
    const [text = '', space, quote, name, number] = lexeme.exec(sql) ?? [];
    const end = quote ? quoteEnd(sql, start + quote.length - 1, quote.length > 1) : start + text.length;
    if (end === undefined) return refuse(start, 'this quote is not closed on its line');
    if (number && start >= numberEnd) {
      numberTail.lastIndex = start;
      numberEnd = start + (numberTail.exec(sql)?.[0].length ?? 0);
      // In `1e'..'` or `1e1$$`, versions of PostgreSQL and psql disagree on where the quoted text begins.
      if (/['$]/.test(sql.charAt(numberEnd))) return refuse(start, 'this number runs into a quote');
    }
    if (quote === '"') {
      tokens.push({ kind: 'quoted name', value: sql.slice(start + 1, end - 1).replaceAll('""', '"'), start, end });
    } else if (quote) tokens.push({ kind: 'string', value: sql.slice(start, end), start, end });
    else if (name)
      tokens.push({ kind: 'name', value: name.replace(/[A-Z]+/g, (run) => run.toLowerCase()), start, end });
    else if (number) tokens.push({ kind: 'number', value: number, start, end });
    else if (!space) {
      const token: SqlToken = { kind: 'symbol', value: text, start, end };
      const cause = forbidden[text];
      if (cause) return refuse(start, cause);
      if (text === '(' || text === '[') open.push(token);
      if ((text === ')' && open.pop()?.value !== '(') || (text === ']' && open.pop()?.value !== '[')) {
        return refuse(start, `this \`${text}\` closes nothing`);
      }
      if (text === ',' && open.length === 0) return refuse(start, 'a `,` would end the expression');
      tokens.push(token);
    }
    start = end;
  }
  const unclosed = open.pop();
  return unclosed ? refuse(unclosed.start, `this \`${unclosed.value}\` is never closed`) : { tokens };
}

/** The text with one space for each run of white space between tokens. */
export function oneLine(sql: string, tokens: readonly SqlToken[]): string {
  return tokens
    .map(({ start, end }, index) => (start > (tokens[index - 1]?.end ?? start) ? ' ' : '') + sql.slice(start, end))
    .join('');
}

/** Runs of bare words that belong to SQL, although each could also name a column. */
const phrases =
  /(?<= )(?:(?:with|without|at) time zone|(?:character|char|bit) varying|double precision|(?:year|day|hour|minute) to (?:month|hour|minute|second))(?= )/g;

function tokensInPhrases(tokens: readonly SqlToken[]): Set<number> {
  const words = ` ${tokens.map(({ kind, value }) => (kind === 'name' ? value : '?')).join(' ')} `;
  const indexes = new Set<number>();
  for (const { 0: phrase, index } of words.matchAll(phrases)) {
    const first = words.slice(0, index).split(' ').length - 2;
    for (const offset of phrase.split(' ').keys()) indexes.add(first + offset);
  }
  return indexes;
}

/** The names that may be columns: not functions, types, qualifiers, collations or the field of EXTRACT. */
export function columnTokens(tokens: readonly SqlToken[]): SqlToken[] {
  const inPhrase = tokensInPhrases(tokens);
  return tokens.filter(({ kind, value }, index) => {
    if ((kind !== 'name' && kind !== 'quoted name') || inPhrase.has(index)) return false;
    if (kind === 'name' && isReservedWord(value)) return false;
    const before = tokens[index - 1];
    const after = tokens[index + 1];
    if (after?.kind === 'string' || (after?.kind === 'symbol' && '(.'.includes(after.value))) return false;
    if (before?.value === '::' || (before?.kind === 'name' && (before.value === 'as' || before.value === 'collate'))) {
      return false;
    }
    const isExtractField = before?.value === '(' && tokens[index - 2]?.value === 'extract';
    const isQualifiedType = before?.value === '.' && tokens[index - 3]?.value === '::';
    return !isExtractField && !isQualifiedType;
  });
}

/** True for one value or one call, which needs no parentheses around it anywhere. */
export function isAtom(tokens: readonly SqlToken[]): boolean {
  let depth = 0;
  let shape = '';
  for (const { kind, value } of tokens) {
    if (kind === 'symbol' && value === ')') depth--;
    if (depth === 0) shape += kind === 'symbol' ? value : kind.charAt(0);
    if (kind === 'symbol' && value === '(') depth++;
  }
  return /^(?:[ns]|(?:(?:[nq]\.)?[nq])?\(\))$/.test(shape) && !(tokens[0]?.value === 'not' && tokens.length > 1);
}
