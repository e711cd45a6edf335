import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { parseConfig } from '../../src/project/config/parse-config';
import { projectRoot } from '../support/workspace';

/**
 * A case is a folder: `schema.ele`, maybe `lazy-elephant.json`, then either `errors.txt`, or `expected.sql` with
 * `probes.sql` and maybe `Probes.cs`.
 */
export const cases = readdirSync(join(projectRoot, 'test/cases')).map((name) => {
  const path = (file) => join(projectRoot, 'test/cases', name, file);
  const read = (file) => (existsSync(path(file)) ? readFileSync(path(file), 'utf8') : undefined);
  const { config } = parseConfig({ path: 'lazy-elephant.json', text: read('lazy-elephant.json') ?? '{}' });
  return {
    name,
    path,
    config,
    templates: { 'schema.ele': read('schema.ele') },
    probes: read('probes.sql'),
    csharpProbes: read('Probes.cs'),
  };
});
