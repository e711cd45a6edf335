// The tables that no template spells out: a table enum's lookup table, and the junction table of `flags`.
import type { Span } from '../../syntax/source';
import { requestName } from '../constraints/clause-parts';
import type { Column, ColumnType, EnumType, FlagSet, ForeignKey, Key, QualifiedName } from '../model';
import { type Naming, pascalCase, styledName } from '../names/casing';
import { fitsName, hashedName } from '../names/object-names';
import { type Resolution, shown } from '../resolution';
import { type Mutable, newTableBuilder, type TableBuilder } from '../tables/table-builder';
import { enumColumnType, enumScalar, scalarColumnType } from '../types/column-types';
import { isListed } from '../unmanaged';

function addColumn({ table, columns }: TableBuilder, name: string, type: ColumnType, collation?: string): void {
  const column: Column = { name, property: pascalCase(name), type, nullable: false, collation, span: table.span };
  table.columns.push(column);
  columns.add(name, name, column);
}

function addPrimaryKey(builder: TableBuilder, columns: string[], resolution: Resolution): void {
  const { span } = builder.table;
  const key: Key = {
    name: '',
    implicitName: false,
    columns,
    inlineOn: columns.length === 1 ? columns[0] : undefined,
    span,
  };
  builder.table.primaryKey = key;
  requestName(
    key,
    { builder, options: new Map(), span },
    { columns, suffix: 'pkey', definition: '', style: 'default' },
    resolution,
  );
}

function addForeignKey(
  builder: TableBuilder,
  link: Omit<ForeignKey, 'name' | 'implicitName' | 'span'>,
  resolution: Resolution,
): void {
  const { span } = builder.table;
  const { columns } = link;
  const key: ForeignKey = {
    ...link,
    name: '',
    implicitName: false,
    inlineOn: columns.length === 1 ? columns[0] : undefined,
    span,
  };
  builder.table.foreignKeys.push(key);
  requestName(
    key,
    { builder, options: new Map(), span },
    { columns, suffix: 'fkey', definition: columns.join('\0'), style: 'default' },
    resolution,
  );
}

export function lookupTable(type: EnumType, resolution: Resolution): TableBuilder {
  const { schema, name, className, comment, was, span, unmanaged, adopt } = type;
  const builder = newTableBuilder({
    schema,
    name,
    className,
    comment,
    was,
    span,
    unmanaged,
    adopt,
    role: { kind: 'lookup', enum: type },
  });
  addColumn(builder, 'id', scalarColumnType(enumScalar(type)));
  addColumn(builder, 'name', scalarColumnType('string'));
  addPrimaryKey(builder, ['id'], resolution);
  return builder;
}

function joinedName(first: string, second: string, naming: Naming = 'snake'): string {
  const name = naming === 'snake' ? `${first}_${second}` : styledName(`${first}_${second}`, naming);
  return fitsName(name) ? name : hashedName(name, name);
}

/** `flags` as its line declares it; the rest follows from the owner's key. */
export interface DeclaredFlags extends Omit<FlagSet, 'junction' | 'ownerColumns' | 'valueColumn'> {
  readonly exactTable?: string;
  readonly nameSpan: Span;
}

export function junctionTable(
  { exactTable, nameSpan, ...declared }: DeclaredFlags,
  owner: TableBuilder,
  resolution: Resolution,
): TableBuilder | undefined {
  const { table, naming } = owner;
  const ownerKey = table.primaryKey?.columns;
  if (!ownerKey || ownerKey.length > 31) {
    if (!owner.complete) return undefined;
    const message = `${shown(declared.name)} is kept in a junction table, which needs a primary key to point at.`;
    return resolution.refuse(nameSpan, message, 'Give this table a `pk` of fewer than 32 columns.');
  }
  const ownerName: QualifiedName = { schema: table.schema, name: table.name };
  const ownerColumns = ownerKey.map((column) => joinedName(table.name, column, naming));
  const usual = joinedName(declared.enum.name, 'id', naming);
  const flags: Mutable<FlagSet> = {
    ...declared,
    junction: { schema: table.schema, name: exactTable ?? joinedName(table.name, declared.name, naming) },
    ownerColumns,
    valueColumn: ownerColumns.includes(usual) ? hashedName(usual, usual) : usual,
  };
  table.flags.push(flags);
  const { comment, span, valueColumn } = flags;
  const builder = newTableBuilder({
    ...flags.junction,
    className: table.className + flags.property,
    comment,
    span,
    // PostgreSQL lets no logged table point at an unlogged one.
    unlogged: table.unlogged,
    unmanaged: table.unmanaged || isListed(resolution.options.unmanaged, flags.junction) || undefined,
    adopt: table.adopt,
    role: { kind: 'junction', owner: ownerName, flags },
  });
  for (const [index, name] of ownerColumns.entries()) {
    const source = table.columns.find((column) => column.name === ownerKey[index]);
    if (source) addColumn(builder, name, source.type, source.collation);
  }
  addColumn(builder, valueColumn, enumColumnType(flags.enum));
  addPrimaryKey(builder, [...ownerColumns, valueColumn], resolution);
  addForeignKey(
    builder,
    { columns: ownerColumns, target: ownerName, targetColumns: ownerKey, onDelete: 'CASCADE', onUpdate: 'CASCADE' },
    resolution,
  );
  const lookup = { schema: flags.enum.schema, name: flags.enum.name };
  addForeignKey(
    builder,
    { columns: [valueColumn], target: lookup, targetColumns: ['id'], onDelete: 'NO ACTION', onUpdate: 'NO ACTION' },
    resolution,
  );
  return builder;
}
