// What the bundle carries for the engine, made here from the source tree. Bundling replaces this module with the results.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { build } from 'rolldown';

export function payloadText(): string {
  return readFileSync(join(import.meta.dirname, 'payload.txt'), 'latin1');
}

/** The Worker's code as one script. */
export async function workerScript(): Promise<string> {
  const { output } = await build({
    input: join(import.meta.dirname, '../worker/main.ts'),
    platform: 'node',
    write: false,
    output: { format: 'cjs', minify: true },
  });
  return output[0].code;
}
