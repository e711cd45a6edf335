import { afterAll, beforeAll } from 'vitest';
import { createBench, startProject } from './history';

/** Gives a test file its databases, and the function that starts a project in them. */
export function useProjects() {
  let bench = Promise.resolve(undefined);
  beforeAll(() => {
    bench = createBench();
    return bench;
  });
  afterAll(async () => (await bench).close());
  return async (template, seed) => startProject(await bench, template, seed);
}

export const allowed = { allowDestructive: true };
