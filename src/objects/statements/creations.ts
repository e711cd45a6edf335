// Reads a CREATE.
import type { Token } from '../../queries/sql/tokens';
import { quoteName } from '../../schema/names/quoting';
import { shown } from '../../schema/resolution';
import { extensionMeantBy } from '../../schema/types/extensions';
import type { Cursor } from './cursor';
import { type Creation, inMigration, inTemplate, kindWords, type Meaning, type Objection } from './meaning';

const modifiers = ['global', 'local', 'temp', 'temporary', 'unlogged', 'unique', 'recursive', 'constraint'];

/** The word after which each kind names its table. */
const tableWords: Readonly<Record<string, string>> = { index: 'on', trigger: 'on', policy: 'on', rule: 'to' };

function objectionTo({ kind, name, on }: Creation, cursor: Cursor): Objection | undefined {
  const schema = kind === 'schema' ? name.name : (on && kind !== 'table' ? on : name).schema;
  if (/^(pg_|information_schema$|lazy_elephant$)/.test(schema))
    return { message: `The schema ${shown(schema)} is reserved.`, hint: 'Choose another schema.' };
  const meant = kind === 'extension' ? extensionMeantBy(name.name) : undefined;
  if (meant && meant !== name.name)
    return {
      message: `${shown(name.name)} is not the name of an extension.`,
      hint: `Did you mean ${shown(quoteName(meant))}?`,
    };
  if (kind === 'table' && !on) {
    const hint = `${inTemplate} Only a partition, as in \`CREATE TABLE .. PARTITION OF ..\`, is an object.`;
    return { message: 'A table has no place in an object file.', hint };
  }
  if (kind === 'type' && cursor.sees('as enum'))
    return { message: 'An enum has no place in an object file.', hint: inTemplate };
  if (kind === 'schema' && (cursor.token || name.name === 'authorization')) {
    const hint = 'Write what it holds as statements of their own, and its owner as `ALTER SCHEMA .. OWNER TO ..`.';
    return { message: 'CREATE SCHEMA takes only a name here.', hint, token: cursor.token };
  }
  return undefined;
}

function unknownKind(cursor: Cursor): Objection {
  const word = cursor.token?.text.toUpperCase() ?? '';
  if (/^(ROLE|USER|GROUP)$/.test(word) && !cursor.sees('user mapping')) {
    const hint =
      'Create it on the server, or in a hand-written migration. Grants and policies can name it all the same.';
    return { message: 'A role belongs to the whole server, and has no place in an object file.', hint };
  }
  const message = `${shown(`CREATE ${word}`.trim())} is not a statement that an object file can hold.`;
  return { message, hint: `Check its spelling, or move it to a hand-written migration.`, token: cursor.token };
}

/** The cursor stands after CREATE. */
export function readCreation(cursor: Cursor): Meaning {
  const optionalWords: Token[] = [];
  const takeOptional = (phrase: string): void => {
    const { at } = cursor;
    if (cursor.take(phrase)) optionalWords.push(...cursor.tokens.slice(at, cursor.at));
  };
  takeOptional('or replace');
  let objection: Objection | undefined;
  for (let token = cursor.token; cursor.take(...modifiers); token = cursor.token) {
    if (/^temp/i.test(token?.text ?? ''))
      objection = { message: 'What is temporary ends with its session.', hint: `Remove ${token?.text}.`, token };
  }
  const kind = cursor.take(...kindWords);
  if (!kind) return { verb: 'other', objection: unknownKind(cursor) };
  const { token } = cursor;
  if (kind === 'index' && cursor.take('concurrently')) {
    const hint = 'Remove CONCURRENTLY. How an index is built is for its migration to say.';
    objection = { message: 'An object file says what exists, and not how it is made.', hint, token };
  }
  takeOptional('if not exists');
  const isUnnamed = kind === 'cast' || (/^(index|statistics)$/.test(kind) && (cursor.sees('on') || cursor.sees('(')));
  let name = isUnnamed ? { schema: 'public', name: '' } : cursor.qualifiedName();
  const tableWord = tableWords[kind];
  const hasTable = tableWord ? cursor.skipPast(tableWord) : cursor.take('partition of');
  if (hasTable) cursor.take('only');
  const on = hasTable ? cursor.qualifiedName() : undefined;
  if (on && tableWord) name = { ...name, schema: on.schema };
  const creation = { kind, name, on, optionalWords };
  if (kind === 'type' && !cursor.sees('as') && !objection)
    objection = { message: 'A base type needs functions in C, which cannot be checked here.', hint: inMigration };
  return { verb: 'create', creation, objection: objection ?? objectionTo(creation, cursor) };
}
