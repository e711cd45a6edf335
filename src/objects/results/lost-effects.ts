// Refuses statements that ran, but whose effect no entry keeps, so that no migration would carry it.

import type { Engine } from '../../engine/engine';
import { nameOfToken } from '../../queries/sql/tokens';
import type { DatabaseObject } from '../../schema/database-objects';
import { displayName, keyOf, type Schema } from '../../schema/model';
import { columnObjectKey, objectKey } from '../../schema/names/object-keys';
import { shown } from '../../schema/resolution';
import { type Diagnostic, error } from '../../syntax/diagnostic';
import { placeOf, type Span } from '../../syntax/source';
import type { Step } from '../loading/step';
import { Cursor } from '../statements/cursor';
import { type Action, actionKey, inMigration } from '../statements/meaning';
import { type ObjectStatement, placeIn } from '../statements/read-statements';
import { twiceError } from './load-errors';
import { actionKeysOf, type Entries } from './own-entries';

/** The comments that templates have, by their keys. */
function templateComments({ tables, enums }: Schema): Map<string, Span> {
  const subjects = [
    ...tables
      .filter(({ unmanaged }) => !unmanaged)
      .flatMap((table) => [
        { ...table, key: objectKey('table', table) },
        ...table.columns.map((column) => ({ ...column, key: columnObjectKey(table, column.name) })),
      ]),
    ...enums.filter(({ unmanaged }) => !unmanaged).map((type) => ({ ...type, key: objectKey('enum', type) })),
  ];
  return new Map(
    subjects.flatMap(({ key, comment, span }) => (comment === undefined ? [] : [[`comment on ${key}`, span]])),
  );
}

/** What a COMMENT is on, in one spelling, as far as words tell. */
function commentSubject({ tokens }: ObjectStatement): string {
  const cursor = new Cursor(tokens);
  const end = cursor.find('is');
  const names: string[] = [];
  while (cursor.at < end) names.push(cursor.name());
  return names.join(' ').replaceAll('public . ', '');
}

function unmadeError(statement: ObjectStatement, statements: readonly ObjectStatement[]): Diagnostic {
  const place = placeIn(statement);
  if (statement.verb === 'comment') {
    const other = statements.findLast(
      (each) => each !== statement && each.verb === 'comment' && commentSubject(each) === commentSubject(statement),
    );
    if (other) return twiceError(place, 'This comment', other.span);
    const hint =
      'Remove it. It is empty, or another replaces it, or its subject is not one that the project can comment on.';
    return error(place, 'No migration would carry this comment.', hint);
  }
  return error(place, 'No migration would carry what this statement makes.', inMigration);
}

/** Why an action that PostgreSQL took would get lost, as a message and a hint. */
function actionJudge(
  entries: Entries,
  statements: readonly ObjectStatement[],
): (action: Action, altered?: string) => readonly [string, string] | undefined {
  const kept = new Set(
    [...entries.own.keys()].flatMap((object) => (object.kind === 'setting' ? actionKeysOf(object) : [])),
  );
  const stated = new Set(statements.flatMap(({ creation }) => (creation ? [keyOf(creation.name)] : [])));
  const known = new Set([...entries.all.values()].flatMap(({ kind, name }) => (kind === 'column' ? [] : [name])));
  return (action, altered) => {
    const { target, setting } = action;
    const as = (kind: DatabaseObject['kind']): DatabaseObject | undefined => entries.all.get(objectKey(kind, target));
    const name = shown(displayName(target));
    if ((setting === 'default' || setting === 'not null') && !as('view') && !as('partition'))
      return [`The columns of ${name} are not for an object file to change.`, 'Write it where the column is declared.'];
    const changesTarget = setting === 'definition' || (setting === 'sequence options' && !as('sequence')?.parent);
    if (changesTarget && !stated.has(keyOf(target)))
      return [`No object file creates ${name}, so no migration would carry this change to it.`, inMigration];
    if (kept.has(actionKey(action))) return undefined;
    if (setting === 'storage parameters')
      return [`An ALTER in an object file cannot set the options of ${name}.`, 'Write them into its CREATE statement.'];
    // What is left sets something to what it is anyway, unless the catalog's reader passes over its target.
    if (altered === 'index' || known.has(target.name)) return undefined;
    return [
      `${shown(target.name)} belongs to PostgreSQL or to an extension, so no migration would carry this.`,
      inMigration,
    ];
  };
}

