// During a deploy the base branch's code runs on the new schema. This marks the steps after which that code would fail.
import { nameProject } from '../../csharp/project-names';
import { lastToAlter, type RecordedMigration, replay } from '../../migrations/replay/history';
import { lostNames } from '../../objects/plpgsql/lost-names';
import { renamedNameWarnings } from '../../objects/plpgsql/renamed-names';
import type { Table } from '../../schema/model';
import type { Diagnostic } from '../../syntax/diagnostic';
import type { FileTree } from '../files/file-tree';
import type { MigrationFolder } from '../migrations/migration-folder';
import type { ProjectPlan } from '../plan/plan-types';
import { brokenQueries } from './broken-queries';
import type { Deploy, Difference } from './differences';
import { goneEnum, labelDifferences } from './enum-differences';
import { type Breakage, type BreakingMark, marksOf, notJudged } from './marks';
import { objectDifferences } from './object-differences';
import { type ProjectCode, readProjectCode } from './project-code';
import { tableDifferences } from './table-differences';
import { type GeneratedCode, queryMethodName, scopeOf, tableUses } from './table-uses';
import { type RunningStatement, viewStatements } from './view-statements';

export interface BranchChange {
  readonly project: ProjectPlan;
  /** What was planned. */
  readonly tree: FileTree;
  readonly tip: FileTree;
  /** Given if the base has migrations that the branch lacks. */
  readonly mergeBase?: FileTree;
  readonly baseFolder: MigrationFolder;
  /** The branch's own, with those that it has yet to generate. */
  readonly added: readonly RecordedMigration[];
  /** The paths of the branch's own that have no record. */
  readonly handWritten: readonly string[];
}

function generatedCode({ schema, config, queries, views }: ProjectCode): GeneratedCode {
  return {
    tables: schema.tables,
    queries: queries?.flatMap((file) => file.queries) ?? [],
    names: nameProject(schema, config, queries, views),
    hasBuilders: config.builders,
  };
}

/** By the migration's path. */
async function breakingMarks(
  change: BranchChange,
  branch: ProjectCode,
  base: ProjectCode,
): Promise<Map<string, BreakingMark[]>> {
  const { project, added, handWritten, mergeBase } = change;
  const merged = change.baseFolder.readRecords([]);
  const [before, after] = [replay(merged), replay([...merged, ...added])];
  if (!('state' in before && 'state' in after)) return new Map();

  const code = generatedCode(base);
  const changes = added.flatMap(({ record }) => record.changes);
  const deploy: Deploy = {
    before: before.state,
    after: after.state,
    schema: branch.schema,
    changes,
    lost: lostNames(changes),
    scope: scopeOf(code),
  };
  const stepOf = (difference: Difference | undefined): Omit<Breakage, 'method'> => {
    const migration = difference && lastToAlter(added, difference.key ?? difference.owner, difference.part);
    const path = migration?.path ?? handWritten.at(-1) ?? added.at(-1)?.path ?? '';
    return { path, step: difference?.step ?? 'The schema after this migration' };
  };

  const byTable = new Map<Table, Difference[]>(code.tables.map((table) => [table, tableDifferences(table, deploy)]));
  const uses = tableUses(code, (table) => byTable.get(table)?.some(({ breaks }) => breaks) ?? false);
  const breakages = uses.flatMap((use) =>
    (byTable.get(use.table) ?? [])
      .filter(({ breaks }) => breaks?.(use))
      .map((difference): Breakage => ({ ...stepOf(difference), method: use.method })),
  );
  const statements: RunningStatement[] = [
    ...[...code.names.views.values()].flatMap((view) => viewStatements(view, code.names)),
    ...code.queries.map((query) => ({ query, methods: [queryMethodName(code, query)] })),
  ];
  if (statements.length === 0) return marksOf(breakages);

  const differences = [
    ...[...byTable.values()].flat(),
    ...base.schema.enums.flatMap((type) => [goneEnum(type, deploy) ?? [], labelDifferences(type, deploy)].flat()),
    ...objectDifferences(deploy),
  ];
  const readBefore = async (): Promise<ProjectCode | undefined> =>
    mergeBase ? readProjectCode(mergeBase, project, {}) : base;
  const users = new Map(statements.map(({ query, methods }) => [query, methods]));
  const broken = await brokenQueries([...users.keys()], { after: branch, readBefore }, differences, deploy);
  for (const { query, difference } of broken) {
    for (const method of users.get(query) ?? []) breakages.push({ ...stepOf(difference), method });
  }
  return marksOf(breakages);
}

export interface BranchFindings {
  /** By the migration's path. */
  readonly marks?: ReadonlyMap<string, readonly BreakingMark[]>;
  readonly diagnostics: readonly Diagnostic[];
}

/** A plan warns of stale names in routines only until its migration is written, so a review does that again. */
export async function judgeBranch(change: BranchChange): Promise<BranchFindings> {
  const { tree, tip, project, added } = change;
  const branch = await readProjectCode(tree, project, { known: project.schema });
  if (!branch) return { diagnostics: [] };
  const errors: Diagnostic[] = [];
  const base = await readProjectCode(tip, project, { withQueries: true, errors });
  const changes = added.flatMap(({ record }) => record.changes);
  return {
    marks: base && (await breakingMarks(change, branch, base)),
    diagnostics: [
      ...renamedNameWarnings(branch.schema.objects?.list ?? [], changes),
      ...errors.slice(0, 1).map(({ path, message }) => notJudged(`${path ?? 'It'} has an error there: ${message}`)),
    ],
  };
}
