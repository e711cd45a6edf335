import { BaseSequencer } from 'vitest/node';

/** Short files that run for long. Vitest starts with the largest, and would leave these to run alone at the end. */
const long = /\/test\/(action|csharp|hook|releases)\/|\/(install|windows|compiles|random-edits)\.test\.ts$/;

export class LongestFirst extends BaseSequencer {
  async sort(files) {
    const sorted = await super.sort(files);
    return sorted.toSorted((left, right) => Number(long.test(right.moduleId)) - Number(long.test(left.moduleId)));
  }
}
