import { unknownWord } from '../../syntax/diagnostic';
import type { Span } from '../../syntax/source';
import type { EnumMemberNode, EnumNode } from '../../syntax/tree';
import { placeFor, readAttributes } from '../attributes/attributes';
import { readText } from '../attributes/bracket-values';
import { ownershipKeywords, readOwnership } from '../attributes/ownership';
import type { EnumMember, EnumType } from '../model';
import { memberName, snakeCase } from '../names/casing';
import { checkIdentifier, className, formerName, qualifiedName } from '../names/declared-names';
import { fitsName, longestName } from '../names/object-names';
import { type Resolution, shown } from '../resolution';
import { findScalar } from '../types/scalar-types';

type Underlying = EnumType['underlying'];

const ranges: Readonly<Record<Underlying, readonly [bigint, bigint]>> = {
  byte: [0n, 255n],
  short: [-(2n ** 15n), 2n ** 15n - 1n],
  int: [-(2n ** 31n), 2n ** 31n - 1n],
  long: [-(2n ** 63n), 2n ** 63n - 1n],
};

const onEnum = placeFor('an enum', ['native', 'table', 'class', 'name', 'schema', 'was', ...ownershipKeywords], {
  optionalValue: 'table',
});
const onMember = placeFor('an enum member', ['was']);

function underlyingType({ underlying }: EnumNode, resolution: Resolution): Underlying {
  if (!underlying) return 'int';
  const name = findScalar(underlying.text) ?? underlying.text.toLowerCase();
  if (Object.hasOwn(ranges, name)) return name as Underlying;
  const message = `An enum cannot be based on ${shown(underlying)}.`;
  resolution.report(
    unknownWord(
      underlying,
      message,
      Object.keys(ranges),
      'Use `byte`, `short`, `int` or `long`, and `native` to store labels.',
    ),
  );
  return 'long';
}

function memberValue(
  { name, value }: EnumMemberNode,
  next: bigint,
  underlying: Underlying,
  resolution: Resolution,
): bigint {
  if (value && !/^(-?\d{1,30}|0x[\da-f]{1,30})$/i.test(value.text)) {
    resolution.refuse(value.span, `${shown(value)} is not a whole number.`, 'Write it as in `Admin = 1`.');
    return next;
  }
  const number = value ? BigInt(value.text) : next;
  const [least, most] = ranges[underlying];
  if (number < least || number > most) {
    const hint = `Use a value from ${least} to ${most}, or a wider type.`;
    resolution.refuse((value ?? name).span, `${number} does not fit an enum based on \`${underlying}\`.`, hint);
  }
  return number;
}

function memberLabel({ name, label }: EnumMemberNode, stored: EnumType['stored'], resolution: Resolution): string {
  if (label && stored === 'integer') {
    resolution.refuse(
      label.span,
      'This enum is stored as an integer, so a label would go nowhere.',
      'Remove the label, or make the enum `native` or `table`.',
    );
  }
  const text =
    (label && readText(label, resolution)) ?? (stored === 'native' ? snakeCase(name.text) : memberName(name.text));
  if (stored === 'native' && !fitsName(text)) {
    resolution.refuse(
      (label ?? name).span,
      `The label ${shown(text)} is longer than ${longestName} bytes.`,
      "Give a shorter one, as in `Name ['label']`.",
    );
  }
  return text;
}

function resolveMembers(
  node: EnumNode,
  { stored, underlying }: Pick<EnumType, 'stored' | 'underlying'>,
  resolution: Resolution,
): EnumMember[] {
  const taken = new Map<string, Span>();
  let next = 0n;
  return node.members.map((member) => {
    const name = checkIdentifier(memberName(member.name.text), member.name, resolution);
    const value = memberValue(member, next, underlying, resolution);
    const label = memberLabel(member, stored, resolution);
    next = value + 1n;
    const { span } = member.name;
    resolution.claim(
      taken,
      `name ${name.toLowerCase()}`,
      span,
      () => `The member name ${shown(name)}`,
      'Rename one of them.',
    );
    resolution.claim(taken, `value ${value}`, span, () => `The value ${value}`, 'Give each member its own value.');
    resolution.claim(
      taken,
      `label ${label}`,
      span,
      () => `The label ${shown(label)}`,
      'Give each member its own label.',
    );
    const was = formerName(readAttributes(member.attributes, onMember, resolution), resolution);
    return { name, value: String(value), label, was, comment: member.doc || undefined, span: member.span };
  });
}

export function resolveEnum(node: EnumNode, resolution: Resolution): EnumType {
  const attributes = readAttributes(node.attributes, onEnum, resolution);
  const { name } = node.name;
  if (findScalar(name.text)) {
    resolution.refuse(
      name.span,
      `${shown(name)} is a built-in type.`,
      'Rename the enum; `class [..]` and `name [..]` set its C# and SQL names.',
    );
  }
  if (attributes.has('native') && attributes.has('table')) {
    resolution.refuse(node.name.span, 'An enum cannot be both `native` and `table`.', 'Keep one of them.');
  }
  const tableName = attributes.get('table')?.value;
  if (tableName && attributes.has('name'))
    resolution.refuse(tableName.span, 'The lookup table is named twice.', 'Keep `table [..]` or `name [..]`.');
  if (node.members.length === 0 && node.complete)
    resolution.refuse(node.name.span, 'This enum has no members.', 'Add at least one.');
  const stored = (['native', 'table'] as const).find((kind) => attributes.has(kind)) ?? 'integer';
  const underlying = underlyingType(node, resolution);
  const sqlName = qualifiedName(node.name, attributes, tableName ? 'table' : 'name', resolution);
  const ownership = attributes.get('unmanaged') ?? attributes.get('adopt');
  if (ownership && stored === 'integer') {
    const message = 'This enum is stored as an integer, so the database holds nothing for another tool to own.';
    resolution.refuse(
      ownership.span,
      message,
      `Remove ${shown(ownership.word)}, or make the enum \`native\` or \`table\`.`,
    );
  }
  return {
    ...sqlName,
    ...(stored !== 'integer' && readOwnership(sqlName, attributes, resolution)),
    className: className(name, attributes, resolution),
    stored,
    underlying,
    members: resolveMembers(node, { stored, underlying }, resolution),
    was: formerName(attributes, resolution),
    comment: node.doc || undefined,
    span: node.span,
  };
}
