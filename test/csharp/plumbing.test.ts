import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { dotnetBuild } from '../support/dotnet';
import { generateFiles } from '../support/templates';
import { isMissing } from '../support/tools';
import { projectRoot, readProjectFile, workspace } from '../support/workspace';

const folder = 'src/csharp/plumbing';
const project = Object.fromEntries(
  readdirSync(join(projectRoot, folder))
    .filter((name) => /\.cs(proj)?$/.test(name))
    .map((name) => [name, readProjectFile(`${folder}/${name}`)]),
);

async function plumbingOf(template) {
  const files = [...(await generateFiles(template, { namespace: 'Shop' }))];
  const named = files.map(([path, text]) => [path.split('/Plumbing.')[1], text]);
  return Object.fromEntries(named.filter(([name]) => name));
}

// It builds a copy, so that no bin/ or obj/ is left in src/.
test.skipIf(isMissing('dotnet'))('the plumbing passes the compiler and the analysers', async () => {
  const { code, output } = await dotnetBuild(workspace(project).root);
  expect(code, output).toBe(0);
});

test("each of its files reaches users, in their namespace and without this project's own #if", async () => {
  const withEnum = await plumbingOf('enum Mood native { Happy }\nnote { mood Mood, body json<int[]> }');
  const without = await plumbingOf('note { id int pk }');
  const sources = Object.keys(project).filter((name) => name.endsWith('.cs'));
  expect(Object.keys(withEnum).sort()).toEqual(sources.map((name) => name.replace('.StandIn', '')).sort());
  for (const text of [...Object.values(withEnum), ...Object.values(without)]) {
    expect(text).toContain('\nnamespace Shop.Plumbing;\n');
    expect(text).not.toMatch(/NATIVE_ENUMS|LazyElephant/);
  }
  expect(withEnum['SqlFilter.cs']).toContain('EnumLabels.Find');
  expect(without['SqlFilter.cs']).not.toContain('EnumLabels');
});
