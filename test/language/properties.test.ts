import fc from 'fast-check';
import { expect, onTestFinished, test } from 'vitest';
import { formatDiagnostic } from '../../src/project/report';
import { createDatabase } from '../support/database';
import { compile } from '../support/templates';
import { cases } from './case-folders';
import { expectNamesToMatch } from './object-names';
import { randomTemplate } from './random-templates';

const runs = Number(process.env.PROPERTY_RUNS ?? 1000);

test('any template is refused with a located error, or yields SQL that PostgreSQL accepts', {
  timeout: 0,
}, async () => {
  const database = await createDatabase();
  onTestFinished(database.close);
  await database.run(['"uuid-ossp"', 'citext', 'hstore', 'ltree'].map((name) => `CREATE EXTENSION ${name};`).join(''));
  let accepted = 0;
  for (let seed = 0; seed < runs; seed++) {
    const template = randomTemplate(seed);
    const ifNotExists = seed % 4 === 0;
    const { schema, sql, errors } = compile(template, { ifNotExists });
    for (const error of errors) expect(error.span && error.hint, template).toBeTruthy();
    if (!sql) continue;
    accepted++;
    try {
      await database.run(`BEGIN; ${sql} ${ifNotExists ? sql : ''}`);
      await expectNamesToMatch(database, schema);
    } catch (failure) {
      throw new Error(`Seed ${seed}: ${failure.message}\n${template}\n${sql}`, { cause: failure });
    }
    await database.run('ROLLBACK');
  }
  // A generator that is always refused would prove nothing.
  expect(accepted).toBeGreaterThan(runs / 5);
});

function expectDiagnosticsOnly(text) {
  for (const diagnostic of compile(text).diagnostics) {
    expect(formatDiagnostic(diagnostic)).toMatch(/^schema\.elephant:\d+:\d+: (error|warning): /);
  }
}

test('no text crashes the parser', () => {
  const pieces = [
    ...'{}[]()<>,.:=?\'"\\\n \0é😀',
    ...'// /// /* */ enum pk fk ck ix df sql type a int json constructor __proto__ E -'.split(' '),
  ];
  const soup = fc
    .array(fc.constantFrom(...pieces, ' ', ' '), { maxLength: 40, size: 'max' })
    .map((parts) => parts.join(''));
  const damaged = fc
    .tuple(
      fc.constantFrom(...cases.map(({ templates }) => templates['schema.ele'])),
      fc.nat(),
      fc.nat(12),
      fc.constantFrom('', ...pieces),
    )
    .map(
      ([text, at, length, piece]) => text.slice(0, at % text.length) + piece + text.slice((at % text.length) + length),
    );
  fc.assert(fc.property(fc.oneof(soup, damaged, fc.string({ unit: 'binary' })), expectDiagnosticsOnly), {
    seed: 1,
    numRuns: runs * 2,
  });
});

// At this size a quadratic step or a recursion would end in the time limit or a stack overflow.
test.each([
  '[',
  '(',
  '{',
  '}',
  '<',
  "'",
  '/*',
  'a ',
  'a,',
  'a.',
  '[]',
  '\n',
  "[ '",
  'x int ck [',
  'x int uq ',
  '/// a\n',
  ';',
  'ck [a],',
  'ix (x),',
])('a flood of %j hangs nothing', (piece) => {
  const flood = piece.repeat(100_000 / piece.length);
  for (const text of [
    flood,
    `t { x int, ${flood} }`,
    `t { x int ${flood} }`,
    `t { x int[] df [${flood}] ck [${flood}] }`,
  ]) {
    const { diagnostics, sql } = compile(text);
    expect(diagnostics.length > 0 || sql !== undefined).toBe(true);
  }
});
