// Cuts a file in sqlc's format into its named statements.
import { shown } from '../../schema/resolution';
import { type Diagnostic, error, unknownWord, warning } from '../../syntax/diagnostic';
import type { Source, Span } from '../../syntax/source';
import type { Text } from '../../syntax/tree';
import { type QueryCommand, queryCommands } from '../model';
import { isToken, type Token, tokenize } from '../sql/tokens';

export interface NamedStatement {
  readonly name: Text;
  readonly command: QueryCommand;
  readonly commandSpan: Span;
  /** The lines of the comments around its name, without their markers. */
  readonly comments: readonly Text[];
  /** At least one, and no comment or final `;`. Their offsets are those of the file. */
  readonly tokens: readonly Token[];
}

/** What stands from one `-- name:` line to the next. */
interface Section {
  readonly header?: Text;
  readonly comments: Text[];
  readonly tokens: Token[];
}

const headerForm = 'Write it as in `-- name: GetUser :one`.';

function commentLines(source: Source, { text, start }: Token): Text[] {
  const isBlock = text.startsWith('/*');
  let offset = start + 2;
  return (isBlock ? text.slice(2, -2) : text.slice(2)).split('\n').map((line) => {
    const [margin = ''] = (isBlock ? /^\s*\*?\s*/ : /^-*\s*/).exec(line) ?? [];
    const from = offset + margin.length;
    const content = line.slice(margin.length).trimEnd();
    offset += line.length + 1;
    return { text: content, span: { source, start: from, end: from + content.length } };
  });
}

/** Prose may start with "name:" too, so without a command it counts only where a query can begin. */
function isHeader({ text }: Text, isBetweenQueries: boolean): boolean {
  return /^name\s*:\s*\S+\s+:\S+$/i.test(text) || (isBetweenQueries && /^name\s*:/i.test(text));
}

function sectionsOf(source: Source): Section[] {
  let section: Section = { comments: [], tokens: [] };
  const sections = [section];
  /** The comment lines since the last statement or blank line, which belong to a name that follows them. */
  let above: Text[] = [];
  let previousEnd = 0;
  for (const token of tokenize(source.text)) {
    const gap = source.text.slice(previousEnd, token.start);
    const followsCode = previousEnd > 0 && previousEnd === section.tokens.at(-1)?.end && !gap.includes('\n');
    previousEnd = token.end;
    if (token.kind !== 'comment' || /\n\s*\n/.test(gap)) above = [];
    if (token.kind !== 'comment' || token.isUnclosed) {
      section.tokens.push(token);
      continue;
    }
    for (const line of commentLines(source, token)) {
      const isBefore = section.tokens.length === 0;
      if (isHeader(line, isBefore ? !section.header : isToken(section.tokens.at(-1), ';'))) {
        section = { header: line, comments: above, tokens: [] };
        sections.push(section);
        above = [];
      } else if (isBefore && section.header) section.comments.push(line);
      else if (!followsCode) above.push(line);
    }
  }
  return sections;
}

function readCommand(word: Text, diagnostics: Diagnostic[]): QueryCommand | undefined {
  // sqlc's `:execresult` gives the driver's result, which holds only the count.
  const written = word.text.toLowerCase().replace(/^:execresult$/, ':execrows');
  const command = queryCommands.find((known) => `:${known}` === written);
  if (command) return command;
  const known = queryCommands.map((each) => `:${each}`);
  diagnostics.push(
    written === ':execlastid'
      ? error(word.span, 'PostgreSQL has no last inserted id.', 'Use `:one`, and end the INSERT with `RETURNING id`.')
      : unknownWord(word, `${shown(word)} is not a command.`, known, `The commands are ${known.join(', ')}.`),
  );
  return undefined;
}

function readHeader(
  { text, span }: Text,
  diagnostics: Diagnostic[],
): Pick<NamedStatement, 'name' | 'command' | 'commandSpan'> | undefined {
  const afterKey = text.indexOf(':') + 1;
  const [name, word, extra] = [...text.slice(afterKey).matchAll(/:?[^\s:]+/g)].map(({ 0: part, index }): Text => {
    const start = span.start + afterKey + index;
    return { text: part, span: { source: span.source, start, end: start + part.length } };
  });
  if (!name || !word || extra) {
    diagnostics.push(error(extra?.span ?? span, 'A query needs a name and a command, and no more.', headerForm));
    return undefined;
  }
  const isIdentifier = /^[\p{L}_][\p{L}\p{Nd}\p{Mn}_]{0,99}$/u.test(name.text) && !/[\ud800-\udfff]/.test(name.text);
  if (!isIdentifier) {
    const hint = 'Use up to 100 letters, digits and `_`, and start with a letter.';
    diagnostics.push(error(name.span, `${shown(name)} cannot be the name of a method.`, hint));
  }
  const command = readCommand(word, diagnostics);
  return isIdentifier && command ? { name, command, commandSpan: word.span } : undefined;
}

export function spanOfTokens(source: Source, first: Token, last: Token = first): Span {
  return { source, start: first.start, end: last.end };
}

function unclosedError(source: Source, { kind, start }: Token): Diagnostic {
  const what = kind === 'quoted' ? 'quoted name' : kind;
  const message = `This ${what} is never closed, so it takes in the rest of the file.`;
  return error({ source, start, end: start + 1 }, message, 'Close it.');
}

function readSection(source: Source, section: Section, diagnostics: Diagnostic[]): NamedStatement | undefined {
  const { header, comments } = section;
  const last = section.tokens.at(-1);
  if (last?.isUnclosed) {
    diagnostics.push(unclosedError(source, last));
    return undefined;
  }
  const semicolon = section.tokens.findIndex((token) => isToken(token, ';'));
  const tokens = semicolon < 0 ? section.tokens : section.tokens.slice(0, semicolon);
  const stray = section.tokens.slice(header ? tokens.length : 0).find((token) => !isToken(token, ';'));
  if (!header) {
    const message = 'This SQL has no name, so it is not checked and gets no method.';
    if (stray) diagnostics.push(warning(spanOfTokens(source, stray), message, `Give it a line above. ${headerForm}`));
    return undefined;
  }
  const head = readHeader(header, diagnostics);
  if (stray) {
    const hint = 'Give it a `-- name:` line of its own. To run both at once, join them with WITH or use a transaction.';
    diagnostics.push(error(spanOfTokens(source, stray), 'This is a second statement under one name.', hint));
  } else if (tokens.length === 0) {
    diagnostics.push(error(header.span, 'No statement follows this name.', 'Write one, or remove the line.'));
  }
  return head && tokens.length > 0 ? { ...head, comments, tokens } : undefined;
}

/** All that can be read; what cannot is added to `diagnostics`. */
export function parseQueryFile(source: Source, diagnostics: Diagnostic[]): NamedStatement[] {
  const nul = source.text.indexOf('\0');
  if (nul < 0) return sectionsOf(source).flatMap((section) => readSection(source, section, diagnostics) ?? []);
  diagnostics.push(error({ source, start: nul, end: nul + 1 }, 'SQL cannot hold the character NUL.', 'Remove it.'));
  return [];
}
