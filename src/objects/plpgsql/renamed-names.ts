// Warns of a routine's body or a trigger's arguments that still name what a migration renames or drops. PostgreSQL
// keeps both as text, so it neither follows the rename nor stops the drop.
import type { Change } from '../../migrations/record-format';
import { codeTokens, isToken } from '../../queries/sql/tokens';
import type { DatabaseObject } from '../../schema/database-objects';
import { displayName, keyOf, type QualifiedName } from '../../schema/model';
import { objectKey } from '../../schema/names/object-keys';
import { type Diagnostic, warning } from '../../syntax/diagnostic';
import { locate, type Span } from '../../syntax/source';
import { isSchemaObject, lineInBody, spanInBody } from './body-spans';
import { branchesByTable } from './branching';
import { type LostColumn, type LostTable, lostNames } from './lost-names';
import { type BodyToken, bodyTokens, columnMentions, tableMentions } from './mentions';
import { rowFields } from './row-fields';

/** A routine's body or a trigger's arguments. */
interface Text {
  readonly object: DatabaseObject;
  readonly tokens: readonly BodyToken[];
  /** The keys of the tables on which it fires. */
  readonly firesOn: ReadonlySet<string | undefined>;
  /** Where its `NEW.x` and `OLD.x` start. */
  readonly rowFields: ReadonlySet<number>;
  readonly spanOf: (token: BodyToken) => Span | undefined;
}

interface Mention {
  readonly token: BodyToken;
  readonly what: string;
  readonly renamedTo?: string;
}

function argumentsOf(object: DatabaseObject): Text {
  const span = isSchemaObject(object) ? object.span : undefined;
  const tokens = bodyTokens(span ? span.source.text.slice(span.start, span.end) : object.sql);
  const open = tokens.findLastIndex((token) => isToken(token, '(') && token.depth === 0 && !token.isInString);
  return {
    object,
    tokens: tokens.slice(open + 1),
    firesOn: new Set([object.parent]),
    rowFields: new Set(),
    spanOf: ({ start, end }) => span && { source: span.source, start: span.start + start, end: span.start + end },
  };
}

function bodyOf(object: DatabaseObject, body: string, triggers: readonly DatabaseObject[]): Text {
  const callers = triggers.filter(({ facts }) => facts?.function === object.key);
  return {
    object,
    tokens: bodyTokens(body),
    firesOn: new Set(callers.map(({ parent }) => parent)),
    rowFields: new Set(rowFields(codeTokens(body)).map(({ start }) => start)),
    spanOf: (token) => (isSchemaObject(object) ? spanInBody(object, token) : undefined),
  };
}

function ofTable({ tokens }: Text, { name, renamedTo }: LostTable): Mention[] {
  // A bare name still finds a table that moves into `public`.
  const orBare = renamedTo?.name !== name.name || renamedTo.schema !== 'public';
  return tableMentions(tokens, name, orBare).map((token) => {
    return { token, what: `the table ${displayName(name)}`, renamedTo: renamedTo && displayName(renamedTo) };
  });
}

function ofColumn(text: Text, { name, table, renamedTo }: LostColumn): Mention[] {
  const { tokens, firesOn } = text;
  const fires = table.some((each) => firesOn.has(objectKey('table', each)));
  const namesTable = table.some((each) => tableMentions(tokens, each).length > 0);
  // Dynamic SQL may be handed its table, but a name of one word is too common to go by.
  const mayBeDynamic =
    firesOn.size === 0 && /_|[a-z][A-Z]/.test(name) && tokens.some((token) => isToken(token, 'execute'));
  const matters = (token: BodyToken): boolean => {
    // A field that the row lacks is an error already, unless it may be meant for another of the function's tables.
    if (text.rowFields.has(token.start)) return fires && firesOn.size > 1 && branchesByTable(tokens, false);
    return fires || namesTable || (mayBeDynamic && token.isInString === true);
  };
  const what = `the column ${table.slice(0, 1).map(displayName).join()}.${name}`;
  return columnMentions(tokens, name, table)
    .filter(matters)
    .map((token) => ({ token, what, renamedTo }));
}

function warningsOf({ object, spanOf }: Text, mentions: readonly Mention[]): Diagnostic[] {
  const byLine = new Map<string, Diagnostic>();
  for (const { token, what, renamedTo } of mentions.toSorted((left, right) => left.token.start - right.token.start)) {
    const span = spanOf(token);
    const part = object.kind === 'trigger' ? 'An argument' : span ? 'The body' : `Line ${lineInBody(object, token)}`;
    const fate = renamedTo === undefined ? 'drops' : `renames to ${renamedTo}`;
    const message = `${part} of ${object.key} mentions ${what}, which this change ${fate}.`;
    const remedy = span
      ? 'correct it here, and it is replaced in the same migration'
      : 'move it into an `objects` folder and correct it there, or replace it in a hand-written migration';
    const key = `${span && locate(span).line} ${message}`;
    const hint = `PostgreSQL will notice only when it runs. If that is what it means, ${remedy}.`;
    if (!byLine.has(key)) byLine.set(key, warning(span, message, hint));
  }
  return [...byLine.values()];
}

/**
 * `given` are the Schema's objects, and any that the database holds before the change. Where both have a key, the
 * Schema's counts.
 */
export function renamedNameWarnings(given: readonly DatabaseObject[], changes: readonly Change[]): Diagnostic[] {
  const { tables, columns } = lostNames(changes);
  if (tables.length + columns.length === 0) return [];
  const stated = given.filter(isSchemaObject);
  const dropped = changes.flatMap((change) => {
    if (change.do === 'drop table') return objectKey('table', change.table);
    return change.do === 'drop object' ? change.key : [];
  });
  const gone = new Set([...stated.map(({ key }) => key), ...dropped]);
  const objects = [...stated, ...given.filter(({ key, parent = '' }) => !gone.has(key) && !dropped.includes(parent))];
  const isViewNow = (name: QualifiedName): boolean =>
    stated.some((object) => object.kind.endsWith('view') && keyOf(object) === keyOf(name));
  const triggers = objects.filter(({ kind }) => kind === 'trigger');
  const bodies = objects.flatMap((object) => {
    const { body, language = '' } = object.facts ?? {};
    return body && !['c', 'internal'].includes(language) ? [bodyOf(object, body, triggers)] : [];
  });
  return [...bodies, ...triggers.map(argumentsOf)].flatMap((text) =>
    warningsOf(text, [
      ...tables.flatMap((table) => (table.isReused || isViewNow(table.name) ? [] : ofTable(text, table))),
      ...columns.flatMap((column) => (column.isReused ? [] : ofColumn(text, column))),
    ]),
  );
}
