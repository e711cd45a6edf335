// Finds what a generated file took from a table without being asked to.
import type { MigrationRecord } from '../../../migrations/record-format';
import { quoteName } from '../../../schema/names/quoting';
import type { TableFacts } from './catalog-facts';

export interface Loss {
  /** To follow "it would". */
  readonly what: string;
  /** A later hand-written file that has all of these names is taken to make up for it. */
  readonly names: readonly string[];
  /** The table whose values go, which no later file can bring back. */
  readonly valuesOf?: string;
}

interface Comparison {
  readonly before: TableFacts;
  readonly after: TableFacts;
  readonly record: MigrationRecord;
  /** Every name in the file. */
  readonly named: ReadonlySet<string>;
}

type Column = TableFacts['columns'][number];

/** The same column, even renamed, or else the one that was added in its place. */
function successorOf({ after }: Comparison, { number, name }: Column): Column | undefined {
  return (
    after.columns.find((column) => column.number === number) ?? after.columns.find((column) => column.name === name)
  );
}

/** An object on nothing but columns that go for good is meant to go with them. */
function lostObjects(comparison: Comparison): Loss[] {
  const { before, after, named } = comparison;
  const staying = new Set(
    before.columns.filter((column) => successorOf(comparison, column)).map(({ number }) => number),
  );
  return before.objects
    .filter(({ id, name }) => !named.has(name) && !after.objects.some((each) => each.id === id || each.name === name))
    .filter(({ columns }) => columns.length === 0 || columns.some((number) => staying.has(number)))
    .map(({ kind, name }) => ({ what: `drop the ${kind} ${name} of ${after.qualified}`, names: [name] }));
}

function columnLoss(comparison: Comparison, column: Column): Loss | undefined {
  const { before, after, record } = comparison;
  const successor = successorOf(comparison, column);
  const label = `${after.qualified}.${column.name}`;
  const changes = record.changes.filter((change) => 'table' in change && change.table.name === after.name);
  if (!successor) {
    const isAsked = changes.some((change) => change.do === 'drop column' && change.column.name === column.name);
    if (isAsked || before.isPartition || !column.isInherited) return undefined;
    return { what: `drop the inherited column ${label}`, names: [after.name, column.name], valuesOf: after.qualified };
  }
  if (column.hasGrants && !successor.hasGrants)
    return { what: `drop the grants on ${label}`, names: ['grant', column.name] };
  const { domain } = column;
  if (!domain || successor.domain === domain || column.isInherited) return undefined;
  const isAsked = changes.some(
    (change) => change.do === 'alter column' && change.from.type.split(/[."[]/).includes(domain),
  );
  return isAsked
    ? undefined
    : { what: `take the domain ${domain}, and its checks, from ${label}`, names: [column.name] };
}

function hasIndex({ objects }: TableFacts, name: string | null): name is string {
  return objects.some((object) => object.name === name);
}

/** An index that is made again under its name forgets that it was the replica identity, or clustered on. */
export function indexRoleRepairs(before: TableFacts, after: TableFacts): string[] {
  const { identityIndex, clusterIndex } = before;
  const actions = [
    !after.identityIndex &&
      hasIndex(after, identityIndex) &&
      `REPLICA IDENTITY USING INDEX ${quoteName(identityIndex)}`,
    !after.clusterIndex && hasIndex(after, clusterIndex) && `CLUSTER ON ${quoteName(clusterIndex)}`,
  ];
  return actions.flatMap((action) => (action ? [`ALTER TABLE ONLY ${after.qualified} ${action}`] : []));
}

export function lossesOf(comparison: Comparison): Loss[] {
  const { before, after } = comparison;
  const losses = [
    ...lostObjects(comparison),
    ...before.columns.flatMap((column) => columnLoss(comparison, column) ?? []),
  ];
  if ((before.identityIndex && !after.identityIndex) || (after.cannotUpdate && !before.cannotUpdate)) {
    losses.push({
      what: `leave ${after.qualified} without its replica identity`,
      names: ['replica', 'identity', after.name],
    });
  }
  return losses;
}
