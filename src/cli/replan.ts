// `generate --replan`: plans as if the .sql files that git does not have yet were deleted, and then deletes them.
import { Git, records } from '../git/git';
import { committedTrees } from '../git/trees/committed';
import { ignoredAmong, type WorkTree } from '../git/trees/work-tree';
import type { RecordedMigration } from '../migrations/replay/history';
import { type Config, hasNoSources } from '../project/config/config';
import { findProjects } from '../project/discovery/find-projects';
import type { FileTree } from '../project/files/file-tree';
import { folderOf } from '../project/files/paths';
import { type MigrationFolder, openMigrationFolder } from '../project/migrations/migration-folder';
import { folderOn } from '../project/migrations/migration-review';
import { lostAttributes } from '../project/migrations/replan/lost-attributes';
import { chooseReplacement, type Replacement } from '../project/migrations/replan/replaceable';
import type { FileChange, Plan } from '../project/plan/plan-types';
import { type Diagnostic, error, hasErrors, notice, Refusal } from '../syntax/diagnostic';
import type { Invocation } from './command';
import { type PlannedRun, planWorkTree } from './planning';

type Request = Parameters<typeof planWorkTree>[2];

interface ProjectReplacement extends Replacement {
  readonly directory: string;
  readonly config: Config;
  readonly folder: MigrationFolder;
}

async function findReplacements(
  { root, tree, directory }: WorkTree,
  ref: string | undefined,
  diagnostics: Diagnostic[],
): Promise<ProjectReplacement[]> {
  const commits = await committedTrees(root, ref);
  const found: ProjectReplacement[] = [];
  for (const project of (await findProjects(tree, directory)).projects) {
    const { config } = project;
    if (config.migrations === undefined || hasNoSources(config)) continue;
    const committed = new Set<string>();
    for (const commit of commits)
      for (const { name } of (await folderOn(commit, project)).migrations) committed.add(name);
    const folder = await openMigrationFolder(tree, config, diagnostics);
    const replacement = chooseReplacement(folder, committed, diagnostics);
    if (replacement.replaced.length > 0) found.push({ ...replacement, directory: project.directory, config, folder });
  }
  const [ignored] = await ignoredAmong(new Git(root), pathsOf(found));
  if (ignored !== undefined) {
    const message = 'Git ignores this migration, so `--replan` cannot tell whether it is new.';
    diagnostics.push(
      error(ignored, message, 'Take the migrations out of .gitignore, and commit those that must stay.'),
    );
  }
  return found;
}

function pathsOf(replacements: readonly Replacement[]): string[] {
  return replacements.flatMap(({ replaced }) => replaced.map(({ path }) => path));
}

/** Their records stay in sight: the plan removes those as orphans, and names the new migration after them. */
function without(tree: FileTree, paths: readonly string[]): FileTree {
  return {
    findProjectFiles: () => tree.findProjectFiles(),
    findSqlFiles: (isWanted) => tree.findSqlFiles(isWanted),
    listFolders: async (folders) => (await tree.listFolders(folders)).filter((path) => !paths.includes(path)),
    read: (wanted) => tree.read(wanted),
    holds: tree.holds?.bind(tree),
    peek: tree.peek?.bind(tree),
    spellingsOf: tree.spellingsOf?.bind(tree),
  };
}

function isMigrationOf({ config }: ProjectReplacement, { role, path }: FileChange): boolean {
  return role === 'migration' && folderOf(path) === config.migrations;
}

/** A new name for the same SQL would only make a database that has had it run it again. */
function comesOutTheSame(replacement: ProjectReplacement, { changes }: Plan): boolean {
  const { folder, replaced, kept } = replacement;
  const planned = changes.filter((change) => isMigrationOf(replacement, change)).map(({ after }) => after);
  const isLast = kept.every(({ path }) => path < (replaced[0]?.path ?? ''));
  return isLast && planned.join('\0') === replaced.map(({ path }) => folder.textOf(path)).join('\0');
}

