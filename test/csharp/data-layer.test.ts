import { describe } from 'vitest';
import { isMissing } from '../support/tools';
import { fixture, generate, testChecks } from './generated';
import { typeMatrix } from './type-matrix';

const checks = ['RepositoryChecks', 'WhereChecks', 'BuilderChecks', 'BulkChecks', 'ConnectionChecks', 'TypeChecks'];

async function twoProjects() {
  const service = await generate(fixture('templates/service.ele'), { namespace: 'Service', interfaces: true });
  const types = await generate(`${typeMatrix.template}\n${fixture('templates/constants.ele')}`, { namespace: 'Types' });
  return {
    files: { ...service.files, ...types.files, 'Samples.cs': typeMatrix.samples },
    sql: service.sql + typeMatrix.prelude + types.sql,
  };
}

describe.skipIf(isMissing('dotnet')).each([
  { npgsql: 8, framework: 'net8.0', ImplicitUsings: 'disable' },
  { npgsql: 9, framework: 'net8.0', ImplicitUsings: 'enable' },
  { npgsql: 10, framework: 'net10.0', ImplicitUsings: 'enable' },
])('Npgsql $npgsql on $framework', ({ npgsql, framework, ImplicitUsings }) => {
  testChecks(checks, twoProjects, {
    npgsql,
    framework,
    properties: { ImplicitUsings, GenerateDocumentationFile: true },
  });
});
