// Writes a column's line: its type, default, sequence and collation.
import type { CatalogColumn, CatalogTable } from '../../database/catalog/catalog';
import type { DatabaseObject } from '../../schema/database-objects';
import { styledName } from '../../schema/names/casing';
import { columnObjectKey } from '../../schema/names/object-keys';
import { inTable, type Piece } from '../attempt';
import { commentLines } from '../declarations/layout';
import { isWritable, naming, sqlName } from '../declarations/template-names';
import type { Scope } from '../scope';
import { onOneLine } from '../sql/masked-sql';
import { tidyCondition } from '../sql/tidy-sql';
import { type BaseType, baseTypeOf, mustSpellOut, type TypeForm, typeForms } from './column-types';
import { shortDefault } from './defaults';
import { withAndWithoutName } from './object-forms';
import { ColumnLine, type TableBody } from './table-body';

type TypedColumn = CatalogColumn & { readonly base: BaseType; readonly form: TypeForm };

function sequencePiece(
  scope: Scope,
  table: CatalogTable,
  { identity, name }: CatalogColumn,
  sequence: DatabaseObject,
): Piece | undefined {
  const text = identity === null ? 'ag' : identity.replace('always', '[always]');
  const texts = withAndWithoutName(text, { table: table.name, name: sequence.name, columns: [name], suffix: 'seq' });
  return scope.attempt.choose({
    subject: sequence.key,
    stage: 'attribute',
    forms: texts.map((form) => ({ text: form })),
    holds: inTable(({ columns }) => columns.some((built) => built.sequence?.name === sequence.name)),
  });
}

function defaultPiece(scope: Scope, table: CatalogTable, column: TypedColumn): Piece | undefined {
  const { base, form, expression } = column;
  const key = columnObjectKey(table, column.name);
  const sequence = scope.inventory.childrenOf(key).find(({ kind }) => kind === 'sequence');
  if (sequence) return sequencePiece(scope, table, column, sequence);
  if (expression === null) return undefined;
  const sql = onOneLine(expression);
  const subject = `default ${sqlName(table, column.name)}`;
  const missing = scope.missingFromExpression(key);
  if (missing) return scope.attempt.leaveOut(subject, `it needs the ${missing}`);
  const texts = [`df sql [${sql}]`];
  if (form.word === 'Guid' && sql === `${scope.settings.uuidFunction}()`) {
    const isKey = table.constraints.some(
      ({ kind, columns }) => kind === 'primary key' && columns.includes(column.name),
    );
    texts.unshift(isKey ? 'ag' : 'df [random]');
    if (scope.settings.uuidFunction === 'uuid_generate_v4') scope.impliedExtensions.add('uuid-ossp');
  }
  const known = base.domain ? undefined : scope.enums.get(base.type.id);
  const short = shortDefault(sql, { base, scalar: form.scalar, enum: known });
  if (short !== undefined) texts.unshift(`df [${short}]`);
  return scope.attempt.choose({ subject, stage: 'attribute', forms: texts.map((text) => ({ text })) });
}

function collationPiece(scope: Scope, table: CatalogTable, { name, collation }: CatalogColumn): Piece | undefined {
  if (!collation) return undefined;
  const subject = `collation of column ${sqlName(table, name)}`;
  const key = `collation ${sqlName(collation)}`;
  if (scope.inventory.isLeftOut(key)) return scope.attempt.leaveOut(subject, `it needs the ${key}`);
  const text =
    collation.schema === 'pg_catalog' ? naming('collate', collation.name) : `collate [${sqlName(collation)}]`;
  return scope.attempt.choose({ subject, stage: 'attribute', forms: [{ text }] });
}

/** PostgreSQL accepts SET NULL for a NOT NULL column; a template does once the column says `nn`. */
function isSetToNull({ constraints }: CatalogTable, column: string, hasDefault: boolean): boolean {
  const setsNull = (action: string): boolean => action === 'n' || (action === 'd' && !hasDefault);
  return constraints.some((key) => key.columns.includes(column) && [key.onDelete, key.onUpdate].some(setsNull));
}

/** The column's line, or nothing when the column is left out. */
export function importColumn(
  scope: Scope,
  body: TableBody,
  column: CatalogColumn,
  word: string,
): ColumnLine | undefined {
  const { attempt, catalog } = scope;
  const { table } = body;
  const subject = columnObjectKey(table, column.name);
  if (!isWritable(column.name)) return attempt.leaveOut(subject, 'its name holds a control character');
  const base = baseTypeOf(column, catalog.types);
  const types = base ? typeForms(scope, base, mustSpellOut(scope, table, column.name, base)) : [];
  if (!base || types.length === 0)
    return attempt.leaveOut(subject, `it needs the type ${base ? sqlName(base.type) : column.typeText}`);
  // As an ordinary column, a generated one would make every insert fail.
  const computation = column.generated ? column.expression : null;
  const missing = computation && scope.missingFromExpression(subject);
  if (missing) return attempt.leaveOut(subject, `it needs the ${missing}`);
  const generated = computation && tidyCondition(computation, column.fullExpression, table.columns);

  const optional = !column.notNull;
  const forms = types.map((form) => {
    const head = `${word} ${form.word}${optional ? '?' : ''}`;
    const tail = [
      form.sql && `type [${form.sql}]`,
      generated && `generated [${generated}]`,
      styledName(word, body.naming) !== column.name && naming('col', column.name),
    ].filter((text) => typeof text === 'string');
    return { form, head, tail, loses: form.loses, text: [head, ...tail].join(' ') };
  });
  const piece = attempt.choose({
    subject,
    stage: 'column',
    forms,
    settings: column.settings,
    holds: inTable(({ columns }) => columns.some(({ name }) => name === column.name)),
  });
  if (!piece) return undefined;
  const line = new ColumnLine(word, piece.form, { ...piece, text: piece.head }, commentLines(column.comment));
  for (const text of piece.tail) line.add(text.startsWith('col') ? 'col' : 'type', { ...piece, text });
  line.add('collate', collationPiece(scope, table, column));
  if (!computation) line.add('default', defaultPiece(scope, table, { ...column, base, form: piece.form }));
  if (!optional && isSetToNull(table, column.name, line.has('default'))) line.add('type', { ...piece, text: 'nn' });
  return line;
}
