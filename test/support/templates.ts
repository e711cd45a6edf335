import { schemaSql } from '../../src/postgres/schema-file';
import { buildSchema } from '../../src/schema/build';

function filesOf(templates) {
  return typeof templates === 'string' ? { 'schema.elephant': templates } : templates;
}

/** Resolves a template, or templates by path, in this process. */
export function compile(templates, config = {}) {
  const sources = Object.entries(filesOf(templates)).map(([path, text]) => ({ path, text }));
  const { schema, diagnostics } = buildSchema(sources, {
    defaultSchema: 'public',
    uuidFunction: 'uuid_generate_v4',
    ...config,
  });
  const errors = diagnostics.filter(({ severity }) => severity === 'error');
  const sql = errors.length > 0 ? undefined : schemaSql(schema, { indent: '    ', ifNotExists: false, ...config });
  return { schema, diagnostics, errors, sql };
}
