// How a bundle carries the engine: the Worker's script as a string, and the payload in a function at the file's end.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { build } from 'rolldown';

const engine = join(import.meta.dirname, '../../src/engine');
/** A global name, since each chunk of the bundle is compiled on its own. */
const holder = 'lazyElephantEnginePayload';

/** A rolldown plugin that stands in for src/engine/payload/carried.ts. */
export const carriedEngine = {
  name: 'carried-engine',
  async load(id) {
    if (join(id) !== join(engine, 'payload/carried.ts')) return undefined;
    const { output } = await build({
      input: join(engine, 'worker/main.ts'),
      platform: 'node',
      write: false,
      output: { format: 'cjs', minify: true },
    });
    return `export const payloadText = () => String(globalThis.${holder});
      export const workerScript = async () => ${JSON.stringify(output[0].code)};`;
  },
};

/** What must run before code that was built with the plugin. The payload is comments, which V8 only skims. */
export const payloadDeclaration = `globalThis.${holder} = ${holder};\n`;

/** What must follow it. */
export const enginePayload = () =>
  `function ${holder}() {\n${readFileSync(join(engine, 'payload/payload.txt'), 'latin1')}}\n`;

export const engineLicences = () => readFileSync(join(engine, 'payload/licences.txt'), 'utf8');
