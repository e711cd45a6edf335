import { expect, test } from 'vitest';
import { createDatabase } from '../support/database';
import { runCSharp } from '../support/dotnet';
import { isMissing } from '../support/tools';
import { fixture, generate } from './generated';

test.skipIf(isMissing('dotnet'))('the examples of docs/csharp.md compile and run', async () => {
  const blocks = [...fixture('../../docs/csharp.md').matchAll(/^```(\w*)\n(.*?)^```/gms)];
  const inLanguage = (wanted) => blocks.filter(([, language]) => language === wanted).map(([, , code]) => code);
  const [[template], [objects, queries], examples] = ['', 'sql', 'csharp'].map(inLanguage);
  const isClass = (code) => code.startsWith('public');
  // The AOT line needs a `json<T>`, and has a test of its own.
  const statements = examples.filter((code) => !isClass(code) && !code.includes('JsonColumns'));
  const { files, sql } = await generate(template, undefined, { objects, queries });
  const database = await createDatabase();
  await database.run(sql);
  await database.close();
  const program = `using LazyElephant;
await using var dataSource = Npgsql.NpgsqlDataSource.Create(args[0]);
await using var conn = await dataSource.OpenConnectionAsync();
var users = new UserRepository(dataSource);
${statements.map((code) => `{\n${code}}`).join('\n')}
Console.Write((await users.Newest(5)).Single().Email);`;
  const own = `using Npgsql;\nnamespace LazyElephant;\n${examples.filter(isClass).join('')}`;
  expect(await runCSharp({ ...files, 'Program.cs': program, 'Own.cs': own }, [database.npgsql])).toBe('bo@example.com');
});
