// `collate [..]`. PostgreSQL wants a collation's exact spelling, and only the server knows all that it has.
import { warning } from '../../syntax/diagnostic';
import type { Attribute, Text } from '../../syntax/tree';
import type { ColumnType } from '../model';
import { exactName } from '../names/declared-names';
import { quoteName, quoteQualified } from '../names/quoting';
import { type Resolution, shown } from '../resolution';
import { readQualifiedName } from './sql-types';
import { storageTypes } from './storage-types';

const builtIn = ['C', 'POSIX', 'default', 'ucs_basic', 'unicode', 'pg_c_utf8', 'pg_unicode_fast'];
const systemLocale = /^(?:C|[a-z]{2,3}_[A-Z]{2})(?:\.[\w-]+)?(?:@\w+)?$/;
const icuLocale = /^([a-z]{2,3})(-[a-z]{4}\b)?(-[a-z]{2}\b)?([-\w]*)-x-icu$/i;

/** PostgreSQL's spelling, if the name is of a kind that it brings. */
export function standardSpelling(name: string): string | undefined {
  if (systemLocale.test(name)) return name;
  const [, language, script = '', region = '', rest = ''] = icuLocale.exec(name) ?? [];
  if (!language) return builtIn.find((known) => known.toLowerCase() === name.toLowerCase());
  const titled = script.slice(0, 2).toUpperCase() + script.slice(2).toLowerCase();
  return `${language.toLowerCase()}${titled}${region.toUpperCase()}${rest}-x-icu`;
}

function collationSql(value: Text, resolution: Resolution): string | undefined {
  // The dot of `en_US.utf8` follows no schema.
  const isLocale = systemLocale.test(value.text) || /\.utf8$/i.test(value.text);
  const qualified = isLocale ? undefined : readQualifiedName(value.text);
  if (qualified?.schema === 'pg_catalog') return quoteName(standardSpelling(qualified.name) ?? qualified.name);
  if (qualified) return quoteQualified(qualified);
  const name = exactName(value, resolution);
  if (!name) return undefined;
  const standard = standardSpelling(name);
  if (!standard) {
    const hint =
      'Write one such as `C` or `en-US-x-icu`. Give a collation made elsewhere its schema, as in `public.nocase`.';
    resolution.report(warning(value.span, `${shown(name)} is not a collation that is known here.`, hint));
  }
  return quoteName(standard ?? name);
}

/** Finished SQL. */
export function readCollation(
  attribute: Attribute | undefined,
  type: ColumnType,
  resolution: Resolution,
): string | undefined {
  if (!attribute?.value) return undefined;
  if (storageTypes.get(type.storage.name)?.collatable) return collationSql(attribute.value, resolution);
  return resolution.refuse(attribute.span, `${shown(type.sql)} has no collation.`, 'Remove `collate`: it orders text.');
}
