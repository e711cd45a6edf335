// Which attributes exist, which of them take a value, and where each may stand.
import { unknownWord } from '../../syntax/diagnostic';
import type { Attribute } from '../../syntax/tree';
import { type Resolution, shown } from '../resolution';

/** An example value for each attribute that needs one. */
const examples: ReadonlyMap<string, string> = new Map(
  Object.entries({
    df: '0',
    'df sql': 'now()',
    fill: '0',
    'fill sql': 'lower(name)',
    length: '250',
    min: '0',
    max: '100',
    ck: 'price > 0',
    col: 'exact_name',
    type: 'VARCHAR(200)',
    collate: 'C',
    convert: 'Shop.Converter',
    generated: 'price * quantity',
    was: 'old_name',
    using: 'gin',
    name: 'exact_name',
    ondelete: 'cascade',
    onupdate: 'cascade',
    where: 'deleted_at IS NULL',
    nulls: 'last',
    ops: 'text_pattern_ops',
    class: 'User',
    table: 'exact_name',
    schema: 'exact_name',
    partition: 'RANGE (created_at)',
    naming: 'pascal',
  }),
);

/** What people bring from SQL and other tools. */
const translations: ReadonlyMap<string, string> = new Map(
  Object.entries({
    primary: 'pk',
    unique: 'uq',
    default: 'df [..]',
    index: 'ix',
    check: 'ck [..]',
    references: 'fk table(column)',
    nullable: 'null',
    optional: 'null',
    not: 'nn',
    required: 'nn',
    auto: 'ag',
    serial: 'ag',
    autoincrement: 'ag',
    column: 'col [..]',
  }),
);

export interface AttributePlace {
  /** Completes "`x` is not an attribute of ...". */
  readonly description: string;
  readonly allowed: ReadonlySet<string>;
  /** Those whose value may be left out. */
  readonly optionalValue?: string;
}

export function placeFor(
  description: string,
  allowed: readonly string[],
  exceptions?: Partial<AttributePlace>,
): AttributePlace {
  return { description, allowed: new Set(allowed), ...exceptions };
}

function refuseUnknown({ keyword, word, span }: Attribute, place: AttributePlace, resolution: Resolution): void {
  const spelled = [...place.allowed].filter((name) => name !== 'length' && !name.includes(' '));
  const list = spelled.length > 0 ? `It takes ${spelled.map(shown).join(', ')}.` : 'It takes none.';
  if (keyword === 'length') {
    resolution.refuse(span, `A value in brackets needs an attribute of ${place.description} before it.`, list);
    return;
  }
  const message = `${shown(word)} is not an attribute of ${place.description}.`;
  const translation = translations.get(keyword);
  if (translation && place.allowed.has('uq')) resolution.refuse(word.span, message, `Write \`${translation}\`.`);
  else if (keyword === 'where' && place.allowed.has('deferred') && place.allowed.has('nulls'))
    resolution.refuse(word.span, message, 'Only an index can be partial: write `ix (..) unique where [..]`.');
  else
    resolution.report(
      unknownWord(word, message, spelled, `${list} If a new entry starts here, put a comma before it.`),
    );
}

/** Reports an attribute that does not belong in `place`, lacks its value, or has one too many. */
export function isWellPlaced(attribute: Attribute, place: AttributePlace, resolution: Resolution): boolean {
  const { keyword, value, span } = attribute;
  if (!place.allowed.has(keyword)) {
    refuseUnknown(attribute, place, resolution);
    return false;
  }
  if (keyword === place.optionalValue) return true;
  const example = examples.get(keyword);
  if (example === undefined && value) resolution.refuse(span, `\`${keyword}\` takes no value.`, 'Remove the brackets.');
  else if (example !== undefined && !value) {
    const hint = `Write it as in \`${keyword} [${example}]\`. If a new entry starts here, put a comma before it.`;
    resolution.refuse(span, `\`${keyword}\` needs a value in brackets.`, hint);
  } else return true;
  return false;
}

/** Attributes by keyword. */
export type Attributes = Map<string, Attribute>;

export function addOnce(attributes: Attributes, attribute: Attribute, resolution: Resolution): boolean {
  const { keyword, span } = attribute;
  if (attributes.has(keyword)) {
    resolution.refuse(
      span,
      `${keyword === 'length' ? 'A length' : `\`${keyword}\``} is given twice.`,
      'Keep one of them.',
    );
    return false;
  }
  attributes.set(keyword, attribute);
  return true;
}

export function readAttributes(list: readonly Attribute[], place: AttributePlace, resolution: Resolution): Attributes {
  const attributes: Attributes = new Map();
  for (const attribute of list)
    if (isWellPlaced(attribute, place, resolution)) addOnce(attributes, attribute, resolution);
  return attributes;
}

/** The one of `choices` that an attribute's value spells, in any case and spacing. */
export function readChoice<Choice extends string>(
  attribute: Attribute | undefined,
  choices: readonly Choice[],
  resolution: Resolution,
): Choice | undefined {
  if (!attribute?.value) return undefined;
  const { keyword, value } = attribute;
  const fold = (text: string): string => text.toLowerCase().replace(/[\s_]/g, '');
  const spelled = choices.map((choice) => choice.toLowerCase());
  return (
    choices.find((choice) => fold(choice) === fold(value.text)) ??
    resolution.report(
      unknownWord(
        value,
        `${shown(value)} is not a value of \`${keyword}\`.`,
        spelled,
        `Use ${spelled.map(shown).join(', ')}.`,
      ),
    )
  );
}
