import { startOwnerEngine } from '../../src/engine/start-engine';
import { loadObjects } from '../../src/objects/load-objects';
import { generateFrom, resolveTemplates } from '../../src/project/plan/outputs';
import { engineFor } from '../../src/project/queries/query-engine';
import { formatDiagnostic } from '../../src/project/report';
import { checkQueries } from '../../src/queries/check-queries';
import { configOf, sourcesOf } from './templates';

const filesOf = (files, path) => sourcesOf(typeof files === 'string' ? { [path]: files } : (files ?? {}));

async function withObjects(schema, objects, stubs) {
  const engine = await startOwnerEngine();
  const loaded = await loadObjects(engine, { schema, objects, stubs }).finally(() => engine.close());
  const [fault] = loaded.diagnostics.filter(({ severity }) => severity === 'error');
  if (fault) throw new Error(formatDiagnostic(fault));
  return loaded.schema;
}

/**
 * Checks queries in this process. `templates`, `queries`, `objects` and `stubs` are each a text, or texts by path. `files` has the
 * text of every generated file, unless there is an error.
 */
export async function checkProject({ templates, queries, objects, stubs, settings = {}, past, engine }) {
  const request = { directory: '', config: configOf(settings) };
  const resolved = resolveTemplates(sourcesOf(templates), request);
  const [fault] = resolved.diagnostics.filter(({ severity }) => severity === 'error');
  if (fault) throw new Error(formatDiagnostic(fault));
  const schema = objects
    ? await withObjects(resolved.schema, filesOf(objects, 'objects.sql'), filesOf(stubs, 'stubs.sql'))
    : resolved.schema;
  const project = {
    schema,
    options: request.config,
    queries: filesOf(queries, 'queries.sql'),
    stubs: filesOf(stubs, 'stubs.sql'),
    past: past && (async () => past),
  };
  const checked = await checkQueries(project, engine ?? engineFor(schema));
  const { outputs, diagnostics } = generateFrom(
    { ...resolved, schema, queries: checked.files, views: checked.views, diagnostics: checked.diagnostics },
    request,
  );
  return {
    schema,
    views: checked.views,
    queries: Object.fromEntries(checked.files.flatMap((file) => file.queries.map((query) => [query.name, query]))),
    diagnostics,
    report: diagnostics.map((diagnostic) => formatDiagnostic(diagnostic)).join('\n'),
    files: new Map([...outputs].map(([path, { text }]) => [path, text])),
  };
}
