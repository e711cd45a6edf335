// Turns each line of a table into a column, an ignored property or a set of flags.
import type { Span } from '../../syntax/source';
import type { Attribute, ColumnNode } from '../../syntax/tree';
import { placeFor, readAttributes } from '../attributes/attributes';
import { columnClauses } from '../attributes/clauses';
import type { PlacedClause } from '../constraints/clause-parts';
import type { DeclaredFlags } from '../enums/enum-tables';
import type { ColumnType } from '../model';
import { pascalCase, snakeCase } from '../names/casing';
import { checkIdentifier, exactName, formerName } from '../names/declared-names';
import { type Resolution, shown } from '../resolution';
import { declaredType } from '../types/column-types';
import { type ResolvedColumn, resolveColumn, resolveProperty } from './columns';
import type { TableBuilder } from './table-builder';

const onIgnored = placeFor('an ignored property', ['ignore', 'null', 'nn', 'df']);
const onFlags = placeFor('a set of flags', ['flags', 'table', 'was']);

export interface ColumnMember extends ResolvedColumn {
  readonly generated?: Attribute;
  readonly clauses: readonly PlacedClause[];
}

export class TableMembers {
  readonly columns: ColumnMember[] = [];
  readonly flags: DeclaredFlags[] = [];
  private readonly properties = new Map<string, Span>();
  private readonly sqlNames = new Map<string, Span>();

  constructor(
    private readonly builder: TableBuilder,
    private readonly resolution: Resolution,
  ) {}

  add(node: ColumnNode): void {
    const { builder, resolution } = this;
    const property = this.propertyName(node);
    const type = declaredType(node.type, builder.table.schema, resolution);
    const has = (keyword: string): boolean => node.attributes.some((attribute) => attribute.keyword === keyword);
    if (has('ignore')) this.addIgnored(node, type, property);
    else if (has('flags')) this.addFlags(node, type, property);
    else this.addColumn(node, type, property);
  }

  private propertyName({ name }: ColumnNode): string {
    const usual = checkIdentifier(pascalCase(name.text), name, this.resolution);
    // C# forbids a member with its class's name.
    const property = usual === this.builder.table.className ? `${usual}Value` : usual;
    const hint = 'Rename one of them; `col [..]` keeps its SQL name.';
    this.resolution.claim(this.properties, property, name.span, () => `The property name ${shown(property)}`, hint);
    return property;
  }

  private addIgnored(node: ColumnNode, type: ColumnType | undefined, property: string): void {
    const { resolution } = this;
    const own = readAttributes(node.attributes, onIgnored, resolution);
    if (!type) return;
    const ignored = resolveProperty(node, own, type, property, resolution);
    if (ignored.default?.kind === 'computed') {
      resolution.refuse(
        own.get('df')?.span ?? node.span,
        'The database cannot fill in a property that it never sees.',
        'Give a constant, or remove `ignore`.',
      );
    }
    this.builder.table.ignored.push(ignored);
  }

  private addFlags(node: ColumnNode, type: ColumnType | undefined, property: string): void {
    const { resolution } = this;
    const own = readAttributes(node.attributes, onFlags, resolution);
    if (!type) return;
    if (type.value.kind !== 'enum' || type.value.enum.stored !== 'table' || node.type.optional) {
      const hint = 'Declare it as in `enum Role table { .. }`, and use it without `?`: a set may be empty.';
      resolution.refuse(node.type.span, '`flags` needs a table enum.', hint);
      return;
    }
    this.flags.push({
      name: snakeCase(node.name.text),
      property,
      enum: type.value.enum,
      exactTable: exactName(own.get('table')?.value, resolution),
      was: formerName(own, resolution),
      comment: node.doc || undefined,
      span: node.span,
      nameSpan: node.name.span,
    });
  }

  private addColumn(node: ColumnNode, type: ColumnType | undefined, property: string): void {
    const { builder, resolution } = this;
    const isLookup = type?.value.kind === 'enum' && type.value.enum.stored === 'table';
    const hasOwnKey = node.attributes.some(({ keyword }) => keyword === 'fk');
    const implied = isLookup && !hasOwnKey ? { keyword: 'fk', word: node.type.name, span: node.type.span } : undefined;
    const { own, clauses } = columnClauses(node, implied, resolution);
    const resolved = type && resolveColumn(node, own, type, property, resolution, builder.naming);
    if (!resolved) {
      builder.complete = false;
      return;
    }
    const { column, limits } = resolved;
    const hint = 'Rename one of them, or set its SQL name with `col [..]`.';
    if (
      !resolution.claim(this.sqlNames, column.name, node.name.span, () => `The column name ${shown(column.name)}`, hint)
    )
      return;
    if (own.has('type') || own.has('nn')) resolution.written.set(column, own);
    builder.table.columns.push(column);
    builder.columns.add(node.name.text, column.name, column);
    this.columns.push({
      column,
      limits,
      generated: own.get('generated'),
      clauses: clauses.map(({ head, parts, options, span }) => ({ head, parts, options, span, builder, column })),
    });
  }
}
