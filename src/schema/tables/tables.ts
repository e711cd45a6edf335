import type { TableNode } from '../../syntax/tree';
import { type Attributes, placeFor, readAttributes, readChoice } from '../attributes/attributes';
import { tableClause } from '../attributes/clauses';
import { ownershipKeywords, readOwnership } from '../attributes/ownership';
import { readExpression } from '../attributes/row-sql';
import { resolveCheck, resolveLimits } from '../constraints/checks';
import { type PlacedClause, requestName } from '../constraints/clause-parts';
import { resolveIndex } from '../constraints/indexes';
import { resolvePrimaryKey, resolveUnique } from '../constraints/keys';
import { junctionTable } from '../enums/enum-tables';
import { namings } from '../names/casing';
import { className, formerName, qualifiedName } from '../names/declared-names';
import { type Resolution, shown } from '../resolution';
import { type ColumnMember, TableMembers } from './members';
import { resolvePartitionKey } from './partition-key';
import { newTableBuilder, type TableBuilder } from './table-builder';

const mostColumns = 1600;
const mostClauses = 10_000;
const onTable = placeFor('a table', [
  'class',
  'table',
  'schema',
  'was',
  'naming',
  'partition',
  'unlogged',
  ...ownershipKeywords,
]);

export interface ResolvedTable {
  readonly builder: TableBuilder;
  readonly junctions: readonly TableBuilder[];
  /** These wait until every table is known. */
  readonly foreignKeys: readonly PlacedClause[];
}

/** The parts of a column that mention other columns, or that need a name. */
function finishColumn(
  { column, limits, generated, clauses }: ColumnMember,
  builder: TableBuilder,
  resolution: Resolution,
): void {
  if (generated?.value) column.generated = readExpression(generated.value, builder, resolution);
  if (clauses.length === 0) return;
  resolveLimits(
    limits,
    clauses.filter(({ head }) => /^(length|min|max)$/.test(head.keyword)),
    resolution,
  );
  const numbering = clauses.find(({ head }) => head.keyword === 'ag' || head.keyword === 'identity');
  const name = numbering?.options.get('name');
  if (numbering && column.sequence) {
    requestName(
      column.sequence,
      numbering,
      { columns: [column.name], suffix: 'seq', definition: column.name, style: 'default' },
      resolution,
    );
  } else if (name && column.default) {
    resolution.refuse(
      name.span,
      "A Guid's `ag` makes no sequence for `name` to name.",
      'Put `name [..]` right after the `pk` or `uq` that it names.',
    );
  }
}

function refuseChainedGeneration(members: readonly ColumnMember[], resolution: Resolution): void {
  const computed = members.filter(({ generated }) => generated);
  for (const { column, generated } of computed) {
    const source = computed.find(
      (other) => other.column !== column && column.generated?.columns.includes(other.column.name),
    );
    if (!source || !generated) continue;
    const message = `PostgreSQL cannot generate a column from ${shown(source.column.name)}, which is generated too.`;
    resolution.refuse(generated.span, message, "Repeat that column's expression here.");
  }
}

export function resolveTable(node: TableNode, resolution: Resolution): ResolvedTable {
  const attributes = readAttributes(node.attributes, onTable, resolution);
  const naming = readChoice(attributes.get('naming'), namings, resolution);
  const name = qualifiedName(node.name, attributes, 'table', resolution, naming);
  const builder = newTableBuilder({
    ...name,
    role: { kind: 'entity' },
    className: className(node.name.name, attributes, resolution),
    was: formerName(attributes, resolution, naming),
    comment: node.doc || undefined,
    span: node.span,
    unlogged: attributes.has('unlogged') || undefined,
    ...readOwnership(name, attributes, resolution),
  });
  builder.complete = node.complete;
  builder.naming = naming;
  const resolve = (): ResolvedTable => resolveBody(node, attributes, builder, resolution);
  return builder.table.unmanaged ? resolution.withoutExtensions(resolve) : resolve();
}

function resolveBody(
  node: TableNode,
  attributes: Attributes,
  builder: TableBuilder,
  resolution: Resolution,
): ResolvedTable {
  const members = new TableMembers(builder, resolution);
  const tableClauses: PlacedClause[] = [];
  for (const member of node.members) {
    if (member.kind === 'column') members.add(member);
    else tableClauses.push({ ...tableClause(member, resolution), builder });
  }
  const clauses = [...members.columns.flatMap((member) => member.clauses), ...tableClauses];
  if (members.columns.length > mostColumns || clauses.length > mostClauses) {
    const message =
      members.columns.length > mostColumns
        ? `This table has ${members.columns.length} columns, and PostgreSQL allows ${mostColumns}.`
        : `This table has over ${mostClauses} constraints and indexes.`;
    resolution.refuse(node.name.span, message, 'Split it, or gather columns in a `json` one.');
    builder.complete = false;
    return { builder, junctions: [], foreignKeys: [] };
  }
  for (const member of members.columns) finishColumn(member, builder, resolution);
  refuseChainedGeneration(members.columns, resolution);
  const headed = (keyword: string): PlacedClause[] => clauses.filter(({ head }) => head.keyword === keyword);
  resolvePrimaryKey(headed('pk'), resolution);
  for (const clause of headed('uq')) resolveUnique(clause, resolution);
  for (const clause of headed('ck')) resolveCheck(clause, resolution);
  for (const clause of headed('ix')) resolveIndex(clause, resolution);
  resolvePartitionKey(attributes.get('partition')?.value, builder, resolution);
  const junctions = members.flags.flatMap((flags) => junctionTable(flags, builder, resolution) ?? []);
  return { builder, junctions, foreignKeys: headed('fk') };
}
