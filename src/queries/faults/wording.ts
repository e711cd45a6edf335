// Puts what the engine says into the form of our own diagnostics.
import type { EngineStopped } from '../../engine/engine';
import { type Diagnostic, error, type Place } from '../../syntax/diagnostic';
import type { Source, Span } from '../../syntax/source';
import { isToken, tokenize } from '../sql/tokens';

const longestMessage = 1000;

/** PostgreSQL's message has neither a capital nor a full stop. It may quote any amount of the user's text. */
export function sentence(message: string, detail?: string): string {
  const text = `${message.charAt(0).toUpperCase()}${message.slice(1).replace(/\.$/, '')}.${detail ? ` ${detail}` : ''}`;
  const line = text.replace(/\s+/g, ' ');
  return line.length > longestMessage ? `${line.slice(0, longestMessage)}...` : line;
}

/** The token or dotted name that starts at `start`. */
export function spanAt(source: Source, start: number): Span {
  const [line = ''] = source.text.slice(start, start + 200).split('\n');
  const tokens = tokenize(line);
  let last = 0;
  while (isToken(tokens[last + 1], '.') && tokens[last + 2]) last += 2;
  return { source, start, end: start + (tokens[last]?.end ?? 0) };
}

export function limitError(place: Place, { message }: EngineStopped): Diagnostic {
  return error(
    place,
    sentence(message),
    'Nothing after it was checked. Look for a loop or a huge value, also in the stub functions that it calls.',
  );
}