/** Several of these add up. Of any other setting, the last would win, and files have no order. */
const additive = ['constraint', 'definition', 'member', 'storage parameters', 'options', 'inherit'];

function repeatedActions(statements: readonly ObjectStatement[]): Diagnostic[] {
  const seen = new Map<string, { place: Span; words: string }>();
  return statements.flatMap((statement) =>
    (statement.actions ?? []).flatMap((action) => {
      const isOverloaded = /^(function|procedure|routine|aggregate|operator)/.test(statement.altered ?? '');
      const cursor = new Cursor(statement.tokens);
      const signature = isOverloaded ? statement.tokens.slice(0, cursor.find('owner to')).map(({ text }) => text) : [];
      const key = [actionKey(action), statement.altered === 'schema', ...signature].join(' ');
      const [place, other] = [placeIn(statement, action.token), seen.get(key)];
      // Each file of policies may turn row security on.
      const words = statement.tokens
        .filter(({ start }) => start >= (action.token?.start ?? 0))
        .map((token) => nameOfToken(token) ?? token.text)
        .join(' ');
      seen.set(key, { place, words });
      const isAtOdds = other && other.words !== words && !additive.includes(action.setting);
      return isAtOdds ? [twiceError(place, 'This setting', other.place)] : [];
    }),
  );
}

/** Rights on what PostgreSQL itself brings are no entries. */
export async function systemGrantErrors(engine: Engine, done: ReadonlyMap<number, Step>): Promise<Diagnostic[]> {
  const { rows } = await engine.run(`SELECT xmin::text FROM pg_proc WHERE oid < 16384 AND proacl IS NOT NULL
    UNION SELECT xmin::text FROM pg_class WHERE oid < 16384 AND relacl IS NOT NULL
    UNION SELECT xmin::text FROM pg_type WHERE oid < 16384 AND typacl IS NOT NULL
    UNION SELECT xmin::text FROM pg_namespace WHERE oid < 16384 AND nspname <> 'public'`);
  return rows.flatMap(([transaction]) => {
    const statement = done.get(Number(transaction))?.statement;
    const message = 'A right on what PostgreSQL itself brings is not a part of the schema.';
    return statement ? [error(placeIn(statement), message, inMigration)] : [];
  });
}

export function lostEffectErrors(entries: Entries, done: ReadonlyMap<number, Step>, schema: Schema): Diagnostic[] {
  const statements = [...done.values()].flatMap(({ statement }) => statement ?? []);
  const making = new Set(entries.own.values());
  const own = [...entries.own];
  const judge = actionJudge(entries, statements);
  const comments = templateComments(schema);
  const mustMake = ({ verb, creation }: ObjectStatement): boolean =>
    verb === 'comment' || (verb === 'create' && creation?.kind !== 'extension');
  return [
    ...statements.filter((each) => mustMake(each) && !making.has(each)).map((each) => unmadeError(each, statements)),
    ...statements.flatMap((each) =>
      (each.actions ?? []).flatMap((action) => {
        const fault = judge(action, each.altered);
        return fault ? [error(placeIn(each, action.token), ...fault)] : [];
      }),
    ),
    ...repeatedActions(statements),
    ...own.flatMap(([{ key, facts }, statement]) => {
      const other = comments.get(key);
      const place = placeIn(statement);
      const either = 'Keep its `///` lines, or this statement.';
      if (other) return [error(place, `The template has this comment, at ${placeOf(other)}.`, either)];
      const hint = 'Remove ONLY, so that each partition gets the index.';
      return facts?.invalid ? [error(place, 'This index would never be valid.', hint)] : [];
    }),
  ];
}
