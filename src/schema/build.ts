// From templates to the Schema: parses them, and runs the steps of resolving in order.
import type { Diagnostic } from '../syntax/diagnostic';
import { parseTemplate } from '../syntax/parse';
import { compareText, type Source, type Span } from '../syntax/source';
import type { Declaration, Reference, TableNode } from '../syntax/tree';
import type { PlacedClause } from './constraints/clause-parts';
import { resolveForeignKey } from './constraints/foreign-keys';
import { lookupTable } from './enums/enum-tables';
import { resolveEnum } from './enums/enums';
import { displayName, type EnumType, keyOf, type QualifiedName, type Schema } from './model';
import { nameObjects } from './names/assign-names';
import { snakeCase } from './names/casing';
import { Resolution, type SchemaOptions, shown } from './resolution';
import type { TableBuilder } from './tables/table-builder';
import { resolveTable } from './tables/tables';
import { declareExtension, refuseExtensionNames } from './types/extensions';
import { isManaged } from './unmanaged';

function byName(left: QualifiedName, right: QualifiedName): number {
  return compareText(left.schema, right.schema) || compareText(left.name, right.name);
}

function schemasOf(names: readonly QualifiedName[]): string[] {
  return [...new Set(names.map(({ schema }) => schema))].filter((schema) => schema !== 'public').sort(compareText);
}

class SchemaBuilder {
  private readonly enums: EnumType[] = [];
  private readonly tables: TableBuilder[] = [];
  private readonly foreignKeys: PlacedClause[] = [];
  private readonly taken = new Map<string, Span>();

  constructor(private readonly resolution: Resolution) {}

  /** Columns need the enums, and foreign keys need all tables, whichever file they are in. */
  build(sources: readonly Source[]): Schema {
    const { resolution } = this;
    const parse = (source: Source): Declaration[] => parseTemplate(source, resolution.diagnostics);
    // The other files are parsed in their turn, so that their syntax trees need not all be held at once.
    const early = new Map(
      sources.filter(({ text }) => /enum|extension/i.test(text)).map((source) => [source, parse(source)]),
    );
    const declarations = [...early.values()].flat();
    for (const node of declarations) if (node.kind === 'extension') declareExtension(node.name, resolution);
    for (const node of declarations) if (node.kind === 'enum') this.addEnum(resolveEnum(node, resolution), node.name);
    for (const source of sources) {
      for (const node of early.get(source) ?? parse(source)) if (node.kind === 'table') this.addEntity(node);
    }
    for (const clause of this.foreignKeys) resolveForeignKey(clause, resolution);
    nameObjects(this.tables, this.enums, resolution);
    const extensions = [...new Set([...resolution.declaredExtensions, ...resolution.extensions])].sort(compareText);
    refuseExtensionNames(extensions, this.tables, this.enums, resolution);
    const tables = this.tables.map(({ table }) => table).sort(byName);
    const stored = [...tables, ...this.enums.filter((type) => type.stored === 'native')];
    const schemas = schemasOf(stored.filter(isManaged));
    const schema = { tables, enums: this.enums.sort(byName), schemas, extensions };
    const patterns = resolution.options.unmanaged ?? [];
    if (patterns.length === 0 && stored.every(isManaged)) return schema;
    const unmanaged = {
      patterns,
      schemas: schemasOf(stored).filter((name) => !schemas.includes(name)),
      extensions: [...resolution.unmanagedExtensions].filter((name) => !extensions.includes(name)).sort(compareText),
    };
    return { ...schema, unmanaged };
  }

  private addEntity(node: TableNode): void {
    const { builder, junctions, foreignKeys } = resolveTable(node, this.resolution);
    this.claimSqlName(builder.table, node.name.span, 'Rename one of them, or set its SQL name with `table [..]`.');
    this.claimClass(builder.table.className, node.name.span);
    this.addTable(builder, node.name);
    for (const clause of foreignKeys) this.foreignKeys.push(clause);
    for (const junction of junctions) {
      this.claimSqlName(junction.table, junction.table.span, 'Name the junction table with `flags table [..]`.');
      this.resolution.tables.add({ name: junction.table.name }, junction.table, junction);
      this.tables.push(junction);
    }
  }

  private addEnum(type: EnumType, written: Reference): void {
    const hint = 'Rename one of them, or set its SQL name with `name [..]`.';
    if (type.stored !== 'integer') this.claimSqlName(type, written.span, hint);
    this.claimClass(type.className, written.span);
    this.claimTemplateName('enum', type.schema, written);
    this.resolution.enums.add({ schema: written.schema?.text, name: written.name.text }, type, type);
    this.enums.push(type);
    if (type.stored === 'table') this.addTable(lookupTable(type, this.resolution), written);
  }

  private addTable(builder: TableBuilder, written: Reference): void {
    this.claimTemplateName('table', builder.table.schema, written);
    this.resolution.tables.add({ schema: written.schema?.text, name: written.name.text }, builder.table, builder);
    this.tables.push(builder);
  }

  private claimSqlName(name: QualifiedName, span: Span, hint: string): void {
    this.resolution.claim(
      this.taken,
      `sql ${keyOf(name)}`,
      span,
      () => `The SQL name ${shown(displayName(name))}`,
      hint,
    );
  }

  /** Case is ignored, because the files would be one file on Windows and macOS. */
  private claimClass(name: string, span: Span): void {
    const hint = 'Give one of them its own class name with `class [..]`.';
    this.resolution.claim(this.taken, `class ${name.toLowerCase()}`, span, () => `The class name ${shown(name)}`, hint);
  }

  private claimTemplateName(kind: string, schema: string, { name, span }: Reference): void {
    const key = `${kind} ${keyOf({ schema, name: snakeCase(name.text) })}`;
    this.resolution.claim(this.taken, key, span, () => `The name ${shown(name)}`, 'Rename one of them.');
  }
}

/**
 * The Schema is whole only when no diagnostic is an error. The order of `sources` makes no difference. With
 * `lacksSources`, nothing is reported that another template could declare, and only the diagnostics are of use.
 */
export function buildSchema(
  sources: readonly Source[],
  options: SchemaOptions,
  { lacksSources = false }: { readonly lacksSources?: boolean } = {},
): { schema: Schema; diagnostics: Diagnostic[] } {
  const resolution = new Resolution(options, lacksSources);
  const { diagnostics } = resolution;
  const schema = new SchemaBuilder(resolution).build(
    sources.toSorted((left, right) => compareText(left.path, right.path)),
  );
  diagnostics.sort(
    (left, right) =>
      compareText(left.path ?? '', right.path ?? '') || (left.span?.start ?? 0) - (right.span?.start ?? 0),
  );
  return { schema, diagnostics };
}
