import { describe } from 'vitest';
import { isMissing } from '../support/tools';
import { generateBlog } from './blog';
import { fixture, generate, testChecks } from './generated';
import { typeMatrix } from './type-matrix';

const checks = [
  'RepositoryChecks',
  'WhereChecks',
  'BuilderChecks',
  'BulkChecks',
  'ConnectionChecks',
  'TypeChecks',
  'QueryChecks',
  'QueryTypeChecks',
];

async function threeProjects() {
  const service = await generate(fixture('templates/service.ele'), { namespace: 'Service', interfaces: true });
  const types = await generate(
    `${typeMatrix.template}\n${fixture('templates/constants.ele')}`,
    { namespace: 'Types' },
    { queries: typeMatrix.queries },
  );
  const blog = await generateBlog();
  return {
    files: { ...service.files, ...types.files, ...blog.files, 'Samples.cs': typeMatrix.samples },
    sql: service.sql + typeMatrix.prelude + types.sql + blog.sql,
  };
}

let generated: ReturnType<typeof threeProjects> | undefined;

describe.skipIf(isMissing('dotnet')).each([
  { npgsql: 8, framework: 'net8.0', ImplicitUsings: 'disable' },
  { npgsql: 9, framework: 'net8.0', ImplicitUsings: 'enable' },
  { npgsql: 10, framework: 'net10.0', ImplicitUsings: 'enable' },
])('Npgsql $npgsql on $framework', ({ npgsql, framework, ImplicitUsings }) => {
  testChecks(checks, () => (generated ??= threeProjects()), {
    npgsql,
    framework,
    properties: { ImplicitUsings, GenerateDocumentationFile: true },
  });
});
