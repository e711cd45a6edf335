// Plain text for people, shared by the command line and the Action's log.
import type { Diagnostic } from '../syntax/diagnostic';
import { locate, type Span, unicodeEscape } from '../syntax/source';

/** Shows control and direction characters instead of letting a terminal obey them. Keeps tabs and line ends. */
export function printable(text: string): string {
  return text.replace(/[^\P{Cc}\n\t]|[\u2028\u2029\u202a-\u202e\u2066-\u2069]/gu, unicodeEscape);
}

/** Keeps a line of a template from becoming a command of GitHub's runner. SQL's casts stay as they are. */
export function withoutWorkflowCommands(text: string): string {
  return text.replaceAll('##[', '## [').replace(/^(\s*):(?=:)/gm, '$1: ');
}

const widestExcerpt = 160;

/** Wide East Asian characters take two cells, and combining marks none. */
function blankFor(text: string): string {
  return text
    .replace(/\p{M}/gu, '')
    .replace(/[\p{sc=Han}\p{sc=Hiragana}\p{sc=Katakana}\p{sc=Hangul}]/gu, '  ')
    .replace(/[^\t]/gu, ' ');
}

function excerpt(span: Span): string {
  const { line, column, endLine, endColumn, lineText } = locate(span);
  const from = Math.max(0, column - 1 - widestExcerpt / 2);
  const to = from + widestExcerpt;
  const lead = printable(`${from > 0 ? '...' : ''}${lineText.slice(from, column - 1)}`);
  const marked = printable(lineText.slice(column - 1, Math.min(endLine === line ? endColumn - 1 : to, to)));
  const rest = printable(lineText.slice(column - 1, to)) + (to < lineText.length ? '...' : '');
  const carets = '^'.repeat(Math.max(1, blankFor(marked).length));
  return `  ${line} | ${lead}${rest}\n  ${' '.repeat(String(line).length)} | ${blankFor(lead)}${carets}\n`;
}

/** `showPath` turns a path from the repository root into the one that the reader needs. */
export function formatDiagnostic(diagnostic: Diagnostic, showPath: (path: string) => string = (path) => path): string {
  const { severity, message, hint, path, span } = diagnostic;
  const position = span && locate(span);
  const place =
    path === undefined
      ? ''
      : `${showPath(path).replaceAll('\n', '\\n')}${position ? `:${position.line}:${position.column}` : ''}: `;
  return `${printable(`${place}${severity}: ${message}`)}\n${span ? excerpt(span) : ''}  hint: ${printable(hint)}`;
}

export function shellWord(text: string): string {
  const path = text.startsWith('-') ? `./${text}` : text;
  return /^[\w./-]+$/.test(path) ? path : `'${path.replaceAll("'", "'\\''")}'`;
}

export function mendCommand(directory: string, launcher = 'lazy-elephant'): string {
  return `${launcher}${directory === '' ? '' : ` -C ${shellWord(directory)}`} generate`;
}

/** How a hazard's kind is shown. BREAKING stands out, since it is about the application and not the migration. */
export function hazardLabel(kind: string): string {
  return kind === 'breaking' ? 'BREAKING' : kind;
}

export function counted(count: number, noun: string): string {
  return `${count} ${noun}${count === 1 ? '' : 's'}`;
}
