// `ops [..]`. The usual operator classes are checked; any other is left to PostgreSQL.
import { closest, unknownWord } from '../../syntax/diagnostic';
import type { Text } from '../../syntax/tree';
import type { Column } from '../model';
import { isReservedWord } from '../names/quoting';
import { type Resolution, shown } from '../resolution';
import { storageTypes } from '../types/storage-types';
import { indexMethods } from './index-methods';

interface OperatorClass {
  readonly methods: readonly string[];
  /** Keys of `storageTypes`. */
  readonly types: readonly string[];
  readonly extension?: string;
}

const text = ['text', 'varchar', 'citext'];
const patterns = ['btree', 'hash'];
const usual: ReadonlyMap<string, OperatorClass> = new Map([
  ['text_pattern_ops', { methods: patterns, types: text }],
  ['varchar_pattern_ops', { methods: patterns, types: text }],
  ['bpchar_pattern_ops', { methods: patterns, types: ['bpchar', 'text', 'varchar'] }],
  ['citext_pattern_ops', { methods: ['btree'], types: ['citext'] }],
  ['gin_trgm_ops', { methods: ['gin'], types: text, extension: 'pg_trgm' }],
  ['gist_trgm_ops', { methods: ['gist'], types: text, extension: 'pg_trgm' }],
  ['jsonb_path_ops', { methods: ['gin'], types: ['jsonb'] }],
]);

export function readOperatorClass(value: Text | undefined, method: string, resolution: Resolution): string | undefined {
  if (!value) return undefined;
  const name = value.text.toLowerCase();
  const message = `${shown(value)} is not the name of an operator class.`;
  const hint = 'Write it as in `ops [text_pattern_ops]`.';
  if (!/^([a-z_]\w*\.)?[a-z_]\w*$/.test(name) || isReservedWord(name))
    return resolution.refuse(value.span, message, hint);
  const known = usual.get(name);
  // An extension may bring a name that looks like a slip, such as `gin_bigm_ops`.
  if (!known && resolution.declaredExtensions.size === 0 && closest(name, usual.keys()))
    return resolution.reportUndeclared(unknownWord(value, message, usual.keys(), hint));
  if (known && !known.methods.includes(method) && indexMethods.has(method)) {
    resolution.refuse(value.span, `A ${method} index has no ${shown(name)}.`, `Write \`using [${known.methods[0]}]\`.`);
  }
  if (known?.extension) resolution.extensions.add(known.extension);
  return name;
}

export function checkOperand(name: string, { type }: Column, written: Text, resolution: Resolution): void {
  const types = usual.get(name)?.types;
  // A type made elsewhere may be a domain over one that fits.
  const isKnownType = storageTypes.has(type.storage.name) || type.value.kind === 'enum';
  if (!types || !isKnownType || (!type.array && types.includes(type.storage.name))) return;
  const hint = `It takes ${types.map(shown).join(' or ')}. Remove \`ops\`, or index a cast, as in \`ix ([..] ops [..])\`.`;
  resolution.refuse(written.span, `${shown(name)} cannot index ${shown(type.sql)}.`, hint);
}