async function planWithout(
  invocation: Invocation,
  workTree: WorkTree,
  request: Request,
  replacements: readonly ProjectReplacement[],
): Promise<PlannedRun> {
  const tree = without(workTree.tree, pathsOf(replacements));
  const run = await planWorkTree(invocation, { ...workTree, tree }, request);
  const lost = replacements.flatMap((replacement) => {
    const { directory, config, folder } = replacement;
    const schema = run.plan.projects.find((project) => project.directory === directory)?.schema;
    return schema ? lostAttributes(schema, config.defaultSchema, replacement, folder) : [];
  });
  // What else the plan says would follow from the loss, and lead away from its remedy.
  return lost.length > 0 ? { ...run, plan: { ...run.plan, changes: [], diagnostics: lost } } : run;
}

/** Newest first, so that a run which is killed leaves a history that replays. */
function removals({ folder, replaced }: ProjectReplacement): FileChange[] {
  return replaced
    .map(
      ({ path }): FileChange => ({ path, kind: 'orphaned', role: 'migration', before: folder.textOf(path), after: '' }),
    )
    .reverse();
}

async function notices(root: string, paths: readonly string[], ref = 'HEAD'): Promise<Diagnostic[]> {
  if (paths.length === 0) {
    const message = `No migration is replaced: those that ${ref} lacks, if any, are already what one plan gives.`;
    return [notice(undefined, message, 'To reach committed ones, name the branch that lacks them with `--base`.')];
  }
  const effects = notice(
    undefined,
    'A database that has had the replaced migrations keeps their effects, and the new one may fail there.',
    'Create such a database again, or undo those effects by hand, before the next `apply`.',
  );
  const literal = paths.map((path) => `:(literal)${path}`);
  const [staged] = records(await new Git(root).bytes(['ls-files', '-z', '--', ...literal]));
  if (staged === undefined) return [effects];
  const hint = 'Run `git add` on the whole folder, so that the next commit deletes it and its record.';
  return [effects, notice(staged, "This replaced migration is still in git's index.", hint)];
}

export async function replan(invocation: Invocation, workTree: WorkTree, request: Request): Promise<PlannedRun> {
  const ref = invocation.option('base');
  const refusals: Diagnostic[] = [];
  const found = await findReplacements(workTree, ref, refusals);
  let run = await planWithout(invocation, workTree, request, hasErrors(refusals) ? [] : found);
  if (hasErrors(refusals)) return { ...run, plan: { ...run.plan, changes: [], diagnostics: refusals } };
  if (hasErrors(run.plan.diagnostics)) return run;
  const due = found.filter((each) => request.migrationName !== undefined || !comesOutTheSame(each, run.plan));
  if (due.length < found.length) run = await planWithout(invocation, workTree, request, due);
  const { plan } = run;
  const diagnostics = [...plan.diagnostics, ...(await notices(workTree.root, pathsOf(due), ref))];
  return { ...run, plan: { ...plan, changes: [...due.flatMap(removals), ...plan.changes], diagnostics } };
}

function isDestructive({ hint }: Diagnostic): boolean {
  return hint.includes('--allow-destructive');
}

function hazardMessages(migrations: readonly RecordedMigration[]): string[] {
  return migrations.flatMap(({ record }) => record.hazards.map(({ message }) => message));
}

/** Adds `--replan` to the remedy of each destructive step that it would do away with, if it brings no other. */
export async function withReplanAdvice(invocation: Invocation, run: PlannedRun, request: Request): Promise<Plan> {
  const { plan } = run;
  const refusals: Diagnostic[] = [];
  const found = await findReplacements(run, undefined, refusals).catch((failure: unknown) => {
    if (failure instanceof Refusal) return [];
    throw failure;
  });
  if (found.length === 0 || hasErrors(refusals)) return plan;
  const { diagnostics } = (await planWithout(invocation, run, { ...request, allowDestructive: true }, found)).plan;
  const remaining = diagnostics.filter(isDestructive).map(({ message }) => message);
  const known = [
    ...plan.diagnostics.map(({ message }) => message),
    ...found.flatMap(({ replaced }) => hazardMessages(replaced)),
  ];
  if (hasErrors(diagnostics) || remaining.some((message) => !known.includes(message))) return plan;
  const advice =
    'It comes from a migration that is not committed yet: `generate --replan` leaves it out of the history.';
  return {
    ...plan,
    diagnostics: plan.diagnostics.map((each) =>
      isDestructive(each) && !remaining.includes(each.message) ? { ...each, hint: `${advice} ${each.hint}` } : each,
    ),
  };
}
