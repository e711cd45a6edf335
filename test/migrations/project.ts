import { expect } from 'vitest';
import { workspace } from '../support/workspace';

/** A folder with migrations turned on. `scripts` are written into its migrations folder by hand. */
export function migratingProject(template, scripts = {}) {
  return workspace({
    'lazy-elephant.json': { migrations: 'migrations' },
    ...(template && { 'schema.elephant': template }),
    ...Object.fromEntries(Object.entries(scripts).map(([name, sql]) => [`migrations/${name}`, sql])),
  });
}

export function scriptsIn(project) {
  return project.files('migrations').filter((path) => path.endsWith('.sql'));
}

/** Runs the built command, and gives the paths of the migrations that it wrote. */
export async function generate(project, template, ...options) {
  const before = scriptsIn(project);
  if (template) project.write({ 'schema.elephant': template });
  const { code, output } = await project.cli(['generate', ...options]);
  expect(code, output).toBe(0);
  return scriptsIn(project).filter((path) => !before.includes(path));
}
