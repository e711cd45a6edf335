import { startEngine } from '../../src/engine/start-engine';
import { generateFrom, resolveTemplates } from '../../src/project/plan/outputs';
import { formatDiagnostic } from '../../src/project/report';
import { checkQueries } from '../../src/queries/check-queries';
import { configOf, sourcesOf } from './templates';

const filesOf = (files, path) => sourcesOf(typeof files === 'string' ? { [path]: files } : (files ?? {}));

/**
 * Checks queries in this process. `templates`, `queries` and `stubs` are each a text, or texts by path. `files` has the
 * text of every generated file, unless there is an error.
 */
export async function checkProject({
  templates,
  queries,
  stubs,
  settings = {},
  past,
  engine = { start: startEngine },
}) {
  const request = { directory: '', config: configOf(settings) };
  const resolved = resolveTemplates(sourcesOf(templates), request);
  const [fault] = resolved.diagnostics.filter(({ severity }) => severity === 'error');
  if (fault) throw new Error(formatDiagnostic(fault));
  const project = {
    schema: resolved.schema,
    options: request.config,
    queries: filesOf(queries, 'queries.sql'),
    stubs: filesOf(stubs, 'stubs.sql'),
    past: past && (async () => past),
  };
  const checked = await checkQueries(project, engine);
  const { outputs, diagnostics } = generateFrom(
    { ...resolved, queries: checked.files, diagnostics: checked.diagnostics },
    request,
  );
  return {
    schema: resolved.schema,
    queries: Object.fromEntries(checked.files.flatMap((file) => file.queries.map((query) => [query.name, query]))),
    diagnostics,
    report: diagnostics.map((diagnostic) => formatDiagnostic(diagnostic)).join('\n'),
    files: new Map([...outputs].map(([path, { text }]) => [path, text])),
  };
}
