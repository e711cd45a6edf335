// Groups attributes into clauses, so that `email string uq name [x]` and `uq (email) name [x]` resolve alike.
import type { Span } from '../../syntax/source';
import type { Attribute, ColumnNode, ConstraintNode, PartNode } from '../../syntax/tree';
import { indexMethods } from '../constraints/index-methods';
import { isReservedWord } from '../names/quoting';
import type { Resolution } from '../resolution';
import { type Attributes, addOnce, isWellPlaced, placeFor, readAttributes } from './attributes';

/** An attribute that makes a named object, with the attributes that modify it. */
export interface Clause {
  readonly head: Attribute;
  readonly parts: readonly PartNode[];
  readonly options: Attributes;
  readonly span: Span;
}

const limitOptions = ['name'];
const optionsByHead: ReadonlyMap<string, readonly string[]> = new Map(
  Object.entries({
    pk: ['name'],
    uq: ['name', 'deferrable', 'deferred', 'nulls'],
    fk: ['name', 'ondelete', 'onupdate', 'deferrable', 'deferred'],
    ix: ['name', 'unique', 'using', 'where', 'include', 'nulls', 'desc', 'asc', 'ops'],
    ck: ['name'],
    ag: ['name'],
    identity: ['name'],
    length: limitOptions,
    min: limitOptions,
    max: limitOptions,
  }),
);

export const partKeywords = ['desc', 'asc', 'nulls', 'ops'];

const ownKeywords = new Set([
  ...['null', 'nn', 'df', 'df sql', 'col', 'type', 'collate', 'generated', 'convert'],
  ...['ignore', 'flags', 'was', 'using', 'fill', 'fill sql'],
]);
const onColumn = placeFor(
  'a column',
  [...optionsByHead.keys(), ...ownKeywords, ...[...optionsByHead.values()].flat()],
  {
    optionalValue: 'identity',
  },
);

export interface ColumnClauses {
  /** The column's own attributes, and the head of each clause. */
  readonly own: Attributes;
  readonly clauses: readonly Clause[];
}

const noClauses: ColumnClauses = { own: new Map(), clauses: [] };

/** An option belongs to the nearest clause before it that takes it, or else to the first after it. */
function attach(option: Attribute, clauses: readonly Clause[], resolution: Resolution): void {
  const takers = clauses.filter(({ head }) => optionsByHead.get(head.keyword)?.includes(option.keyword));
  const taker = takers.findLast(({ span }) => span.start < option.span.start) ?? takers[0];
  if (taker) {
    addOnce(taker.options, option, resolution);
    return;
  }
  const heads = [...optionsByHead].filter(([head, options]) => head !== 'length' && options.includes(option.keyword));
  const hints: Readonly<Record<string, string>> = {
    unique: 'Write `uq` for a unique column, or `ix unique` for a unique index.',
    where: 'Only an index can be partial: write `ix where [..]`, or `ix unique where [..]` in place of `uq`.',
    name: "`col [..]` sets the column's own name.",
  };
  resolution.refuse(
    option.span,
    `\`${option.keyword}\` modifies ${heads.map(([head]) => `\`${head}\``).join(' or ')}, which this column does not have.`,
    hints[option.keyword] ?? 'Add that attribute, or remove this one.',
  );
}

/** On a column, `using` is also a migration's conversion. After `ix`, one word is a method, even a mistyped one. */
function namesIndexMethod({ value, span }: Attribute, { attributes }: ColumnNode): boolean {
  const index = attributes.find(({ keyword }) => keyword === 'ix');
  const word = value?.text.toLowerCase() ?? '';
  if (!index) return false;
  return indexMethods.has(word) || (index.span.start < span.start && /^[a-z_]\w*$/.test(word) && !isReservedWord(word));
}

/** `implied` is the foreign key that a table enum brings. */
export function columnClauses(node: ColumnNode, implied: Attribute | undefined, resolution: Resolution): ColumnClauses {
  if (!implied && node.attributes.length === 0) return noClauses;
  const own: Attributes = new Map();
  const clauses: Clause[] = [];
  const options: Attribute[] = [];
  const parts = [{ subject: node.name, isExpression: false, attributes: [] }];
  for (const attribute of implied ? [implied, ...node.attributes] : node.attributes) {
    if (!isWellPlaced(attribute, onColumn, resolution)) continue;
    const { keyword, span } = attribute;
    const isMethod = keyword === 'using' && namesIndexMethod(attribute, node);
    if (optionsByHead.has(keyword)) {
      if (keyword === 'ck' || addOnce(own, attribute, resolution))
        clauses.push({ head: attribute, parts, options: new Map(), span });
    } else if (ownKeywords.has(keyword) && !isMethod) addOnce(own, attribute, resolution);
    else options.push(attribute);
  }
  for (const option of options) attach(option, clauses, resolution);
  return { own, clauses };
}

export function tableClause({ head, parts, attributes, span }: ConstraintNode, resolution: Resolution): Clause {
  const allowed = (optionsByHead.get(head.keyword) ?? []).filter((option) => !/^(desc|asc|ops)$/.test(option));
  return {
    head,
    parts,
    span,
    options: readAttributes(attributes, placeFor(`\`${head.keyword}\``, allowed), resolution),
  };
}
