// One pass over the catalog that writes a template for each table and enum.
import type { Catalog, CatalogTable } from '../database/catalog/catalog';
import { keyOf, type QualifiedName, type Schema } from '../schema/model';
import { quoteName } from '../schema/names/quoting';
import { Declarations, type Header } from './declarations/declarations';
import { existingEnum, importEnum } from './declarations/enums';
import { commentLines, layOut, type TemplateFile } from './declarations/layout';
import { columnWords, isPlain, naming, plainFirst, sqlName } from './declarations/template-names';
import type { Scope } from './scope';
import { baseTypeOf } from './tables/column-types';
import { importColumn } from './tables/columns';
import { importConstraint, type Target } from './tables/constraints';
import { importIndex } from './tables/indexes';
import { TableBody } from './tables/table-body';

function byKey<Item extends QualifiedName>(items: readonly Item[]): Map<string, Item> {
  return new Map(items.map((item) => [keyOf(item), item]));
}

/** Those of the chosen schemas, and those of other schemas that a column has. */
function writeEnums(scope: Scope, declarations: Declarations, tables: readonly CatalogTable[], existing: Schema): void {
  const { types } = scope.catalog;
  const used = new Set(tables.flatMap(({ columns }) => columns.map((column) => baseTypeOf(column, types)?.type)));
  const declared = byKey(existing.enums.filter(({ stored }) => stored === 'native'));
  const enums = [...types.values()].filter(({ kind, extension }) => kind === 'enum' && extension === null);
  for (const type of plainFirst(enums)) {
    const old = declared.get(keyOf(type));
    if (!old && !type.selected && !used.has(type)) continue;
    const known = old ? existingEnum(declarations, old) : importEnum(scope.attempt, declarations, type);
    if (known) scope.enums.set(type.id, known);
  }
}

function writeColumns(scope: Scope, table: CatalogTable, header: Header): TableBody {
  const body = new TableBody(scope, table);
  const words = columnWords(table.columns, header.className);
  // A generated column is left out with any column that it is computed from, so it waits for the others.
  for (const column of table.columns.toSorted((left, right) => Number(left.generated) - Number(right.generated))) {
    body.addColumn(column.name, importColumn(scope, body, column, words.get(column.name) ?? column.name));
  }
  return body;
}

function writeExtensions(scope: Scope, declarations: Declarations, existing: Schema): TemplateFile[] {
  const pieces = [];
  let text = '';
  for (const { name, schema, displaced } of scope.catalog.extensions) {
    const original = { kind: 'extension', name: quoteName(name) };
    if (existing.extensions.includes(name)) continue;
    if (!scope.neededExtensions.has(name)) {
      scope.attempt.leaveOut(original, 'nothing that is imported needs it');
      continue;
    }
    if (displaced) scope.attempt.losePart(original, `without SCHEMA ${quoteName(schema)}`);
    if (scope.impliedExtensions.has(name)) continue;
    const piece = scope.attempt.choose({
      original,
      stage: 'declaration',
      forms: [{ text: naming('extension', name) }],
    });
    if (!piece) continue;
    pieces.push({ ...piece, start: text.length });
    text += `${piece.text}\n`;
  }
  return text ? [{ fileName: declarations.fileName('extensions'), text, pieces }] : [];
}

/** The ids of the sequences that the project's own templates make. */
function existingSequences({ tables }: Catalog, existing: Schema): number[] {
  const made = new Set(
    existing.tables.flatMap(({ schema, columns }) =>
      columns.flatMap(({ sequence }) => (sequence ? [keyOf({ schema, name: sequence.name })] : [])),
    ),
  );
  return tables
    .flatMap(({ columns }) => columns)
    .flatMap(({ sequence }) => (sequence && made.has(keyOf(sequence)) ? [sequence.id] : []));
}

/** A template for each table and enum that `existing` lacks. What they do not say is in `scope.attempt.omissions`. */
export function writeTemplates(scope: Scope, existing: Schema): TemplateFile[] {
  const { catalog, attempt, settings } = scope;
  const schemas = [...catalog.types.values()].map(({ schema }) => schema);
  const declarations = new Declarations(attempt, settings, existing, schemas);
  const targets = new Map<string, Target>(
    existing.tables.map((table) => [
      keyOf(table),
      {
        reference: declarations.reference(table.schema, table.name),
        columns: new Map(table.columns.map(({ name }) => [name, { word: name }])),
      },
    ]),
  );
  const rank = ({ schema }: QualifiedName): number => (schema === settings.defaultSchema ? 0 : isPlain(schema) ? 1 : 2);
  const declared = plainFirst(catalog.tables)
    .sort((left, right) => rank(left) - rank(right))
    .flatMap((table) => {
      const header = targets.has(keyOf(table))
        ? attempt.leaveOut({ kind: 'table', name: sqlName(table) }, 'a template defines it already')
        : declarations.declare('table', table, table.settings);
      return header ? [{ table, header }] : [];
    });
  writeEnums(
    scope,
    declarations,
    declared.map(({ table }) => table),
    existing,
  );

  const bodies = declared.map(({ table, header }) => {
    const body = writeColumns(scope, table, header);
    targets.set(keyOf(table), { reference: header.reference, columns: body.columns });
    return { table, header, body };
  });
  const tableFiles = bodies.map(({ table, header, body }) => {
    for (const constraint of table.constraints) importConstraint(scope, body, constraint, targets);
    for (const index of table.indexes) importIndex(scope, body, index);
    const comment = commentLines(attempt, { kind: 'table', name: sqlName(table) }, table.comment);
    return layOut({ ...table, kind: 'table' }, header, comment, body.lines);
  });

  const sequences = new Set([...scope.sequences, ...existingSequences(catalog, existing)]);
  for (const object of catalog.others) {
    if (!sequences.has(object.id)) attempt.leaveOut(object);
  }
  const enumFiles = [...scope.enums.values()].flatMap(({ file }) => file ?? []);
  return [...tableFiles, ...enumFiles, ...writeExtensions(scope, declarations, existing)];
}
