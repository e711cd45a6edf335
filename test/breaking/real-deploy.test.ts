import { beforeAll, expect, test } from 'vitest';
import { pascalCase } from '../../src/schema/names/casing';
import { breaking, harmless } from './cases';
import { deploy } from './deploy';

const cases = { ...harmless, ...breaking };
let result: Awaited<ReturnType<typeof deploy>>;
beforeAll(async () => {
  result = await deploy(cases);
}, 600_000);

const failing = (outcomes) => Object.keys(outcomes).filter((method) => outcomes[method] !== null);

function ofCase(name, methods) {
  const caseOf = (method) =>
    Object.keys(cases).findLast((each) => method.replace('Queries.', '').startsWith(pascalCase(each)));
  return [...new Set(methods.filter((method) => caseOf(method) === name))].sort();
}

test("every method works on the base's own database", () => {
  expect(Object.entries(result.before).filter(([, message]) => message)).toEqual([]);
  expect(Object.keys(result.before).length).toBeGreaterThan(700);
});

test.each(Object.keys(cases))('%s: the methods that are named are those that fail', (name) => {
  const failed = ofCase(name, failing(result.after));
  const marks = result.marks.filter(({ methods }) => ofCase(name, methods).length > 0);
  const named = ofCase(
    name,
    marks.flatMap(({ methods }) => methods),
  );
  expect(named, failed.map((method) => `${method}: ${result.after[method]}`).join('\n')).toEqual(failed);
  expect(failed.length > 0).toBe(name in breaking);
  // Each mark is on a step of the case's own table or enum.
  for (const { message } of marks) expect(message.split(' breaks ')[0]).toContain(`public.${name}`);
});
