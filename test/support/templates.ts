import { schemaSql } from '../../src/postgres/schema-file';
import { defaultConfig } from '../../src/project/config/config';
import { generate } from '../../src/project/plan/outputs';
import { formatDiagnostic } from '../../src/project/report';
import { buildSchema } from '../../src/schema/build';

export function sourcesOf(templates) {
  const files = typeof templates === 'string' ? { 'schema.elephant': templates } : templates;
  return Object.entries(files).map(([path, text]) => ({ path, text }));
}

export function configOf(settings) {
  return { ...defaultConfig(''), ...(settings.namespace && { repositoryNamespace: settings.namespace }), ...settings };
}

/** Resolves a template, or templates by path, in this process. */
export function compile(templates, settings = {}) {
  const config = configOf(settings);
  const { schema, diagnostics } = buildSchema(sourcesOf(templates), config);
  const errors = diagnostics.filter(({ severity }) => severity === 'error');
  return { schema, diagnostics, errors, sql: errors.length > 0 ? undefined : schemaSql(schema, config) };
}

/** The text of every generated file by its path. */
export async function generateFiles(templates, settings = {}) {
  const { schema, outputs, diagnostics } = await generate(sourcesOf(templates), {
    directory: '',
    config: configOf(settings),
  });
  if (!schema) throw new Error(diagnostics.map((diagnostic) => formatDiagnostic(diagnostic)).join('\n'));
  return new Map([...outputs].map(([path, { text }]) => [path, text]));
}
