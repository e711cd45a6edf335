// The only ways in which text from a repository enters Markdown. GitHub finds no mention or markup in code.
import { printable } from '../../project/report';

function backticksAround(text: string, least: number): string {
  const longest = (text.match(/`+/g) ?? []).reduce((most, run) => Math.max(most, run.length), 0);
  return '`'.repeat(Math.max(least, longest + 1));
}

/** `text` is kept exactly, as a suggestion needs. */
export function fenced(language: string, text: string): string {
  const fence = backticksAround(text, 3);
  return `${fence}${language}\n${text}${text === '' || text.endsWith('\n') ? '' : '\n'}${fence}`;
}

function oneLine(text: string): string {
  return printable(text.replaceAll('\n', ' '));
}

export function code(text: string): string {
  const marks = backticksAround(text, 1);
  const padding = marks.length > 1 ? ' ' : '';
  return `${marks}${padding}${oneLine(text)}${padding}${marks}`;
}

/** For the inside of `<summary>`, where Markdown is not read. */
export function htmlCode(text: string): string {
  return `<code>${oneLine(text).replace(/[&<>"`]/g, (character) => `&#${character.charCodeAt(0)};`)}</code>`;
}

/** A message, whose `quoted` parts become code and whose other characters mean only themselves. */
export function prose(message: string): string {
  const parts = oneLine(message).split(/(?<!`)`([^`]+)`(?!`)/);
  return parts.map((part, at) => (at % 2 === 1 ? code(part) : plain(part))).join('');
}

function plain(text: string): string {
  // An escaped `@` or `#` still notifies, so a word joiner parts it from the name or number.
  return text.replace(/[\\`*_[\]<>&|~$!:#+=-]/g, '\\$&').replace(/[@#]/g, '$&\u2060');
}

/** GitHub counts a comment's characters and a summary's bytes. No text has more characters than bytes. */
export function sizeOf(text: string): number {
  return Buffer.byteLength(text);
}

/** The leading items that fit, each with a separator of up to two characters. */
export function fitting(items: readonly string[], room: number): string[] {
  let used = 0;
  const end = items.findIndex((item) => {
    used += sizeOf(item) + 2;
    return used > room;
  });
  return end < 0 ? [...items] : items.slice(0, end);
}
