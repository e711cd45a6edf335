// browser/render.check.ts draws these with real Mermaid.
import { describe, expect, test } from 'vitest';
import { changedTablesDiagram } from '../../src/diagram/changes';
import { diagramFile, mermaidDiagram } from '../../src/diagram/mermaid';
import { after, awkwardNames, before, schemaOf, star, templateOf } from './schemas';

const boxesOf = (mermaid) => mermaid.match(/(?<=^ {2}")[^"]+(?="( \{)?$)/gm);

describe('the whole schema', () => {
  test('shows columns, keys and what may be null', () => {
    const schema = schemaOf('enum Mood native { Good } auth.user { id Guid pk, email string uq, moods Mood[]? }');
    expect(mermaidDiagram(schema)).toBe(
      'erDiagram\n  "auth.user" {\n    uuid id PK\n    text email UK\n    mood[] moods "null"\n  }\n',
    );
  });

  test.each([
    ['a int fk p(id)', '||--o{'],
    ['a int? fk p(id)', '|o--o{'],
    ['a int pk fk p(id)', '||--o|'],
    ['a int? uq fk p(id)', '|o--o|'],
    ['a int fk p(id), ix (a) unique', '||--o|'],
    ['a int fk p(id), ix (a) unique where [a > 0]', '||--o{'],
    ['a int pk fk p(id), b int pk', '||--o{'],
  ])('draws `%s` as %s', (columns, line) => {
    expect(mermaidDiagram(schemaOf(`p { id int pk } c { ${columns} }`))).toContain(`"p" ${line} "c" : "a"`);
  });

  test('marks a column that an index makes unique in every row', () => {
    const indexes = 'ix (a) unique, ix (b) unique where [b > 0], ix (c, b) unique, ix (c)';
    expect(mermaidDiagram(schemaOf(`t { a int, b int, c int, ${indexes} }`))).toContain(
      'a UK\n    int4 b\n    int4 c\n',
    );
  });

  test('keeps a dot in a name apart from the one after a schema', () => {
    const schema = schemaOf("a.b {} x table ['a.b'] {}");
    expect(boxesOf(mermaidDiagram(schema))).toEqual(['a.b', 'a#46;b']);
  });

  test('lets no name through as markup', () => {
    expect(mermaidDiagram(schemaOf(templateOf(awkwardNames)))).not.toMatch(/[`@<>%*~$\\&]|::|direction\s/);
  });

  test('is fenced in Markdown, in as many parts as Mermaid needs', () => {
    const schema = schemaOf(star(300));
    const parts = diagramFile(schema, 'docs/SCHEMA.MD').match(/(?<=```mermaid\n)[^`]+(?=```\n)/g);
    expect(parts.map((part) => part.length <= 50_000)).toEqual([true, true]);
    expect(parts.flatMap(boxesOf)).toHaveLength(300);
    expect(diagramFile(schema, 'schema.mmd')).toBe(mermaidDiagram(schema));
  });
});

describe('the changed tables', () => {
  const changes = (old, now, room = 50_000) => changedTablesDiagram(old && schemaOf(old), schemaOf(now), room);

  test('are drawn with the keys of their neighbours, and no other table', () => {
    const { mermaid, omitted } = changes(before, after);
    expect(boxesOf(mermaid)).toEqual([
      'billing.invoice (new)',
      'orders (changed)',
      'coupon (removed)',
      'line',
      'customer',
    ]);
    expect(mermaid).toContain('numeric total "changed"\n    text note "null, new"\n    timestamp placed\n');
    expect(mermaid).toContain('text fax "null, removed"');
    expect(mermaid).toContain('"orders (changed)" |o--o{ "coupon (removed)"');
    expect(mermaid).not.toMatch(/quantity|"product"/);
    expect(omitted).toBe(0);
  });

  test('are none when a template only moves', () => {
    const template = 'a { at DateTime df [2030-01-01] }';
    expect(changes(template, `// Moved\n\n${template}`)).toBeUndefined();
  });

  test('include a table whose index or enum changed', () => {
    const old = 'enum E native { A } a { e E } b { x int } c { x int }';
    const now = old.replace('{ A }', '{ A, B }').replace('x int', 'x int ix');
    expect(boxesOf(changes(old, now).mermaid)).toEqual(['a (changed)', 'b (changed)']);
  });

  test('are all tables when there was no schema', () => {
    expect(boxesOf(changes(undefined, 'a {} b {}').mermaid)).toEqual(['a (new)', 'b (new)']);
  });

  test.each([80, 300, 2000, 1e6])('fit %i characters, and count what is left out', (room) => {
    const { mermaid, omitted } = changes(star(200), star(200).replace('column0 string', 'column0 int'), room);
    const boxes = boxesOf(mermaid);
    expect(mermaid.length).toBeLessThanOrEqual(room);
    expect(boxes[0]).toBe('t0 (changed)');
    expect(boxes.length).toBeLessThanOrEqual(40);
    expect(boxes.length + omitted).toBe(200);
  });

  test('are not drawn where not even one fits', () => {
    expect(changes(before, after, 12)).toBeUndefined();
  });
});
