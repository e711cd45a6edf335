import { expect, test } from 'vitest';
import { mermaidDiagram } from '../../src/diagram/mermaid';
import { workspace } from '../support/workspace';
import { before, schemaOf, star } from './schemas';

test('prints the schema and writes nothing', async () => {
  const project = workspace({ 'a.elephant': before });
  expect(await project.cli(['diagram'])).toMatchObject({
    code: 0,
    stdout: mermaidDiagram(schemaOf(before)),
    stderr: '',
  });
  expect(project.files()).toEqual(['a.elephant']);
});

test('--table draws a table and the keys of its neighbours', async () => {
  const { stdout } = await workspace({ 'a.elephant': before }).cli(['diagram', '--table', 'public.Product']);
  expect(stdout.match(/"\w+"(?= \{)/g)).toEqual(['"product"', '"line"']);
  expect(stdout).toMatch(/text title(?!.*quantity)/s);
});

test('warns of a diagram that Mermaid will not draw', async () => {
  const result = await workspace({ 'a.elephant': star(300) }).cli(['diagram']);
  expect(result).toMatchObject({ code: 0, stderr: expect.stringContaining('--table') });
});

test.each([
  [{}, [], 'Found no `*.elephant` template'],
  [{ 'a.elephant': 'a { b strng }' }, [], 'a.elephant:1:7'],
  [{ 'a.elephant': before }, ['--table', 'custmer'], 'Did you mean `customer`?'],
  [
    { 'a/lazy-elephant.json': {}, 'a/a.elephant': 'a {}', 'b/lazy-elephant.json': {}, 'b/b.elephant': 'b {}' },
    [],
    '-C',
  ],
])('refuses with a reason: %#', async (files, args, message) => {
  const result = await workspace(files).cli(['diagram', ...args]);
  expect(result).toMatchObject({ code: 2, stdout: '', stderr: expect.stringContaining(message) });
});

test.each([
  ['docs/schema.md', /^<!--.*-->\s+```mermaid\nerDiagram\n.*```\n$/s],
  ['schema.mmd', /^(%% .*\n)+\s*erDiagram\n/],
])('"diagram" keeps %s as a checked output', async (diagram, shape) => {
  const project = workspace({ 'a.elephant': before, 'lazy-elephant.json': { diagram } });
  await project.cli(['generate']);
  expect(project.read(diagram)).toMatch(shape);
  project.write({ [diagram]: project.read(diagram).replace('text title', 'text edited') });
  expect(await project.cli(['check'])).toMatchObject({ code: 1, output: expect.stringContaining('+    text title') });
});
