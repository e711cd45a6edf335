import { describe, expect, onTestFinished, test } from 'vitest';
import { createDatabase } from '../support/database';
import { compileCSharp, runCSharp } from '../support/dotnet';
import { isMissing } from '../support/tools';
import { generateBlog } from './blog';
import { fixture, generate } from './generated';

const service = fixture('templates/service.ele');
const shop = { 'Shop.cs': fixture('checks/Shop.cs') };
const inFolder = (files, folder) => Object.fromEntries(Object.entries(files).filter(([path]) => path.includes(folder)));

async function built(files, options) {
  const program = await compileCSharp(files, options);
  onTestFinished(() => program.remove());
  return program;
}

describe.skipIf(isMissing('dotnet'))('building', () => {
  test('models build without Npgsql and carry their docs, and repositories build on them from another assembly', async () => {
    const { files } = await generate(service, { namespace: 'Domain', repositoryNamespace: 'Storage', builders: false });
    expect(Object.keys(files).filter((path) => path.includes('Builder'))).toEqual([]);
    const models = await built(
      { ...inFolder(files, '/Models/'), ...shop },
      { npgsql: false, properties: { OutputType: 'Library', AssemblyName: 'Domain', GenerateDocumentationFile: true } },
    );
    expect(models.code, models.output).toBe(0);
    const docs = models.folder.read('bin/Domain.xml');
    expect(docs).toContain('A person who can sign in. &lt;b&gt;Not&lt;/b&gt; bold &amp; not "quoted".');
    expect(docs).toMatch(/P:Domain.User.Email">\s*<summary>Unique, such as &lt;ada@example.com&gt;.<\/summary>/);

    // Only the three lines that pass a plain string may fail.
    const storage = await built({
      ...inFolder(files, '/Repositories/'),
      'Directory.Build.props': `<Project><ItemGroup><Reference Include="${models.folder.path('bin/Domain.dll')}" /></ItemGroup></Project>`,
      'Program.cs': `var (users, name) = (new Storage.UserRepository(""), args[0]);
await users.Where("status = '" + name + "'");
await users.Where($"age > {1} AND " + name);
await users.Where(name);
await users.Where($"status = {name}");`,
    });
    const faults = new Set(storage.output.match(/[\w.]+\.cs\(\d+(?=,\d+\): error)|CS\d{4}/g));
    expect([...faults].sort()).toEqual(['CS1503', 'Program.cs(2', 'Program.cs(3', 'Program.cs(4']);
  });

  test('nothing raises a trimming or AOT warning, and JSON works from source-generated options alone', async () => {
    const { files, sql } = await generate(service, { namespace: 'Service' });
    const blog = await generateBlog();
    const database = await createDatabase();
    await database.run(sql + blog.sql);
    await database.close();
    const output = await runCSharp(
      { ...files, ...blog.files, ...shop, 'Program.cs': fixture('checks/Aot.cs') },
      [database.npgsql],
      {
        properties: { IsAotCompatible: true, RunAnalyzers: true, JsonSerializerIsReflectionEnabledByDefault: false },
      },
    );
    expect(output.trim().split(/\r?\n/)).toEqual([
      expect.stringContaining('Set JsonColumns.Options'),
      'Settings { Theme = dark, Size = 2 } Unsure 3',
      '1',
      'Ada@x 1 Live Odd',
    ]);
  });
});
