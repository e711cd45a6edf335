// The embedded PostgreSQL, for tests.
import { writeFileSync } from 'node:fs';
import { build } from 'rolldown';
import { afterAll, beforeAll, onTestFinished } from 'vitest';
import { carriedEngine, enginePayload, payloadDeclaration } from '../../scripts/engine/carry.mjs';
import type { Engine } from '../../src/engine/engine';
import { startEngineWith } from '../../src/engine/start-engine';

/** One engine for the tests of a file or a `describe`. */
export function sharedEngine({ superuser = false, ...limits } = {}): Engine {
  const engine = {} as Engine;
  beforeAll(async () => {
    Object.assign(engine, await startEngineWith(limits, superuser));
  });
  afterAll(() => engine.close?.());
  return engine;
}

/** An engine for this test alone. */
export async function ownEngine({ superuser = false, ...limits } = {}) {
  const engine = await startEngineWith(limits, superuser);
  onTestFinished(() => engine.close());
  return engine;
}

/** Makes one file of a script that imports from `src/`, which carries the engine as dist/index.js does. */
export async function bundleWithEngine(input, file) {
  const output = { format: 'cjs', codeSplitting: false } as const;
  const [{ code }] = (await build({ input, platform: 'node', plugins: [carriedEngine], write: false, output })).output;
  writeFileSync(file, `${payloadDeclaration}${code}\n${enginePayload()}`);
}
