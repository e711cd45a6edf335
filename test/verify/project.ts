// A project whose migrations are planned and replayed in the test's own process.
import { vi } from 'vitest';
import { EngineThread } from '../../src/engine/engine-thread';
import { diskTree } from '../../src/project/disk/disk-tree';
import { applyChanges } from '../../src/project/disk/write';
import { planProjects } from '../../src/project/plan/plan';
import { formatDiagnostic } from '../../src/project/report';
import { workspace } from '../support/workspace';

export const shop = `
customer {
  id long pk ag
  name string
  email string null uq
}
task {
  id long pk ag
  customerId long fk customer(id)
  title string type [varchar(80)]
  points int df [1] ck [points >= 0]
  note string null
  ix(title)
}`;

/** Counts the engines that start from now on. */
export function engineStarts() {
  const spy = vi.spyOn(EngineThread.prototype, 'start');
  spy.mockClear();
  return () => spy.mock.calls.length;
}

export class Project {
  private day = 0;
  readonly folder;

  constructor(template = shop, config = {}, files = {}) {
    this.folder = workspace({
      'lazy-elephant.json': { migrations: 'migrations', ...config },
      'schema.elephant': template,
      ...files,
    });
  }

  private tomorrow() {
    return new Date(Date.UTC(2020, 0, ++this.day));
  }

  private async plan(request) {
    const plan = await planProjects(diskTree(this.folder.root), { directory: '', now: this.tomorrow(), ...request });
    const report = plan.diagnostics.map((each) => formatDiagnostic(each)).join('\n');
    return { ...plan, report, severities: plan.diagnostics.map(({ severity }) => severity).join() };
  }

  check(request = {}) {
    return this.plan({ allowDestructive: true, ...request });
  }

  async generate(template?) {
    if (template) this.folder.write({ 'schema.elephant': template });
    const plan = await this.plan({ allowDestructive: true, allowFailingMigration: true });
    applyChanges(this.folder.root, plan.changes);
    return plan;
  }

  /** Adds a hand-written migration after the others, and gives its path. */
  add(sql) {
    const path = `migrations/${this.tomorrow().toISOString().slice(0, 10).replaceAll('-', '')}_000000_by_hand.sql`;
    this.folder.write({ [path]: sql });
    return path;
  }

  get files() {
    const paths = this.folder.files('migrations').filter((path) => path.endsWith('.sql'));
    return paths.map((path) => ({ name: path.slice('migrations/'.length), path, text: this.folder.read(path) }));
  }

  editLast(edit) {
    const { path, text } = this.files.at(-1);
    this.folder.write({ [path]: edit(text) });
  }
}

export async function generated(...given) {
  const project = new Project(...given);
  const { report, changes } = await project.generate();
  if (changes.length === 0) throw new Error(report);
  return project;
}
