import { unicodeEscape } from '../syntax/source';

const keywords: ReadonlySet<string> = new Set(
  `abstract as await base bool break byte case catch char checked class const continue decimal default delegate do
  double else enum event explicit extern false finally fixed float for foreach goto if implicit in int interface
  internal is lock long namespace new null object operator out override params private protected public readonly ref
  return sbyte sealed short sizeof stackalloc static string struct switch this throw true try typeof uint ulong
  unchecked unsafe ushort using virtual void volatile while`.split(/\s+/),
);

export function identifier(name: string): string {
  return keywords.has(name) ? `@${name}` : name;
}

export function lowerFirst(name: string): string {
  return name.charAt(0).toLowerCase() + name.slice(1);
}

const shortEscapes: Readonly<Record<string, string>> = { '"': '\\"', '\\': '\\\\', '\n': '\\n', '\t': '\\t' };

/** The inside of a C# string. What a reviewer could not see, such as a change of text direction, is spelt out. */
export function escapeText(text: string): string {
  if (/^[ !#-[\]-~]*$/.test(text)) return text;
  return text.replace(
    /["\\\p{Cc}\p{Cf}\p{Cs}\u2028\u2029]/gu,
    (character) => shortEscapes[character] ?? unicodeEscape(character),
  );
}

export function stringLiteral(text: string): string {
  return `"${escapeText(text)}"`;
}

export function charLiteral(character: string): string {
  return character === "'" ? "'\\''" : `'${escapeText(character)}'`;
}

const entities: Readonly<Record<string, string>> = { '&': '&amp;', '<': '&lt;', '>': '&gt;', '\t': '\t' };

/** One line of XML text. Characters that XML forbids, or that would end a C# comment, become spaces. */
export function escapeXml(text: string): string {
  if (/^[ -%'-;=?-~]*$/.test(text)) return text;
  return text.replace(/[&<>\p{Cc}\p{Cs}\u2028\u2029\ufffe\uffff]/gu, (character) => entities[character] ?? ' ');
}

/** The XML doc for a template's `///` comment, with its last line end, or nothing. */
export function docComment(comment: string | undefined, margin: string): string {
  if (!comment) return '';
  if (!comment.includes('\n')) return `${margin}/// <summary>${escapeXml(comment)}</summary>\n`;
  const lines = ['<summary>', ...comment.split('\n').map(escapeXml), '</summary>'];
  return lines.map((line) => `${`${margin}/// ${line}`.trimEnd()}\n`).join('');
}
