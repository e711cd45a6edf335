// Loads objects into one engine that all tests of a file share, since starting one takes longer than a load.
import { afterAll, beforeAll } from 'vitest';
import type { Engine } from '../../src/engine/engine';
import { startOwnerEngine } from '../../src/engine/start-engine';
import { loadObjects } from '../../src/objects/load-objects';
import { locate } from '../../src/syntax/source';
import { compile } from '../support/templates';

const emptying = `DO $$ DECLARE each text; BEGIN
  FOR each IN SELECT format('DROP PUBLICATION %I', pubname) FROM pg_publication
    UNION ALL SELECT format('DROP SCHEMA %I CASCADE', nspname) FROM pg_namespace WHERE nspname !~ '^pg_|^information_schema$'
    UNION ALL SELECT format('DROP FOREIGN DATA WRAPPER %I CASCADE', fdwname) FROM pg_foreign_data_wrapper
  LOOP EXECUTE each; END LOOP; END $$;
  DELETE FROM pg_default_acl; DELETE FROM pg_extension WHERE extname <> 'plpgsql';
  CREATE SCHEMA public; GRANT USAGE ON SCHEMA public TO PUBLIC; RESET search_path`;

function sourcesOf(files, name) {
  return Object.entries(typeof files === 'string' ? { [name]: files } : files).map(([path, text]) => ({ path, text }));
}

/** `load` takes one file's text, or texts by path. Its `problems` are `path:line:column message hint`. */
export function sharedLoader() {
  let engine: Engine;
  beforeAll(async () => {
    engine = await startOwnerEngine();
  });
  afterAll(() => engine.close());
  return async (template, objects, { stubs = {}, ...rest } = {}) => {
    const compiled = compile(template);
    if (compiled.errors.length > 0) throw new Error(compiled.errors.map(({ message }) => message).join('\n'));
    await engine.run(emptying);
    const { schema, diagnostics } = await loadObjects(engine, {
      schema: compiled.schema,
      objects: sourcesOf(objects, 'o.sql'),
      stubs: sourcesOf(stubs, 'stub.sql'),
      ...rest,
    });
    const problems = diagnostics.map(({ severity, span, message, hint }) => {
      const { path, line, column } = locate(span);
      return `${severity === 'error' ? '' : `${severity} `}${path}:${line}:${column} ${message} ${hint}`;
    });
    const list = schema.objects?.list ?? [];
    return {
      engine,
      schema,
      problems,
      keys: list.map(({ key }) => key),
      objects: Object.fromEntries(list.map((each) => [each.key, each])),
    };
  };
}
