// The comments directly above a CREATE VIEW that start with `@`, and shape the view's class.
import { checkedClassName } from '../../schema/names/declared-names';
import { Resolution, type SchemaOptions, shown } from '../../schema/resolution';
import { closest, type Diagnostic, error } from '../../syntax/diagnostic';
import type { Span } from '../../syntax/source';
import type { Text } from '../../syntax/tree';
import { type Override, readDirectives } from '../source/directives';

export interface ViewDirectives {
  readonly className?: Text;
  readonly hasNoClass: boolean;
  readonly overrides: readonly Override[];
}

/** The `--` lines from the last blank line or statement down to `start`, without their markers. */
function commentsAbove({ source, start }: Span): Text[] {
  const lineStart = (end: number): number => (end === 0 ? 0 : source.text.lastIndexOf('\n', end - 1) + 1);
  const lines: Text[] = [];
  let from = lineStart(start);
  if (source.text.slice(from, start).trim() !== '') return [];
  while (from > 0) {
    const end = from - 1;
    from = lineStart(end);
    const [, margin, rest = ''] = /^(\s*--+\s*)(.*)$/s.exec(source.text.slice(from, end)) ?? [];
    if (margin === undefined) break;
    const [text, at] = [rest.trimEnd(), from + margin.length];
    lines.unshift({ text, span: { source, start: at, end: at + text.length } });
  }
  return lines;
}

function readClassName({ text, span }: Text, options: SchemaOptions, diagnostics: Diagnostic[]): Text | undefined {
  const [, name] = /^@class\s+(\S+)$/i.exec(text) ?? [];
  if (name === undefined) {
    diagnostics.push(error(span, 'This `@class` cannot be read.', 'Write it as in `-- @class OpenOrder`.'));
    return undefined;
  }
  const written = { text: name, span: { ...span, start: span.end - name.length } };
  const resolution = new Resolution(options, false);
  const checked = checkedClassName(name.normalize('NFC'), written, resolution);
  diagnostics.push(...resolution.diagnostics.map((each) => ({ ...each, hint: 'Write a name such as `OpenOrder`.' })));
  return { ...written, text: checked };
}

export function readViewDirectives(statement: Span, options: SchemaOptions, diagnostics: Diagnostic[]): ViewDirectives {
  let className: Text | undefined;
  let hasNoClass = false;
  const others: Text[] = [];
  for (const line of commentsAbove(statement)) {
    const word = /^@[\w-]+/.exec(line.text)?.[0].toLowerCase() ?? '';
    const meant = closest(word, ['@class', '@noclass']);
    const span = { ...line.span, end: line.span.start + word.length };
    if (word === '@noclass') hasNoClass = true;
    else if (word === '@class') className = readClassName(line, options, diagnostics);
    else if (word === '@sort' || word === '@unchecked')
      diagnostics.push(error(span, `${shown(word)} is for queries, and means nothing above a view.`, 'Remove it.'));
    else if (meant?.sure) {
      const unknown = error(span, `${shown(word)} means nothing here.`, `Did you mean ${shown(meant.word)}?`);
      diagnostics.push({ ...unknown, replacement: meant.word });
    } else others.push(line);
  }
  return { className, hasNoClass, overrides: readDirectives(others, diagnostics).overrides };
}
