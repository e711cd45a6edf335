// A dump that is restored gives a few expressions another tree with the same meaning. The catalog's reader keeps the two
// apart, since it must write back what it read. A comparison must not.
import { type Part, partsOf, ranges, textOf } from '../../catalog/kinds/nested-logic';

/** A BETWEEN that other conditions follow becomes two of them. */
function withoutRanges(part: Part): Part {
  if (typeof part === 'string') return part;
  const parts = part.map(withoutRanges);
  const [first, joint] = parts;
  const range = ranges.find((each) => each.joint === joint);
  if (!range || !Array.isArray(first)) return parts;
  const [at, and] = [first.indexOf('BETWEEN'), first.indexOf(' AND ')];
  if (at < 0 || and < at || (first[at - 2] === 'NOT') !== (range.words === 'NOT BETWEEN')) return parts;
  const value = first.slice(0, range.words === 'BETWEEN' ? at - 1 : at - 3);
  const low = [...value, range.operators[0], ...first.slice(at + 2, and)];
  const high = [...value, range.operators[1], ...first.slice(and + 1)];
  return [low, range.joint, high, ...parts.slice(1)];
}

/** One text for both trees. It is only for comparing. */
export function alikeAfterDump(sql: string): string {
  const lists = sql.replace(/\(('(?:[^']|'')*'::character varying)\)::text\b(?!\[)/g, '$1');
  return lists.includes(' BETWEEN ') ? partsOf(lists).map(withoutRanges).map(textOf).join('') : lists;
}
