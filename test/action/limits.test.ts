import fc from 'fast-check';
import { expect, test } from 'vitest';
import { retryDelay } from '../../src/action/github';
import { diffList } from '../../src/action/report/diff-list';
import { code, fenced, prose } from '../../src/action/report/markdown';
import { unifiedDiff } from '../../src/project/diff';

test('a list of diffs fits its room, holds only whole hunks, and counts what it cut', () => {
  const unchanged = 'same\n'.repeat(8);
  const line = fc.string({ unit: fc.constantFrom('a', '`', '😀', '@@ '), minLength: 1, maxLength: 60 });
  const files = fc.array(fc.array(line, { minLength: 1, maxLength: 5 }), { minLength: 1, maxLength: 12 });
  const property = fc.property(files, fc.integer({ min: 400, max: 8000 }), (edits, room) => {
    const changes = edits.map((lines, at) => ({
      path: `file${at}`,
      kind: 'changed',
      role: 'output',
      before: lines.map((_, at) => `${unchanged}old${at}\n`).join(''),
      after: lines.map((text) => `${unchanged}${text}\n`).join(''),
    }));
    const markdown = diffList([{ heading: 'Heading', changes }], room);
    expect(Buffer.byteLength(markdown)).toBeLessThanOrEqual(room);

    const hunksIn = (diff) => diff.split(/^(?=@@ -)/m).filter((hunk) => hunk.startsWith('@@'));
    const listed = changes.slice(0, markdown.split('<details>').length - 1);
    const whole = listed.flatMap((change) => hunksIn(unifiedDiff(change)));
    const shown = [...markdown.matchAll(/^(`{3,})diff\n([\s\S]*?)^\1$/gm)].flatMap(([, , diff]) => hunksIn(diff));
    expect(whole).toEqual(expect.arrayContaining(shown));
    const cut = (noun) => Number(new RegExp(`Cut to fit:.*?(\\d+) ${noun}`).exec(markdown)?.[1] ?? 0);
    expect([cut('hunk'), cut('more file')]).toEqual([whole.length - shown.length, changes.length - listed.length]);
  });
  fc.assert(property, { seed: 3, numRuns: 200 });
});

test('text stays inside its Markdown', () => {
  expect(fenced('diff', ' ````\n')).toBe('`````diff\n ````\n`````');
  expect(fenced('suggestion', '')).toBe('```suggestion\n```');
  expect(code('`a\nb')).toBe('`` `a b ``');
  expect(prose('Not `@a`, @b, #1, <i> or [x](y) `')).toBe('Not `@a`, @\u2060b, \\#\u20601, \\<i\\> or \\[x\\](y) \\`');
});

test('only passing faults are retried, and no job waits long', () => {
  const failure = (status, headers = {}) => ({ status, response: { headers } });
  expect(retryDelay(failure(500), 0)).toBe(500);
  expect(retryDelay(failure(500), 2)).toBeUndefined();
  expect(retryDelay(failure(429, { 'retry-after': '7' }), 0)).toBe(7000);
  expect(retryDelay(failure(429), 0)).toBe(60_000);
  expect(retryDelay(failure(403, { 'retry-after': '3600' }), 0)).toBeUndefined();
  expect(retryDelay(failure(403, { 'x-ratelimit-remaining': '0', 'x-ratelimit-reset': '1' }), 0)).toBe(0);
  for (const status of [401, 403, 404, 422]) expect(retryDelay(failure(status), 0)).toBeUndefined();
});
