import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { emitCSharp } from '../../src/csharp/emit';
import { defaultConfig } from '../../src/project/config/config';
import { dotnetBuild } from '../support/dotnet';
import { compile } from '../support/templates';
import { isMissing } from '../support/tools';
import { projectRoot, readProjectFile, workspace } from '../support/workspace';

const folder = 'src/csharp/plumbing';
const project = Object.fromEntries(
  readdirSync(join(projectRoot, folder))
    .filter((name) => /\.cs(proj)?$/.test(name))
    .map((name) => [name, readProjectFile(`${folder}/${name}`)]),
);

function plumbingOf(template, queries = undefined) {
  const options = { ...defaultConfig(''), namespace: 'Shop', repositoryNamespace: 'Shop' };
  const { files } = emitCSharp(compile(template).schema, options, queries);
  const named = files.map(({ name, body }) => [name.split('Plumbing.')[1], body()]);
  return Object.fromEntries(named.filter(([name]) => name));
}

// It builds a copy, so that no bin/ or obj/ is left in src/.
test.skipIf(isMissing('dotnet'))('the plumbing passes the compiler and the analysers', async () => {
  const { code, output } = await dotnetBuild(workspace(project).root);
  expect(code, output).toBe(0);
});

test("each of its files reaches users, in their namespace and without this project's own #if", () => {
  const withEnum = plumbingOf('enum Mood native { Happy }\nnote { mood Mood, body json<int[]> }', []);
  const without = plumbingOf('note { id int pk }');
  const sources = Object.keys(project).filter((name) => name.endsWith('.cs'));
  expect(Object.keys(withEnum).sort()).toEqual(sources.map((name) => name.replace('.StandIn', '')).sort());
  for (const text of [...Object.values(withEnum), ...Object.values(without)]) {
    expect(text).toContain('\nnamespace Shop.Plumbing;\n');
    expect(text).not.toMatch(/NATIVE_ENUMS|KEY_CASTS|LazyElephant/);
  }
  expect(withEnum['SqlFilter.cs']).toContain('EnumLabels.Find');
  expect(Object.keys(without).filter((name) => /Queries|PgRow/.test(name))).toEqual([]);
  expect(without['SqlFilter.cs']).not.toContain('EnumLabels');
});
