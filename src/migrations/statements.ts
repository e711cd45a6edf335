// Cuts a file into statements where psql would, so that a failure has a line even when the server gives no position.
import { tokenAt, tokensOf } from './sql-tokens';

export interface Statement {
  readonly sql: string;
  /** Its offset in the file. */
  readonly start: number;
  /** Its bare words in lower case, with a space between them: no strings, quoted names or comments. */
  readonly words: string;
  /** The lines that follow a `COPY ... FROM stdin`, without the closing `\.`. */
  readonly copyData?: string;
  /** It ends in `\;`, so psql sends it together with the next. */
  readonly joinsNext?: boolean;
  /** Set, as in `\connect`, when it is no SQL but a command that only psql can carry out. */
  readonly metaCommand?: string;
}

/** These change only what psql prints or permits, or ask for what `apply` does anyway. */
const harmlessCommand =
  /^\\(?:(?:restrict|unrestrict|echo|qecho|warn|timing|pset|[xta])(?:\s[^`]*)?|set\s+(?:ON_ERROR_STOP\s+'?(?:on|1|true|yes)'?|(?:ECHO|QUIET|VERBOSITY|SHOW_CONTEXT)\s[^`]*)|encoding\s+'?(?:UTF|utf)-?8'?)$/;

/** A command's arguments end with the line or at the next backslash outside quotes. `\\` goes back to SQL. */
const metaCommand = /(\\[^\s\\]*)((?:'(?:\\.|[^'\\\n])*'|"[^"\n]*"|`[^`\n]*`|[^\\\n])*)(?:\\\\)?/y;

function endOfLine(text: string, from: number): number {
  const lineFeed = text.indexOf('\n', from);
  return lineFeed < 0 ? text.length : lineFeed + 1;
}

