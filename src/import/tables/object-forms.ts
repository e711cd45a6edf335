// Writes a constraint, index or sequence with and without `name [..]`, and checks that a key got its name.
import type { Table } from '../../schema/model';
import { defaultName, type NameSuffix } from '../../schema/names/object-names';
import { isWritable, naming } from '../declarations/template-names';

export interface ObjectName {
  readonly table: string;
  readonly name: string;
  readonly columns: readonly string[];
  readonly suffix: NameSuffix;
}

/** The text without a name first, where the resolver may well choose the same one. */
export function withAndWithoutName(text: string, { table, name, columns, suffix }: ObjectName): string[] {
  const mayBeDefault = name === defaultName(table, columns, suffix) || new RegExp(`_[\\da-f]{8}_${suffix}$`).test(name);
  return [...(mayBeDefault ? [text] : []), ...(isWritable(name) ? [`${text} ${naming('name', name)}`] : [])];
}

export function hasKey(keys: readonly Table['primaryKey'][], { name, columns }: ObjectName): boolean {
  return keys.some((key) => key?.name === name && key.columns.join('\0') === columns.join('\0'));
}
