// Turns pieces into a template's text, and remembers where each one stands.
import type { QualifiedName } from '../../schema/model';
import type { Piece } from '../attempt';
import type { Header } from './declarations';

export interface Line {
  readonly comment: readonly string[];
  readonly pieces: readonly Piece[];
}

export interface PlacedPiece extends Piece {
  readonly start: number;
}

export interface TemplateFile {
  /** Without folder and extension. */
  readonly fileName: string;
  readonly text: string;
  readonly declares?: QualifiedName & { readonly kind: 'table' | 'enum' };
  /** In the order of the text. */
  readonly pieces: readonly PlacedPiece[];
}

/** The `///` lines for a COMMENT. One that they would not give back exactly is left to the objects. */
export function commentLines(comment: string | null): string[] {
  if (!comment || /(?!\n)\p{Cc}|[^\S \n]|^\s|\s$| \n/u.test(comment)) return [];
  return comment.split('\n').map((line) => `/// ${line}`.trimEnd());
}

/** A blank line separates one group of `members` from the next. */
export function layOut(
  declares: TemplateFile['declares'],
  header: Header,
  comment: readonly string[],
  members: readonly (readonly Line[])[],
): TemplateFile {
  const placed: PlacedPiece[] = [];
  let text = '';
  const write = (line: Line, indent: string, ending: string): void => {
    text += line.comment.map((commentLine) => `${indent}${commentLine}\n`).join('');
    for (const [index, piece] of line.pieces.entries()) {
      text += index === 0 ? indent : ' ';
      placed.push({ ...piece, start: text.length });
      text += piece.text;
    }
    text += ending;
  };
  write({ comment, pieces: [header, ...(header.partitionKey ? [header.partitionKey] : [])] }, '', ' {');
  for (const group of members.filter((lines) => lines.length > 0)) {
    text += '\n';
    for (const line of group) write(line, '  ', '\n');
  }
  return { fileName: header.fileName, text: `${text}}\n`, declares, pieces: placed };
}
