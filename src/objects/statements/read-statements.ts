// Cuts object files into statements, and tells what each is about.
import { splitStatements } from '../../migrations/statements';
import { codeTokens, type Token, tokenize } from '../../queries/sql/tokens';
import { shown } from '../../schema/resolution';
import { type Diagnostic, error } from '../../syntax/diagnostic';
import { type Source, type Span, unicodeEscape } from '../../syntax/source';
import { readAlteration } from './alterations';
import { readCreation } from './creations';
import { Cursor } from './cursor';
import { inMigration, type Meaning, type Objection } from './meaning';

export interface ObjectStatement extends Meaning {
  readonly span: Span;
  /** As it is written, up to its last token. */
  readonly sql: string;
  readonly tokens: readonly Token[];
}

function readGrant(cursor: Cursor): Meaning {
  const isOfServer = !cursor.skipPast('on');
  // A table may have such a name too.
  const kind = !isOfServer && cursor.take('database', 'language', 'large object', 'tablespace', 'parameter');
  const isTable = ['to', 'from', ',', '.'].some((word) => cursor.sees(word));
  if (!isOfServer && (!kind || isTable)) return { verb: 'grant' };
  const message = `${kind ? `A right on a ${kind}` : 'Membership of a role'} is not a part of the schema.`;
  return { verb: 'other', objection: { message, hint: inMigration } };
}

const hintsByVerb: readonly (readonly [RegExp, string])[] = [
  [/^drop$/, 'Remove it. An object is dropped by deleting its CREATE, and changed by editing that.'],
  [
    /^(set|reset)$/,
    'Remove it. A name without a schema means `public`, and function bodies may name what comes later.',
  ],
  [/^(begin|start|commit|end|rollback)$/, 'Remove it. Migrations have transactions of their own.'],
  [/^do$/, 'Write the statements that it runs, or move it to a hand-written migration.'],
  [/^(insert|update|delete|merge|copy|truncate|select|with|call|refresh|analyze|vacuum|security)$/, inMigration],
];

export function meaningOfTokens(tokens: readonly Token[]): Meaning {
  const cursor = new Cursor(tokens);
  if (cursor.take('create')) return readCreation(cursor);
  if (cursor.take('alter')) return readAlteration(cursor);
  if (cursor.take('grant', 'revoke')) return readGrant(cursor);
  if (cursor.take('comment')) return { verb: 'comment' };
  const word = tokens[0]?.text ?? '';
  const [, hint = 'Such a file holds CREATE, ALTER, COMMENT, GRANT and REVOKE.'] =
    hintsByVerb.find(([verbs]) => verbs.test(word.toLowerCase())) ?? [];
  const message = `An object file says what should exist, which ${shown(word.toUpperCase())} does not.`;
  return { verb: 'other', objection: { message, hint } };
}

/** Pasted from a page or a terminal. PostgreSQL takes most of these for letters, and so misreads what is around them. */
function oddCharacter(tokens: readonly Token[]): Objection | undefined {
  for (const token of tokens.filter(({ kind }) => kind !== 'string' && kind !== 'quoted')) {
    const found = /[\s\p{Cc}\u200b\u2018\u2019\u201c\u201d]/u.exec(token.text);
    if (!found) continue;
    const [character] = found;
    const what = /[\u2018-\u201d]/.test(character) ? 'a curly quote' : 'a no-break space or other unseen character';
    const message = `This is ${what}, ${unicodeEscape(character)}, which is no part of SQL.`;
    // Any one letter gives the place its width.
    const place = { ...token, start: token.start + found.index, text: 'x' };
    return { message, hint: 'Type a plain one, or remove it.', token: place };
  }
  return undefined;
}

function readStatement(source: Source, start: number, text: string, metaCommand?: string): ObjectStatement {
  const unclosed = tokenize(text).find(({ isUnclosed }) => isUnclosed);
  const tokens = codeTokens(text);
  const sql = text.slice(0, tokens.at(-1)?.end);
  const statement = { span: { source, start, end: start + sql.length }, sql, tokens, ...meaningOfTokens(tokens) };
  if (metaCommand) {
    const message = `${shown(metaCommand)} is a command of psql, and no SQL.`;
    return { ...statement, objection: { message, hint: 'Remove it. All object files are read, in any order.' } };
  }
  const objection = oddCharacter(tokens);
  if (objection) return { ...statement, objection };
  if (!unclosed) return statement;
  const what = { string: 'string', quoted: 'name' }[unclosed.kind as string] ?? 'comment';
  return { ...statement, objection: { message: `This ${what} is never closed.`, hint: 'Close it.', token: unclosed } };
}

export function readStatements(sources: readonly Source[]): ObjectStatement[] {
  return sources.flatMap((source) =>
    splitStatements(source.text).map(({ sql, start, metaCommand }) => readStatement(source, start, sql, metaCommand)),
  );
}

/** The token, or else the statement, as far as its first line goes. */
export function placeIn({ span, sql }: Pick<ObjectStatement, 'span' | 'sql'>, token?: Token): Span {
  const [line = ''] = (token?.text ?? sql).split('\n', 1);
  const start = span.start + (token?.start ?? 0);
  return { source: span.source, start, end: start + line.trimEnd().length };
}

export function objectionErrors(statements: readonly ObjectStatement[]): Diagnostic[] {
  return statements.flatMap(({ objection, ...statement }) =>
    objection ? [error(placeIn(statement, objection.token), objection.message, objection.hint)] : [],
  );
}

/** Without OR REPLACE and IF NOT EXISTS, but with every other character in its place. */
export function blankedSql({ sql, creation }: Pick<ObjectStatement, 'sql' | 'creation'>): string {
  let blanked = sql;
  for (const { start, end } of creation?.optionalWords ?? [])
    blanked = blanked.slice(0, start) + ' '.repeat(end - start) + blanked.slice(end);
  return blanked;
}

/** A plain CREATE in the file's words. */
export function plainSql({ sql, creation }: ObjectStatement): string {
  let plain = sql;
  for (const { start, end } of creation?.optionalWords.toReversed() ?? [])
    plain = plain.slice(0, start) + plain.slice(end).replace(/^\s+/, '');
  return plain;
}

/** `plain` starts with CREATE, whose case the new words take. */
export function withOrReplace(plain: string): string {
  return `${plain.slice(0, 6)} ${plain.startsWith('c') ? 'or replace' : 'OR REPLACE'}${plain.slice(6)}`;
}
