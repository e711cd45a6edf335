// The tables that no template spells out: a table enum's lookup table, and the junction table of `flags`.
import type { Span } from '../syntax/source';
import { pascalCase } from './casing';
import { requestName } from './clause-parts';
import { enumColumnType, enumScalar, scalarColumnType } from './column-types';
import type { Column, ColumnType, EnumType, FlagSet, ForeignKey, Key, QualifiedName } from './model';
import { fitsName, hashedName } from './object-names';
import { type Resolution, shown } from './resolution';
import { type Draft, emptyDraft, type TableDraft } from './table-draft';

function addColumn({ table, columns }: TableDraft, name: string, type: ColumnType, collation?: string): void {
  const column: Column = { name, property: pascalCase(name), type, nullable: false, collation, span: table.span };
  table.columns.push(column);
  columns.add(name, name, column);
}

function addPrimaryKey(draft: TableDraft, columns: string[], resolution: Resolution): void {
  const { span } = draft.table;
  const key: Key = {
    name: '',
    implicitName: false,
    columns,
    inlineOn: columns.length === 1 ? columns[0] : undefined,
    span,
  };
  draft.table.primaryKey = key;
  requestName(
    key,
    { draft, options: new Map(), span },
    { columns, suffix: 'pkey', definition: '', style: 'default' },
    resolution,
  );
}

function addForeignKey(
  draft: TableDraft,
  link: Omit<ForeignKey, 'name' | 'implicitName' | 'span'>,
  resolution: Resolution,
): void {
  const { span } = draft.table;
  const { columns } = link;
  const key: ForeignKey = {
    ...link,
    name: '',
    implicitName: false,
    inlineOn: columns.length === 1 ? columns[0] : undefined,
    span,
  };
  draft.table.foreignKeys.push(key);
  requestName(
    key,
    { draft, options: new Map(), span },
    { columns, suffix: 'fkey', definition: columns.join('\0'), style: 'default' },
    resolution,
  );
}

export function lookupTable(type: EnumType, resolution: Resolution): TableDraft {
  const { schema, name, className, comment, was, span } = type;
  const draft = emptyDraft({ schema, name, className, comment, was, span, role: { kind: 'lookup', enum: type } });
  addColumn(draft, 'id', scalarColumnType(enumScalar(type)));
  addColumn(draft, 'name', scalarColumnType('string'));
  addPrimaryKey(draft, ['id'], resolution);
  return draft;
}

function joinedName(first: string, second: string): string {
  const name = `${first}_${second}`;
  return fitsName(name) ? name : hashedName(name, name);
}

/** `flags` as its line declares it; the rest follows from the owner's key. */
export interface DeclaredFlags extends Omit<FlagSet, 'junction' | 'ownerColumns' | 'valueColumn'> {
  readonly exactTable?: string;
  readonly nameSpan: Span;
}

export function junctionTable(
  { exactTable, nameSpan, ...declared }: DeclaredFlags,
  owner: TableDraft,
  resolution: Resolution,
): TableDraft | undefined {
  const { table } = owner;
  const ownerKey = table.primaryKey?.columns;
  if (!ownerKey || ownerKey.length > 31) {
    if (!owner.complete) return undefined;
    const message = `${shown(declared.name)} is kept in a junction table, which needs a primary key to point at.`;
    return resolution.refuse(nameSpan, message, 'Give this table a `pk` of fewer than 32 columns.');
  }
  const ownerName: QualifiedName = { schema: table.schema, name: table.name };
  const ownerColumns = ownerKey.map((column) => joinedName(table.name, column));
  const usual = joinedName(declared.enum.name, 'id');
  const flags: Draft<FlagSet> = {
    ...declared,
    junction: { schema: table.schema, name: exactTable ?? joinedName(table.name, declared.name) },
    ownerColumns,
    valueColumn: ownerColumns.includes(usual) ? hashedName(usual, usual) : usual,
  };
  table.flags.push(flags);
  const { comment, span, valueColumn } = flags;
  const draft = emptyDraft({
    ...flags.junction,
    className: table.className + flags.property,
    comment,
    span,
    role: { kind: 'junction', owner: ownerName, flags },
  });
  for (const [index, name] of ownerColumns.entries()) {
    const source = table.columns.find((column) => column.name === ownerKey[index]);
    if (source) addColumn(draft, name, source.type, source.collation);
  }
  addColumn(draft, valueColumn, enumColumnType(flags.enum));
  addPrimaryKey(draft, [...ownerColumns, valueColumn], resolution);
  addForeignKey(
    draft,
    { columns: ownerColumns, target: ownerName, targetColumns: ownerKey, onDelete: 'CASCADE', onUpdate: 'CASCADE' },
    resolution,
  );
  const lookup = { schema: flags.enum.schema, name: flags.enum.name };
  addForeignKey(
    draft,
    { columns: [valueColumn], target: lookup, targetColumns: ['id'], onDelete: 'NO ACTION', onUpdate: 'NO ACTION' },
    resolution,
  );
  return draft;
}
