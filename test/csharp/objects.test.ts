import { describe } from 'vitest';
import { isMissing } from '../support/tools';
import { fixture, generate, testChecks } from './generated';

const ownedElsewhere =
  'CREATE SCHEMA auth; CREATE TABLE auth.users (extra text, id int PRIMARY KEY, login text NOT NULL);\n';

async function generateStore() {
  const own = { queries: fixture('templates/store.sql'), objects: fixture('templates/store-objects.sql') };
  const { files, sql } = await generate(fixture('templates/store.ele'), { namespace: 'Store', interfaces: true }, own);
  return { files, sql: ownedElsewhere + sql };
}

let generated: ReturnType<typeof generateStore> | undefined;

describe.skipIf(isMissing('dotnet')).each([
  { npgsql: 8, framework: 'net8.0' },
  { npgsql: 10, framework: 'net10.0' },
])('Npgsql $npgsql on $framework', (versions) => {
  testChecks(['ObjectChecks'], () => (generated ??= generateStore()), {
    ...versions,
    properties: { ImplicitUsings: 'disable', GenerateDocumentationFile: true },
  });
});
