import type { Span } from '../../syntax/source';
import type { Column, Table } from '../model';
import type { Naming } from '../names/casing';
import { NameIndex } from '../names/name-index';
import type { NameRequest } from '../names/object-names';

export type Mutable<T> = { -readonly [Key in keyof T]: T[Key] extends readonly (infer Item)[] ? Item[] : T[Key] };

/** A table while it is being resolved. */
export interface TableBuilder {
  readonly table: Mutable<Table>;
  readonly columns: NameIndex<Column>;
  naming?: Naming;
  /** False after an error in a member, whose absence must cause no further errors. */
  complete: boolean;
  /** Objects get their names last, when all that want one are known. */
  readonly unnamed: { request: NameRequest; span: Span; object: { name: string; implicitName?: boolean } }[];
}

export function newTableBuilder(
  header: Pick<
    Table,
    'schema' | 'name' | 'role' | 'className' | 'comment' | 'was' | 'span' | 'unlogged' | 'unmanaged' | 'adopt'
  >,
): TableBuilder {
  return {
    table: Object.assign(
      { columns: [], ignored: [], flags: [], uniques: [], foreignKeys: [], checks: [], indexes: [] },
      header,
    ),
    columns: new NameIndex(),
    complete: true,
    unnamed: [],
  };
}
