// Finds the `was`, `using` and `fill` that the replaced migrations acted on and that the templates no longer hold.
// Without them the new plan would end in the same schema with other rows.
import { sameName } from '../../../migrations/definitions';
import { desiredStateOf } from '../../../migrations/desired-state';
import { pairEnums } from '../../../migrations/planner/enums/enum-pairs';
import { pairTables, type TablePair } from '../../../migrations/planner/renames/table-pairs';
import type { StoredColumn, StoredName } from '../../../migrations/record-format';
import { replay } from '../../../migrations/replay/history';
import { columnNamed } from '../../../migrations/state';
import { type Column, displayName, type FormerName, type Schema } from '../../../schema/model';
import { type Diagnostic, error } from '../../../syntax/diagnostic';
import type { Span } from '../../../syntax/source';
import type { MigrationFolder } from '../migration-folder';
import { type Lineage, type PartLineage, traceLineages } from './lineage';
import type { Replacement } from './replaceable';

interface Declaration {
  readonly span: Span;
  readonly was?: FormerName;
}

const orDelete = 'If that is no longer wanted, delete the migration and run `generate` without `--replan`.';

/** `planned` is where the new plan takes it from. A `was` that says otherwise on purpose is the user's correction. */
function lostRename(label: string, { span, was }: Declaration, origin?: string, planned?: string): Diagnostic[] {
  if (origin === undefined || origin === planned || (was && planned !== undefined && planned !== label)) return [];
  const message = `${label} holds the data of ${origin} after the migrations that would be replaced, and would not after the new one.`;
  return [error(span, message, `Write \`was [${origin}]\` here. ${orDelete}`)];
}

function isRetyped(from: StoredColumn | undefined, to: StoredColumn | undefined): boolean {
  return from?.type !== to?.type || !sameName(from?.enum, to?.enum);
}

function lostUsing(column: Column, { usings }: PartLineage, current: TablePair, fresh: TablePair): Diagnostic[] {
  const { name, span, using } = column;
  const formerIn = ({ table, origins }: TablePair): StoredColumn | undefined =>
    columnNamed(table, origins.get(name) ?? '');
  const desired = columnNamed(fresh.desired, name);
  const [first] = usings;
  if (first === undefined || !formerIn(fresh)) return [];
  const isPending = using !== undefined && using !== usings.at(-1) && isRetyped(formerIn(current), desired);
  if (usings.length > 1 || isPending) {
    const message = `${name} is converted by one \`using\` after another, and the new migration could run only one.`;
    const hint = 'Write one `using` for the whole way, delete those migrations, and run `generate` without `--replan`.';
    return isRetyped(formerIn(fresh), desired) ? [error(span, message, hint)] : [];
  }
  if (using !== undefined || !isRetyped(formerIn(fresh), desired)) return [];
  const message = `A migration that would be replaced converts ${name} by a \`using\` that is no longer here.`;
  return [error(span, message, `Write \`using [${first.replace(/^\((.*)\)$/, '$1')}]\` here. ${orDelete}`)];
}

function lostFill(column: Column, { isFilled, origin }: PartLineage): Diagnostic[] {
  const { name, span, fill, nullable, generated, sequence } = column;
  if (!isFilled || fill !== undefined || generated || sequence || (origin !== undefined && nullable)) return [];
  const message = `A migration that would be replaced gives ${name} its values by a \`fill\` that is no longer here.`;
  return [error(span, message, `Write the \`fill\` here again; the migration's SQL shows it. ${orDelete}`)];
}

function lostInColumns({ parts }: Lineage, current: TablePair, fresh: TablePair): Diagnostic[] {
  if (current.desired.declared.role.kind !== 'entity') return [];
  return current.desired.declared.columns.flatMap((column) => {
    const part = parts.get(current.origins.get(column.name) ?? '');
    if (!part) return [];
    const renamed = lostRename(column.name, column, part.origin, fresh.origins.get(column.name));
    return renamed.length > 0 ? renamed : [...lostUsing(column, part, current, fresh), ...lostFill(column, part)];
  });
}

function shownName(name: StoredName | undefined): string | undefined {
  return name && displayName(name);
}

/** Pairs each declaration with the database twice, with and without the replaced migrations, and compares. */
export function lostAttributes(
  schema: Schema,
  defaultSchema: string,
  { kept, replaced }: Replacement,
  folder: MigrationFolder,
): Diagnostic[] {
  const [before, after] = [replay(kept), replay(kept)];
  if ('clash' in before || 'clash' in after) return [];
  const lineages = traceLineages(after.state, replaced, folder);
  const desired = desiredStateOf(schema);
  const freshTables = new Map(pairTables(before.state, desired, defaultSchema, []).map((pair) => [pair.desired, pair]));
  const freshEnums = new Map(pairEnums(before.state, desired, defaultSchema, []).map((pair) => [pair.desired, pair]));
  const ofTables = pairTables(after.state, desired, defaultSchema, []).flatMap((current) => {
    const { declared } = current.desired;
    const { role } = declared;
    const lineage = lineages.get(current.table);
    const fresh = freshTables.get(current.desired);
    if (!lineage || role.kind === 'lookup') return [];
    const renamed = lostRename(displayName(declared), declared, displayName(lineage.origin), shownName(fresh?.table));
    if (role.kind === 'entity') return renamed.length > 0 || !fresh ? renamed : lostInColumns(lineage, current, fresh);
    const hint = `Write \`was [..]\` with the former name on these flags, or on their table. ${orDelete}`;
    return renamed.map(({ message }) => error(role.flags.span, message, hint));
  });
  const ofEnums = pairEnums(after.state, desired, defaultSchema, []).flatMap(({ existing, desired: type, origins }) => {
    const lineage = lineages.get(existing);
    const fresh = freshEnums.get(type);
    if (!lineage) return [];
    const renamed = lostRename(
      displayName(type),
      type.declared,
      displayName(lineage.origin),
      shownName(fresh?.existing),
    );
    if (renamed.length > 0 || !sameName(fresh?.existing, lineage.origin)) return renamed;
    return type.members.flatMap((member, at) => {
      const origin = lineage.parts.get(origins.get(member)?.name ?? '')?.origin;
      return lostRename(
        member.name,
        type.declared.members[at] ?? type.declared,
        origin,
        fresh?.origins.get(member)?.name,
      );
    });
  });
  return [...ofTables, ...ofEnums];
}
