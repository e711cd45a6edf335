// One pass over the catalog that writes a template for each table and enum.
import type { CatalogTable } from '../database/catalog/catalog';
import { keyOf, type QualifiedName, type Schema } from '../schema/model';
import type { Naming } from '../schema/names/casing';
import { objectKey } from '../schema/names/object-keys';
import { Declarations, type Header } from './declarations/declarations';
import { existingEnum, importEnum } from './declarations/enums';
import { commentLines, layOut, type TemplateFile } from './declarations/layout';
import { columnWords, isPlain, naming, namingOf, plainFirst } from './declarations/template-names';
import type { Scope } from './scope';
import { onOneLine } from './sql/masked-sql';
import { importColumn } from './tables/columns';
import { importConstraint, type Target } from './tables/constraints';
import { importIndex } from './tables/indexes';
import { TableBody } from './tables/table-body';

function isDescribed({ inventory, selection }: Scope, key: string): boolean {
  const object = inventory.get(key);
  return object !== undefined && selection.isDescribed(object);
}

function writeEnums(scope: Scope, declarations: Declarations, existing: Schema): void {
  const declared = new Map(existing.enums.filter(({ stored }) => stored === 'native').map((old) => [keyOf(old), old]));
  for (const type of plainFirst([...scope.catalog.types.values()].filter(({ kind }) => kind === 'enum'))) {
    const [old, key] = [declared.get(keyOf(type)), objectKey('enum', type)];
    if (!old && !scope.selection.isWanted(key)) continue;
    const known = old
      ? existingEnum(declarations, old)
      : importEnum(scope.attempt, declarations, type, isDescribed(scope, key));
    if (known) scope.enums.set(type.id, known);
  }
}

function namesIn({ name, columns }: CatalogTable): string[] {
  return [name, ...columns.map((column) => column.name)];
}

function declareTable(
  scope: Scope,
  declarations: Declarations,
  table: CatalogTable,
  style: Naming,
): Header | undefined {
  const key = objectKey('table', table);
  const attributes = [isDescribed(scope, key) && 'unmanaged', table.unlogged && 'unlogged'];
  const header = declarations.declare('table', table, {
    naming: style,
    attributes: attributes.filter((text) => text !== false),
    settings: table.settings,
  });
  if (!header) return undefined;
  if (table.inherits) scope.attempt.losePart(key, 'with what it inherits as its own too');
  if (table.partitionBy === null) return header;
  const subject = `partition key of ${key}`;
  const forms = [{ text: `partition [${onOneLine(table.partitionBy)}]` }];
  return { ...header, partitionKey: scope.attempt.choose({ subject, stage: 'attribute', forms }) };
}

function writeColumns(scope: Scope, table: CatalogTable, header: Header, style: Naming): TableBody {
  const body = new TableBody(scope, table, style);
  const words = columnWords(table.columns, header.className);
  // A generated column is left out with any column that it is computed from, so it waits for the others.
  for (const column of table.columns.toSorted((left, right) => Number(left.generated) - Number(right.generated))) {
    const line = importColumn(scope, body, column, words.get(column.name) ?? column.name);
    if (line) body.columns.set(column.name, line);
  }
  return body;
}

function writeExtensions(scope: Scope, declarations: Declarations): TemplateFile[] {
  const pieces = [];
  let text = '';
  for (const { kind, key: subject, name } of scope.inventory.objects) {
    if (kind !== 'extension' || !scope.declaresExtension(name)) continue;
    const forms = [{ text: naming('extension', name) }];
    const piece = scope.attempt.choose({ subject, stage: 'declaration', forms, fitsObjects: true });
    if (!piece) continue;
    pieces.push({ ...piece, start: text.length });
    text += `${piece.text}\n`;
  }
  return text ? [{ fileName: declarations.fileName('extensions'), text, pieces }] : [];
}

/** A template for each table and enum that is wanted. What they lose is in `scope.attempt.omissions`. */
export function writeTemplates(scope: Scope, existing: Schema): TemplateFile[] {
  const { catalog, attempt, settings, selection } = scope;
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
  const tables = catalog.tables.filter((table) => selection.isWanted(objectKey('table', table)));
  const usualStyle = namingOf(tables.flatMap(namesIn));
  const declared = plainFirst(tables)
    .sort((left, right) => rank(left) - rank(right))
    .flatMap((table) => {
      const style = namingOf(namesIn(table), usualStyle);
      const header = declareTable(scope, declarations, table, style);
      return header ? [{ table, header, style }] : [];
    });
  writeEnums(scope, declarations, existing);

  const bodies = declared.map(({ table, header, style }) => {
    const body = writeColumns(scope, table, header, style);
    targets.set(keyOf(table), { reference: header.reference, columns: body.columns });
    return { table, header, body };
  });
  const tableFiles = bodies.map(({ table, header, body }) => {
    for (const constraint of table.constraints) importConstraint(scope, body, constraint, targets);
    for (const index of table.indexes) importIndex(scope, body, index);
    return layOut({ ...table, kind: 'table' }, header, commentLines(table.comment), body.lines);
  });
  const enumFiles = [...scope.enums.values()].flatMap(({ file }) => file ?? []);
  return [...tableFiles, ...enumFiles, ...writeExtensions(scope, declarations)];
}
