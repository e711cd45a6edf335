import { afterAll, beforeAll, describe, expect, onTestFinished, test } from 'vitest';
import { createDatabase } from '../support/database';
import { compileCSharp } from '../support/dotnet';
import { compile, generateFiles } from '../support/templates';
import { isMissing } from '../support/tools';
import { readProjectFile } from '../support/workspace';
import { cases } from './case-folders';
import { docExamples } from './doc-examples';
import { randomTemplate } from './random-templates';

const seeds = Array.from({ length: Number(process.env.PROPERTY_RUNS ?? 1000) / 25 }, (_, seed) => seed);
const projects = [
  ...cases,
  ...[...docExamples.map(({ template }) => template), ...seeds.map(randomTemplate)].map((templates) => ({ templates })),
]
  .filter(({ templates }) => compile(templates).sql)
  .map((project, index) => ({ ...project, namespace: `Project${index}`, interfaces: index % 2 === 0 }));
const probed = projects.filter(({ csharpProbes }) => csharpProbes);

async function sources() {
  const calls = probed.map(({ namespace }) => `"${namespace}" => ${namespace}.Probes.Start(args[1]),`);
  const files = {
    'Program.cs': `await (args[0] switch { ${calls.join('\n')} _ => throw new ArgumentException(args[0]) });`,
    'Probe.cs': readProjectFile('test/language/Probe.cs'),
    'Settings.cs': 'namespace Shop; public class Settings;',
  };
  for (const { templates, config, namespace, interfaces, csharpProbes } of projects) {
    const generated = await generateFiles(templates, {
      ...config,
      namespace,
      repositoryNamespace: namespace,
      interfaces,
    });
    for (const [path, text] of generated) if (path.endsWith('.cs')) files[`${namespace}/${path}`] = text;
    if (!csharpProbes) continue;
    files[`${namespace}/Probes.cs`] =
      `using static Probe; namespace ${namespace}; static class Probes { public static async Task Start(string db) {\n${csharpProbes}} }`;
  }
  return files;
}

describe.skipIf(isMissing('dotnet'))('the C#', () => {
  let program: Awaited<ReturnType<typeof compileCSharp>>;
  beforeAll(async () => {
    program = await compileCSharp(await sources());
  });
  afterAll(() => program?.remove());

  test('of every case, documented example and accepted random template compiles', () => {
    expect(program.code, program.output.slice(0, 6000)).toBe(0);
  });

  test.each(probed)('of $name passes its probes on PostgreSQL', async ({ templates, config, namespace }) => {
    const database = await createDatabase();
    onTestFinished(database.close);
    await database.run(compile(templates, config).sql);
    expect(await program.run([namespace, database.npgsql])).toMatchObject({ code: 0, output: '' });
  });
});
