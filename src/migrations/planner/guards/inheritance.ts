// Where a table and one that inherits from it both have templates, each must change just as its own template says.
// The two are parted for the length of the migration, and PostgreSQL checks that they still fit when they are joined.
import { keyOf } from '../../../schema/model';
import { quoteQualified } from '../../../schema/names/quoting';
import { nameOf, same } from '../../definitions';
import type { Change, StoredColumn, StoredName } from '../../record-format';
import type { TableState } from '../../state';
import type { MigrationBuilder, Step } from '../migration-builder';
import { doBlock, guardStep, nested, refusal, relationIds, setting, withFamily } from './blocks';

/** A table before the migration. */
interface FormerTable {
  readonly table: TableState;
  readonly name: StoredName;
  readonly columns: ReadonlyMap<string, string>;
  /** Those that every child's template has: a column that was added later may have been added to this one alone. */
  readonly firstColumns: readonly StoredColumn[];
}

export function formerTables({ state, tables }: MigrationBuilder): FormerTable[] {
  const made = new Set(
    tables.flatMap(({ table, desired }) => (desired.declared.role.kind === 'entity' ? [] : [table])),
  );
  return [...state.tables.values()]
    .filter((table) => !made.has(table))
    .map((table) => ({
      table,
      name: nameOf(table),
      columns: new Map(table.columns.map(({ name, type }) => [name, type])),
      firstColumns: table.columns.filter(({ name }) => !table.added?.has(name)),
    }));
}

function reachesChildren(change: Change): boolean {
  if (change.do === 'alter column') {
    const ignored = { comment: undefined, extensions: undefined };
    return !same({ ...change.from, ...ignored }, { ...change.to, ...ignored });
  }
  if ('constraint' in change) return change.constraint.kind === 'check';
  return /^(rename column|drop column|drop table)$/.test(change.do);
}

function addedColumns(changes: readonly Change[]): string[] {
  return changes.flatMap((change) => (change.do === 'add column' ? [change.column.name] : []));
}

/** The history does not know who inherits, but a child has all of its parent's columns. */
function possibleKin(
  former: readonly FormerTable[],
  steps: readonly Step[],
): Record<'parents' | 'children', FormerTable[]> {
  const byTable = new Map<string, Change[]>();
  for (const change of steps.flatMap(({ changes }) => changes)) {
    if (!('table' in change)) continue;
    const changes = byTable.get(keyOf(change.table)) ?? [];
    byTable.set(keyOf(change.table), changes);
    changes.push(change);
  }
  const changesOf = ({ table }: FormerTable): Change[] => byTable.get(keyOf(table)) ?? [];
  const candidates = former.flatMap((parent) => {
    const isReshaped = changesOf(parent).some(reachesChildren);
    const added = addedColumns(changesOf(parent));
    if (!isReshaped && added.length === 0) return [];
    const sharesAddition = (child: FormerTable): boolean =>
      added.some((name) => child.columns.has(name) || addedColumns(changesOf(child)).includes(name));
    const mayHave = (child: FormerTable): boolean =>
      child !== parent &&
      parent.firstColumns.every(({ name, type }) => child.columns.get(name) === type) &&
      (isReshaped || sharesAddition(child));
    return [{ parent, mayHave }];
  });
  // The pairs are never listed: thousands of alike tables would make millions.
  const related = candidates.filter(({ mayHave }) => former.some(mayHave));
  return {
    parents: related.map(({ parent }) => parent),
    children: former.filter((child) => related.some(({ mayHave }) => mayHave(child))),
  };
}

function isReadByFill({ table }: FormerTable, steps: readonly Step[]): boolean {
  const qualified = quoteQualified(table);
  return steps.some(({ rows }) => rows?.mentions?.some((name) => name === qualified || qualified.endsWith(`.${name}`)));
}

function rejoin(indent: string): Step {
  const name = setting('inheritance');
  const lines = [
    `FOR child, parent IN SELECT c.oid, p.oid FROM unnest(string_to_array(current_setting('${name}', true), ';')) WITH ORDINALITY AS pair (ids, n)`,
    "\tJOIN pg_class AS c ON c.oid::text = split_part(ids, ' ', 1) JOIN pg_class AS p ON p.oid::text = split_part(ids, ' ', 2) ORDER BY n",
    "LOOP EXECUTE format('ALTER TABLE %s INHERIT %s', child, parent); END LOOP;",
    `RESET ${name};`,
    'EXCEPTION WHEN datatype_mismatch OR collation_mismatch OR invalid_object_definition THEN',
    "\tRAISE '% inherits from %, so their templates must change alike: %.', child, parent, SQLERRM;",
  ];
  const purpose = '-- Joins the tables that were parted above.';
  return { ...guardStep(purpose, doBlock(indent, lines, 'child regclass; parent regclass;')), ifSplit: () => [] };
}

export function guardInheritance(steps: readonly Step[], former: readonly FormerTable[], indent: string): Step[] {
  const { parents, children } = possibleKin(former, steps);
  if (parents.length === 0) return [...steps];
  const family = withFamily(parents.map(({ name }) => name));
  const links = `FROM family JOIN pg_inherits ON inhparent = id AND inhrelid IN (${relationIds(children.map(({ name }) => name))})`;
  const refuse = (reason: string, remedy: string): Step => {
    const query = [...family, `SELECT inhrelid::regclass AS child, id ${links}`];
    const message = `% inherits from %, and ${reason}.`;
    return guardStep(refusal(indent, { query, message, facts: 'hit.child, hit.id', remedy }));
  };
  if (parents.some((parent) => isReadByFill(parent, steps))) {
    return [refuse('a `fill` reads the parent while it changes', 'Give the `fill` a migration of its own.'), ...steps];
  }
  const lines = [
    'FOR child, parent IN',
    ...nested([...family, `SELECT inhrelid, id ${links} ORDER BY inhseqno`]),
    'LOOP',
    '\tIF pg_partition_root(child) IS NOT NULL THEN',
    "\t\tRAISE '% is a partition of % and must change with it.', child, parent",
    "\t\t\tUSING HINT = 'Remove its template, and take its DROP TABLE out of that migration.';",
    '\tEND IF;',
    "\tEXECUTE format('ALTER TABLE %s NO INHERIT %s', child, parent);",
    "\tpairs := concat(pairs, child::oid, ' ', parent::oid, ';');",
    'END LOOP;',
    `PERFORM set_config('${setting('inheritance')}', pairs, false);`,
  ];
  const part = guardStep(
    '-- A table that inherits from one that changes below follows its own template.',
    doBlock(indent, lines, "child regclass; parent regclass; pairs text := '';"),
  );
  const ifSplit = (): Step[] => [
    refuse('they must change in one transaction', 'Plan this migration without `online`.'),
  ];
  return [{ ...part, ifSplit }, ...steps, rejoin(indent)];
}
