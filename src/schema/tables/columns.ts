import type { ColumnNode } from '../../syntax/tree';
import { type Attributes, readChoice } from '../attributes/attributes';
import { readSqlValue, readTypeName } from '../attributes/bracket-values';
import type { Column, ColumnDefault, ColumnType, Property } from '../model';
import type { Naming } from '../names/casing';
import { formerName, sqlName } from '../names/declared-names';
import { type Resolution, shown } from '../resolution';
import { readCollation } from '../types/collations';
import { scalarOf, storedAs, typeLabel } from '../types/column-types';
import { storageTypes } from '../types/storage-types';
import { randomGuid, readDefault } from '../values/defaults';
import { type Limit, readLimits } from '../values/limits';
import type { Mutable } from './table-builder';

const systemColumns = new Set(['tableoid', 'xmin', 'cmin', 'xmax', 'cmax', 'ctid']);

/** At most one attribute of each group may stand on a column. */
const exclusiveGroups = [
  { keywords: ['ag', 'identity', 'generated', 'df', 'df sql'], reason: 'each says where the value comes from' },
  { keywords: ['ag', 'identity', 'generated', 'fill', 'fill sql'], reason: 'each gives existing rows their value' },
  { keywords: ['null', 'nn'], reason: 'one allows NULL and the other forbids it' },
];

function checkContradictions(node: ColumnNode, own: Attributes, resolution: Resolution): void {
  for (const { keywords, reason } of exclusiveGroups) {
    const [first, second] = keywords.filter((keyword) => own.has(keyword));
    const span = second && own.get(second)?.span;
    if (span) {
      resolution.refuse(span, `\`${first}\` and \`${second}\` contradict each other: ${reason}.`, 'Keep one of them.');
      return;
    }
  }
  const notNull = own.get('nn');
  if (notNull && node.type.optional)
    resolution.refuse(notNull.span, '`?` and `nn` contradict each other.', 'Keep one of them.');
}

/** What a column and an ignored property have in common. */
export function resolveProperty(
  node: ColumnNode,
  own: Attributes,
  type: ColumnType,
  property: string,
  resolution: Resolution,
): Mutable<Property> {
  if (own.size > (node.type.optional ? 0 : 1)) checkContradictions(node, own, resolution);
  const nullable = node.type.optional || own.has('null');
  const given = own.get('df') ?? own.get('df sql');
  return {
    property,
    type,
    nullable,
    default: given && readDefault(given, { type, nullable }, resolution),
    was: formerName(own, resolution),
    comment: node.doc || undefined,
    span: node.span,
  };
}

/** Applies `ag` or `identity`. The sequence is named later. */
function autoGenerate(column: Mutable<Column>, own: Attributes, resolution: Resolution): void {
  const attribute = own.get('ag') ?? own.get('identity');
  if (!attribute) return;
  const { type } = column;
  const { keyword, span } = attribute;
  if (keyword === 'ag' && scalarOf(type) === 'Guid' && !type.array) column.default = randomGuid(resolution);
  else if (type.array || type.value.kind !== 'scalar' || storageTypes.get(type.storage.name)?.family !== 'integer') {
    const hint = `It works on \`short\`, \`int\` and \`long\`${keyword === 'ag' ? ', and on `Guid`' : ''}. Use \`df [..]\` for other values.`;
    resolution.refuse(
      span,
      `\`${keyword}\` cannot make a ${shown(typeLabel(type))} stored as ${shown(type.sql)}.`,
      hint,
    );
  } else if (type.isDomain) {
    const hint = "Make a sequence in the objects, and write `df sql [nextval('..')]`.";
    resolution.refuse(span, `PostgreSQL cannot number a column of the domain ${shown(type.sql)}.`, hint);
  } else if (column.nullable) {
    resolution.refuse(span, `A column that \`${keyword}\` numbers is never NULL.`, 'Remove `null` or `?`.');
  } else {
    const always = readChoice(attribute, ['always', 'by default'], resolution) === 'always';
    column.sequence = {
      name: '',
      implicitName: false,
      kind: keyword === 'ag' ? 'serial' : always ? 'identity always' : 'identity',
    };
  }
}

function checkAgainstLimits(
  value: ColumnDefault | undefined,
  keyword: string,
  own: Attributes,
  limits: readonly Limit[],
  resolution: Resolution,
): void {
  const written = own.get(keyword)?.value;
  const broken = value?.kind === 'constant' && limits.find((limit) => !limit.allows(value.literal));
  if (written && broken) {
    resolution.refuse(
      written.span,
      `${shown(written)} breaks this column's own limit, ${shown(broken.sql)}.`,
      'Change the value or the limit.',
    );
  }
}

export interface ResolvedColumn {
  readonly column: Mutable<Column>;
  readonly limits: readonly Limit[];
}

export function resolveColumn(
  node: ColumnNode,
  own: Attributes,
  declared: ColumnType,
  property: string,
  resolution: Resolution,
  naming: Naming | undefined,
): ResolvedColumn | undefined {
  const exact = own.get('col')?.value;
  const name = sqlName(node.name, exact, resolution, naming);
  if (systemColumns.has(name)) {
    const hint = `Rename it, or keep the property with \`col [${name}_value]\`.`;
    resolution.refuse((exact ?? node.name).span, `Every PostgreSQL table has a system column ${shown(name)}.`, hint);
  }
  const sqlType = own.get('type')?.value;
  const type = sqlType ? storedAs(declared, sqlType, resolution) : declared;
  if (!type) return undefined;
  const column: Mutable<Column> = Object.assign(resolveProperty(node, own, type, property, resolution), { name });
  if (own.size === 0) return { column, limits: [] };
  autoGenerate(column, own, resolution);
  const limits = readLimits(own, name, type, resolution);
  const fillAttribute = own.get('fill') ?? own.get('fill sql');
  const fill = fillAttribute && readDefault(fillAttribute, column, resolution);
  checkAgainstLimits(column.default, 'df', own, limits, resolution);
  checkAgainstLimits(fill, 'fill', own, limits, resolution);
  const using = own.get('using')?.value;
  const converter = own.get('convert')?.value;
  const collation = readCollation(own.get('collate'), type, resolution);
  if (fill) column.fill = fill.sql;
  if (using) column.using = readSqlValue(using, resolution);
  if (converter) column.converter = readTypeName(converter, resolution);
  if (collation) column.collation = collation;
  return { column, limits };
}
