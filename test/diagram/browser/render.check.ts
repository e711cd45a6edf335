import { join } from 'node:path';
import fc from 'fast-check';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { changedTablesDiagram } from '../../../src/diagram/changes';
import { diagramFile, mermaidDiagram } from '../../../src/diagram/mermaid';
import { after, awkwardNames, before, schemaOf, star, templateOf } from '../schemas';
import { openMermaid } from './mermaid-page.mjs';

describe.each(['mermaid-11-5', 'mermaid-11', 'mermaid-12'])('%s', (version) => {
  let page: Awaited<ReturnType<typeof openMermaid>>;
  beforeAll(async () => {
    page = await openMermaid(version);
  });
  afterAll(() => page.close());

  /** Set PICTURES to a folder to look at them. */
  async function draw(text, title) {
    const labels = await page.draw(text);
    if (title && process.env.PICTURES) await page.save(join(process.env.PICTURES, `${version}-${title}.png`));
    return labels;
  }

  async function misdrawn(names, title) {
    const labels = await draw(mermaidDiagram(schemaOf(templateOf(names))), title);
    // The table's title, the column's name or note, and the label of the line.
    return names.filter((name) => labels.filter((label) => label === name).length < 3);
  }

  test('shows awkward names as they are', async () => {
    expect(await misdrawn(awkwardNames, 'names')).toEqual([]);
  });

  test('shows random names as they are', async () => {
    const unit = fc.constantFrom(...'ab_1é名#;:%"\'`*~<>&\\{}[]()|.-$', ' x', 'pk', 'style');
    const names = fc.sample(fc.string({ unit, minLength: 1, maxLength: 8 }), { seed: 7, numRuns: 150 });
    expect(await misdrawn([...new Set(names.map((name) => name.trim()))])).toEqual([]);
  });

  test('draws every kind of type, an empty table and an empty schema', async () => {
    const template = `enum Mood native name ['how I feel'] { Good }
      a { m Mood[], v string type [public.vector(3)], n decimal? type [NUMERIC(12,4)] } empty {}`;
    expect(await draw(mermaidDiagram(schemaOf(template)))).toEqual(
      expect.arrayContaining(['how_I_feel[]', 'vector', 'numeric', 'null', 'empty']),
    );
    expect(await draw(mermaidDiagram(schemaOf('')))).toEqual([]);
  });

  test('draws a change', async () => {
    const { mermaid } = changedTablesDiagram(schemaOf(before), schemaOf(after), 50_000);
    expect(await draw(mermaid, 'change')).toEqual(
      expect.arrayContaining(['orders (changed)', 'billing.invoice (new)', 'coupon (removed)', 'null, removed']),
    );
  });

  test('draws each part of a schema that is too large for one diagram', async () => {
    const parts = diagramFile(schemaOf(star(50, 60)), 'schema.md').match(/(?<=```mermaid\n)[^`]+/g);
    const labels = [];
    for (const part of parts) labels.push(...(await draw(part)));
    expect(parts).toHaveLength(2);
    expect(labels.filter((label) => label === 'column0')).toHaveLength(50);
  });
});
