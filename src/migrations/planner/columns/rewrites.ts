// Whether a change of type makes PostgreSQL write the table anew, or at least its indexes.
import { quoteName } from '../../../schema/names/quoting';
import { storageTypes } from '../../../schema/types/storage-types';
import { parseType, type SizedType } from './casts';

/** By `from>to`: the casts that leave the stored bytes as they are. */
const relabels: ReadonlySet<string> = new Set(
  `text>varchar text>bpchar text>citext varchar>text varchar>bpchar varchar>citext citext>text citext>varchar
  citext>bpchar xml>text xml>varchar xml>bpchar cidr>inet bit>varbit varbit>bit int4>oid oid>int4`.split(/\s+/),
);

/** Whether PostgreSQL can tell, without looking at a value, that it fits the new sizes. */
function fits(from: SizedType | undefined, to: SizedType): boolean {
  if (to.modifiers === '' || from?.modifiers === to.modifiers) return true;
  if (to.isArray) return false;
  const [[before, scaleBefore = 0], [after = 0, scaleAfter = 0]] = [from?.sizes ?? [], to.sizes];
  if (storageTypes.get(to.name)?.modifiers === 'fractional seconds') return after >= (before ?? 6);
  return (
    /^(varchar|varbit|numeric)$/.test(to.name) && before !== undefined && after >= before && scaleAfter === scaleBefore
  );
}

/** `unless UTC`: a timestamp keeps its bytes when the session's time zone is UTC. */
export type Rewrite = 'always' | 'unless UTC' | 'never';

function ofOneCast(from: SizedType, to: SizedType): Rewrite {
  if (from.isArray !== to.isArray) return 'always';
  if (from.name === to.name) return fits(from, to) ? 'never' : 'always';
  if (to.isArray || !fits(undefined, to)) return 'always';
  if ([from, to].every(({ name }) => /^timestamp(tz)?$/.test(name))) return 'unless UTC';
  return relabels.has(`${from.name}>${to.name}`) ? 'never' : 'always';
}

function spelledType(sql: string): SizedType {
  const type = parseType(sql.trim().toLowerCase());
  const [name = type.name] = [...storageTypes].find(([, { aliases }]) => aliases?.includes(type.name)) ?? [];
  return { ...type, name };
}

/** A `using` that is more than the column with casts computes each value. */
export function rewriteOf(column: string, from: SizedType, to: SizedType, using: string | undefined): Rewrite {
  const [subject = '', ...casts] = using?.replace(/^\((.*)\)$/s, '$1').split('::') ?? [quoteName(column)];
  if (![quoteName(column), `"${column}"`].includes(subject.trim())) return 'always';
  const types = [from, ...casts.map(spelledType), to];
  const each = types.slice(1).map((type, index) => ofOneCast(types[index] ?? from, type));
  return each.includes('always') ? 'always' : each.includes('unless UTC') ? 'unless UTC' : 'never';
}

/** An index on the column can stay only if both types sort by the same operators. */
export function sortsAlike(from: SizedType, to: SizedType): boolean {
  const order = ({ name }: SizedType): string => ({ varchar: 'text', cidr: 'inet' })[name] ?? name;
  return order(from) === order(to);
}
