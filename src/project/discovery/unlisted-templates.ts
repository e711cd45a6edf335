// Templates below a configuration whose `sources` neither cover nor exclude them. One may be new, and meant to count.
import { type Diagnostic, notice } from '../../syntax/diagnostic';
import { configFileName, type FileTree } from '../files/file-tree';
import type { ProjectPlan } from '../plan/plan-types';
import { listProjectFiles } from './project-files';
import { selectFiles } from './sources';

/** At most one notice for each project. */
export async function unlistedTemplateNotices(
  tree: FileTree,
  directory: string,
  projects: readonly ProjectPlan[],
): Promise<Diagnostic[]> {
  const { owners } = await listProjectFiles(tree, directory);
  const read = new Set(projects.flatMap(({ templates }) => templates));
  const notices: Diagnostic[] = [];
  for (const project of projects.filter(({ templates }) => templates.length > 0)) {
    const unread = [...owners].flatMap(([path, owner]) => (owner === project.directory && !read.has(path) ? path : []));
    const exclusions = project.config.sources?.filter((pattern) => pattern.startsWith('!')) ?? [];
    const [first, ...others] = (await selectFiles(unread, ['', ...exclusions], project.directory)).chosen;
    if (first === undefined) continue;
    const message = `This template is not read${others.length > 0 ? `, nor ${others.length} more,` : ''} since \`sources\` does not cover it.`;
    const hint = `Add its folder to \`sources\` in ${configFileName}, or exclude it there with a leading \`!\`.`;
    notices.push(notice(first, message, hint));
  }
  return notices;
}
