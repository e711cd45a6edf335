import { expect, onTestFinished, test } from 'vitest';
import { compileCSharp } from '../support/dotnet';
import { compile, generateFiles } from '../support/templates';
import { isMissing } from '../support/tools';
import { cases } from './case-folders';
import { docExamples } from './doc-examples';
import { randomTemplate } from './random-templates';

const seeds = Array.from({ length: Number(process.env.PROPERTY_RUNS ?? 1000) / 25 }, (_, seed) => seed);

test.skipIf(isMissing('dotnet'))(
  'the C# of every case, documented example and accepted random template compiles',
  async () => {
    const templates = [
      ...cases.map((item) => item.templates),
      ...docExamples.map(({ template }) => template),
      ...seeds.map(randomTemplate),
    ].filter((template) => compile(template).sql);
    const files = { 'Settings.cs': 'namespace Shop; public class Settings;' };
    for (const [index, template] of templates.entries()) {
      const generated = await generateFiles(template, { namespace: `Project${index}`, interfaces: index % 2 === 0 });
      for (const [path, text] of generated) if (path.endsWith('.cs')) files[`${index}/${path}`] = text;
    }
    const program = await compileCSharp(files, { properties: { OutputType: 'Library' } });
    onTestFinished(program.remove);
    expect(program.code, program.output.slice(0, 6000)).toBe(0);
  },
);
