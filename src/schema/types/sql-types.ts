// Reads the SQL type in `type [..]`.
import { unknownWord } from '../../syntax/diagnostic';
import type { Text } from '../../syntax/tree';
import type { ColumnType, QualifiedName, Storage } from '../model';
import { fitsName } from '../names/object-names';
import { quoteQualified } from '../names/quoting';
import { type Resolution, shown } from '../resolution';
import { storageTypes } from './storage-types';

export type SqlType = Omit<ColumnType, 'value'>;

const namesBySpelling = new Map(
  [...storageTypes].flatMap(([name, { aliases = [] }]) =>
    [name, ...aliases].map((spelling) => [spelling, name] as const),
  ),
);

export function storageOf(name: string, modifiers: readonly number[] = []): Storage {
  return { name, modifiers, npgsqlDbType: storageTypes.get(name)?.npgsqlDbType };
}

/** The modifiers with PostgreSQL's defaults filled in, or a phrase for what the type takes. */
function checkModifiers(name: string, spelling: string, given: readonly number[]): readonly number[] | string {
  const [first, second] = given;
  if (first === undefined) return ['char', 'character', 'bit'].includes(spelling) ? [1] : [];
  switch (storageTypes.get(name)?.modifiers) {
    case 'length':
      return second === undefined && first >= 1 && first <= 10_485_760 ? given : 'one length from 1 to 10485760';
    case 'fractional seconds':
      return second === undefined && first <= 6 ? given : 'one number of fractional digits from 0 to 6';
    case 'precision and scale':
      return first >= 1 && first <= 1000 && (second ?? 0) <= first
        ? [first, second ?? 0]
        : 'a precision from 1 to 1000, then a scale that is no larger';
    default:
      return 'nothing in parentheses';
  }
}

const namePart = String.raw`(?:[a-z_][a-z\d_]*|"[^"\x00-\x1f\x7f-\x9f]+")`;
const dottedName = new RegExp(String.raw`^(${namePart})\.(${namePart})$`, 'i');

/** `schema.name` as SQL reads it: folded unless quoted. */
export function readQualifiedName(text: string): QualifiedName | undefined {
  const [schema, name] = (dottedName.exec(text) ?? [])
    .slice(1)
    .map((part) => (part.startsWith('"') ? part.slice(1, -1) : part.toLowerCase()));
  return schema && name && fitsName(schema) && fitsName(name) ? { schema, name } : undefined;
}

/** A domain, or an extension's type. Its schema shows that the name is meant, and is no typo. */
function qualifiedType(element: string, array: boolean): SqlType | undefined {
  const modifiers = /\(\w+(?:, ?\w+)*\)$/.exec(element)?.[0] ?? '';
  const name = readQualifiedName(element.slice(0, element.length - modifiers.length));
  if (!name) return undefined;
  const qualified = quoteQualified(name);
  const numbers = /^[\d(), ]*$/.test(modifiers) ? (modifiers.match(/\d+/g) ?? []).map(Number) : [];
  return {
    storage: { name: qualified, modifiers: numbers },
    array,
    sql: `${qualified}${modifiers}${array ? '[]' : ''}`,
  };
}

export function readSqlType(value: Text, resolution: Resolution): SqlType | undefined {
  const sql = value.text.replace(/\s+/g, ' ');
  const element = sql.replace(/ ?\[\]$/, '');
  const array = element !== sql;
  const qualified = qualifiedType(element, array);
  if (qualified) return qualified;
  const parts = /^([a-z][\w ]*?)(?: ?\( ?(\d{1,9}(?: ?, ?\d{1,9})?) ?\))?( with(?:out)? time zone)?$/.exec(
    element.toLowerCase(),
  );
  const [, head = '', numbers, zone = ''] = parts ?? [];
  const name = namesBySpelling.get(head + zone);
  if (!name || head.includes(' zone')) {
    const hint = /serial/i.test(sql)
      ? 'Write `ag` for a serial column.'
      : 'Name a built-in type, or give a type made elsewhere its schema, as in `type [public.vector(3)]`.';
    return resolution.report(
      unknownWord(value, `${shown(value)} is not a SQL type that is known here.`, namesBySpelling.keys(), hint),
    );
  }
  const modifiers = checkModifiers(name, head, numbers?.split(',').map(Number) ?? []);
  if (typeof modifiers === 'string')
    return resolution.refuse(value.span, `${shown(value)} is not a valid type.`, `${shown(head)} takes ${modifiers}.`);
  const extension = storageTypes.get(name)?.extension;
  if (extension) resolution.extensions.add(extension);
  return { storage: storageOf(name, modifiers), array, sql };
}
