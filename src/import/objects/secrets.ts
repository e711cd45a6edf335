// A schema may hold credentials, such as a foreign server's key or a webhook's token, and its files go into git.
import type { DatabaseObject } from '../../schema/database-objects';
import { type Diagnostic, warning } from '../../syntax/diagnostic';
import type { Source } from '../../syntax/source';

const secretName = '\\w*(?:password|passwd|pwd|secret|token|(?:api|access|private|account|sa)_?key|credentials?)';

const secretTexts = new RegExp(
  [
    // A header, a JSON web token, a URL, a connection string, and JSON.
    /\bBearer [\w.~+/=-]{12,}/.source,
    /\beyJ[\w-]{8,}\.eyJ[\w-]{8,}\./.source,
    /\w:\/\/[^\s:/@'"]+:[^\s/@'"%]+@/.source,
    /\b(?:host|dbname|user|server)=[^'\n]*\b(?:password|pwd)=[^\s'%;]/.source,
    `"[\\w-]{0,40}(?:password|secret|token|api[_-]?key)" ?: ?"[^"'%\\s]{8,}"`,
  ].join('|'),
  'i',
);

/** The name of an option of a wrapper, server or foreign table whose value is likely a secret. */
export function secretOptionOf({ key, sql }: DatabaseObject): string | undefined {
  if (!/^(foreign data wrapper|server|foreign table) /.test(key)) return undefined;
  const options = [...sql.matchAll(/(?:OPTIONS \(|, )"?([\w.-]+)"? E?'((?:[^']|'')*)'/g)];
  const isSecret = new RegExp(`${secretName}$`, 'i');
  return options.find(([, name = '', value = '']) => isSecret.test(name) || secretTexts.test(value))?.[1];
}

/** They give no excerpt, which would put the secret into a log. */
export function secretWarnings(files: readonly Source[]): Diagnostic[] {
  return files.flatMap(({ path, text }) => {
    const lines = text.split('\n').flatMap((line, at) => (secretTexts.test(line) ? at + 1 : []));
    if (lines.length === 0) return [];
    return warning(
      path,
      `This file seems to hold a password or a token, in line ${lines.join(', ')}.`,
      'If so, take it out before `generate`, which copies it to schema.sql and the migration, and before you commit.',
    );
  });
}