/** What the statement makes of `standard_conforming_strings`, if it sets it. */
function standardStringsAfter({ sql, words }: Statement, initial: boolean): boolean | undefined {
  if (/^(reset|discard) all$/.test(words)) return initial;
  if (!/^(set|reset|select)\b/.test(words) || !/standard_conforming_strings/i.test(sql)) return undefined;
  const setting =
    /^(?:(?:re)?set (?:session |local )?|select (?:pg_catalog \. )?set_config \( )standard_conforming_strings(?: (?:=|to|,) (\w+)|$)/i;
  const [found, value = 'default'] = setting.exec(tokensOf(sql).join(' ').replace(/['"]/g, '')) ?? [];
  if (!found) return undefined;
  return value === 'default' ? initial : /^(on|t|y|1)/i.test(value);
}

class Splitter {
  private readonly statements: Statement[] = [];
  private standardStrings: boolean;
  private start: number | undefined;
  private words: string[] = [];
  /** The last token, in lower case, or nothing for a quoted one. */
  private previous = '';
  /** The parts of the statement that are psql's and not the server's, as offsets. */
  private omitted: [number, number][] = [];
  private parentheses = 0;
  /** The open BEGIN ATOMIC and CASE blocks of a routine's body, in which `;` ends nothing. */
  private blocks = 0;
  private readsData = false;
  /** COPY's data starts on the next line, so the rest of its own line is still SQL. */
  private data: { readonly start: number; readonly end: number } | undefined;

  constructor(
    private readonly text: string,
    private readonly initialStandardStrings: boolean,
  ) {
    this.standardStrings = initialStandardStrings;
  }

  split(): Statement[] {
    for (let at = 0; at < this.text.length; ) {
      at = this.text[at] === '\\' ? this.readBackslash(at) : this.readToken(at);
      if (!this.data || at < this.data.start) continue;
      this.omit(this.data.start, this.data.end);
      at = Math.max(at, this.data.end);
      this.data = undefined;
    }
    this.finish(this.text.length);
    return this.statements;
  }

  private get isNested(): boolean {
    return this.parentheses > 0 || this.blocks > 0;
  }

  private readToken(at: number): number {
    const { kind, end } = tokenAt(this.text, at, this.standardStrings);
    if (kind === 'blank') return end;
    const token = kind === 'quoted' ? '' : this.text.slice(at, end).toLowerCase();
    const { previous } = this;
    this.previous = token;
    if (token === ';' && !this.isNested) {
      this.finish(at);
      return end;
    }
    this.start ??= at;
    if (token === '(') this.parentheses++;
    else if (token === ')' && this.parentheses > 0) this.parentheses--;
    else if (kind === 'word') this.readWord(token, previous);
    return end;
  }

  private readWord(word: string, previous: string): void {
    const { words } = this;
    words.push(word);
    // After a dot or AS, even a keyword is a name.
    if (this.parentheses > 0 || previous === '.' || previous === 'as') return;
    if (words[0] === 'copy' && previous === 'from' && /^std(in|out)$/.test(word)) this.readsData = true;
    if (this.blocks > 0) {
      if (word === 'case') this.blocks++;
      if (word === 'end') this.blocks--;
    } else if (word === 'atomic' && previous === 'begin') {
      if (/^create (or replace )?(function|procedure) /.test(words.join(' '))) this.blocks++;
    }
  }

  private readBackslash(at: number): number {
    const next = this.text[at + 1];
    if (next === ';' && !this.isNested) {
      this.finish(at, true);
      return at + 2;
    }
    if (next === ';' || next === ':') {
      this.omit(at, at + 1);
      return at + 2;
    }
    metaCommand.lastIndex = at;
    const [whole = '\\', name = '', rest = ''] = metaCommand.exec(this.text) ?? [];
    const sql = `${name}${rest}`.trimEnd();
    if (sql === '\\g') this.finish(at);
    else if (!harmlessCommand.test(sql)) this.statements.push({ sql, start: at, words: '', metaCommand: name });
    this.omit(at, at + whole.length);
    return at + whole.length;
  }

  private omit(from: number, to: number): void {
    if (this.start !== undefined) this.omitted.push([from, to]);
  }

  private sqlBetween(start: number, end: number): string {
    let sql = '';
    let from = start;
    for (const [omittedFrom, omittedTo] of this.omitted) {
      // Spaces keep the server's positions true to the file.
      const isEscape = this.text[omittedTo] === ':' && omittedTo === omittedFrom + 1;
      sql += this.text.slice(from, omittedFrom) + (isEscape ? '' : ' '.repeat(omittedTo - omittedFrom));
      from = omittedTo;
    }
    return sql + this.text.slice(from, end);
  }

  private readData(after: number): string {
    const nextLine = endOfLine(this.text, after);
    const from = this.data?.end ?? nextLine;
    const closing = /\n\\\.\r?(?:\n|$)/g;
    closing.lastIndex = from - 1;
    const found = closing.exec(this.text);
    this.data = { start: nextLine, end: found ? closing.lastIndex : this.text.length };
    return this.text.slice(from, found ? found.index + 1 : undefined);
  }

  private finish(end: number, joinsNext = false): void {
    if (this.start !== undefined) {
      const statement: Statement = {
        sql: this.sqlBetween(this.start, end),
        start: this.start,
        words: this.words.join(' '),
        ...(this.readsData && { copyData: this.readData(end) }),
        ...(joinsNext && { joinsNext }),
      };
      this.statements.push(statement);
      this.standardStrings = standardStringsAfter(statement, this.initialStandardStrings) ?? this.standardStrings;
    }
    this.start = undefined;
    this.words = [];
    this.omitted = [];
    this.parentheses = 0;
    this.blocks = 0;
    this.readsData = false;
  }
}

/**
 * What is never closed runs to the end of the file, for the server to refuse. `standardStrings` is the value of
 * `standard_conforming_strings` with which the session starts.
 */
export function splitStatements(text: string, standardStrings = true): Statement[] {
  return new Splitter(text, standardStrings).split();
}
