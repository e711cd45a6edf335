import { expect, test, vi } from 'vitest';
import { defaultConfig } from '../../src/project/config/config';
import { compile } from '../support/templates';

/** As a new run does it, which knows only what the cache holds. */
async function loadInNewRun(template, sql, cache) {
  vi.resetModules();
  const { loadProjectObjects } = await import('../../src/project/objects/project-objects');
  const inputs = {
    files: new Map([['o.sql', { kind: 'file', bytes: Buffer.from(sql) }]]),
    project: { directory: '', config: defaultConfig(''), sqlPaths: { objects: ['o.sql'], stubs: [] } },
  };
  const progress = vi.fn();
  const { schema, diagnostics } = await loadProjectObjects(inputs as never, compile(template).schema, {
    cache,
    progress,
  } as never);
  return { objects: schema.objects, schemas: schema.schemas, diagnostics, hasStarted: progress.mock.calls.length > 0 };
}

test('the engine starts only when it would be given something new', async () => {
  const cache = new Map();
  const sql = 'CREATE VIEW reports.v AS SELECT * FROM (SELECT * FROM person)';
  const first = await loadInNewRun('person { id int pk }\nother { id int pk }', sql, cache);
  expect(first).toMatchObject({ hasStarted: true, schemas: ['reports'], diagnostics: [{ severity: 'warning' }] });
  const unrelated = await loadInNewRun('other { id long pk }\nperson { id int pk }', sql, cache);
  expect(unrelated).toEqual({ ...first, hasStarted: false });
  const related = await loadInNewRun('person { id long pk }', sql, cache);
  expect(related.objects.list[0].columns).toEqual([{ name: 'id', type: 'bigint' }]);
  expect(await loadInNewRun('person { id long pk }', '-- Nothing yet.', cache)).toMatchObject({ hasStarted: false });
});
