// Writes a column's line: its type, default, sequence and collation.
import type { CatalogColumn, CatalogTable } from '../../database/catalog/catalog';
import { snakeCase } from '../../schema/names/casing';
import { inTable, type Piece } from '../attempt';
import { commentLines } from '../declarations/layout';
import { isWritable, naming, sqlName } from '../declarations/template-names';
import type { Scope } from '../scope';
import { tidySql } from '../sql/tidy-sql';
import { type BaseType, baseTypeOf, mustSpellOut, type TypeForm, typeForms } from './column-types';
import { isNullDefault, shortDefault } from './defaults';
import { withAndWithoutName } from './object-forms';
import { ColumnLine, type TableBody } from './table-body';

type TypedColumn = CatalogColumn & { readonly base: BaseType; readonly form: TypeForm };

/** A sequence belongs to the column that owns it, or else to the first that takes its values. */
function takesSequence(scope: Scope, table: CatalogTable, { sequence, form, notNull }: TypedColumn): boolean {
  if (!sequence || !notNull) return false;
  const isFree = sequence.owner === 'this column' || (sequence.owner === 'none' && !scope.sequences.has(sequence.id));
  return isFree && sequence.schema === table.schema && /^(short|int|long)$/.test(form.word);
}

function sequencePiece(scope: Scope, table: CatalogTable, column: TypedColumn): Piece | undefined {
  const { sequence, identity, name } = column;
  if (!sequence) return undefined;
  scope.sequences.add(sequence.id);
  const text = identity === null ? 'ag' : identity.replace('always', '[always]');
  const texts = withAndWithoutName(text, { table: table.name, name: sequence.name, columns: [name], suffix: 'seq' });
  return scope.attempt.choose({
    original: { kind: 'sequence', name: sqlName(sequence) },
    stage: 'attribute',
    forms: texts.map((form) => ({
      text: form,
      loses: sequence.owner === 'none' ? 'as owned by the column that uses it' : undefined,
    })),
    settings: sequence.settings,
    holds: inTable(({ columns }) => columns.some((built) => built.sequence?.name === sequence.name)),
  });
}

function defaultPiece(scope: Scope, table: CatalogTable, column: TypedColumn): Piece | undefined {
  const { base, form } = column;
  if (takesSequence(scope, table, column)) return sequencePiece(scope, table, column);
  const source = [column, ...base.domains].find(({ expression }) => expression !== null);
  if (!source?.expression || isNullDefault(source.expression)) return undefined;
  const original = { kind: 'default', name: sqlName(table, column.name) };
  const missing = scope.missingFrom(source.expression, source.dependencies);
  if (missing) return scope.attempt.leaveOut(original, `it needs ${missing}`);
  const sql = scope.adopt(source.expression, source.dependencies);
  const texts = [`df sql [${sql}]`];
  if (form.word === 'Guid' && sql === `${scope.settings.uuidFunction}()`) {
    const isKey = table.constraints.some(
      ({ kind, columns }) => kind === 'primary key' && columns.includes(column.name),
    );
    texts.unshift(isKey ? 'ag' : 'df [random]');
    if (scope.settings.uuidFunction === 'uuid_generate_v4') scope.impliedExtensions.add('uuid-ossp');
  }
  const short = shortDefault(sql, { base, scalar: form.scalar, enum: scope.enums.get(base.type.id) });
  if (short !== undefined) texts.unshift(`df [${short}]`);
  return scope.attempt.choose({ original, stage: 'attribute', forms: texts.map((text) => ({ text })) });
}

function collationPiece(scope: Scope, table: CatalogTable, { name, collation }: CatalogColumn): Piece | undefined {
  if (!collation) return undefined;
  const original = { kind: 'collation of column', name: sqlName(table, name) };
  if (collation.schema !== 'pg_catalog') {
    return scope.attempt.leaveOut(original, `it needs the collation ${sqlName(collation)}`);
  }
  return scope.attempt.choose({ original, stage: 'attribute', forms: [{ text: naming('collate', collation.name) }] });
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
  const original = { kind: 'column', name: sqlName(table, column.name) };
  if (!isWritable(column.name)) return attempt.leaveOut(original, 'its name holds a control character');
  const base = baseTypeOf(column, catalog.types);
  const types = base ? typeForms(scope, base, mustSpellOut(scope, table, column.name, base)) : [];
  if (!base || types.length === 0)
    return attempt.leaveOut(original, `it needs the type ${base ? sqlName(base.type) : column.typeText}`);
  // As an ordinary column, a generated one would make every insert fail.
  const computation = column.generated ? column.expression : null;
  const missing = computation && body.missingFrom(computation, column.dependencies);
  if (missing) return attempt.leaveOut(original, `it needs ${missing}`);
  const generated = computation && tidySql(scope.adopt(computation, column.dependencies), table.columns);

  const optional = !column.notNull && !base.domains.some(({ notNull }) => notNull);
  const forms = types.map((form) => {
    const head = `${word} ${form.word}${optional ? '?' : ''}`;
    const tail = [
      form.sql && `type [${form.sql}]`,
      generated && `generated [${generated}]`,
      snakeCase(word) !== column.name && naming('col', column.name),
    ].filter((text) => typeof text === 'string');
    return { form, head, tail, loses: form.loses, text: [head, ...tail].join(' ') };
  });
  const piece = attempt.choose({
    original,
    stage: 'column',
    forms,
    settings: [...(base.lostDomain ? [`its domain ${sqlName(base.lostDomain)}`] : []), ...column.settings],
    holds: inTable(({ columns }) => columns.some(({ name }) => name === column.name)),
  });
  if (!piece) return undefined;
  const line = new ColumnLine(
    word,
    piece.form,
    { ...piece, text: piece.head },
    commentLines(attempt, original, column.comment),
  );
  for (const text of piece.tail) line.add(text.startsWith('col') ? 'col' : 'type', { ...piece, text });
  line.add('collate', collationPiece(scope, table, column));
  if (!computation) line.add('default', defaultPiece(scope, table, { ...column, base, form: piece.form }));
  if (!optional && isSetToNull(table, column.name, line.has('default'))) line.add('type', { ...piece, text: 'nn' });
  return line;
}
