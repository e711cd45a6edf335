import { describe, expect, test } from 'vitest';
import { emitCSharp } from '../../src/csharp/emit';
import { defaultConfig } from '../../src/project/config/config';
import { compile } from '../support/templates';
import { isMissing } from '../support/tools';
import { fixture, generate, testChecks } from './generated';
import { clashingProjects } from './query-names';

const names = fixture('templates/names.ele');
const wide = `sheet { id int pk ag\n${Array.from({ length: 1599 }, (_, at) => `c${at + 1} int`).join('\n')} }`;

/** Every capitalised word in our own output, so that a name that the emitter starts to use is tried at once. */
async function wordsOfTheOutput() {
  const { files } = await generate(fixture('templates/service.ele'));
  const code = Object.values(files)
    .join('')
    .replace(/\/\/.*|"(\\.|[^"\\\n])*"/g, '');
  const words = new Map(code.match(/(?<![\w.])[A-Z][a-z]\w*/g).map((word) => [word.toLowerCase(), word]));
  return [...words.values(), 'Words', 'Data', 'ParseWords', 'ToString', 'Equals', 'ReferenceEquals'].filter(
    (word, at, all) => all.indexOf(word) === at,
  );
}

/** Each word is a native enum, and the property of one table, which has a default of that enum. */
async function everyWordAsEnumAndColumn() {
  const words = await wordsOfTheOutput();
  const enums = words.map((word, at) => `enum e${at} native class [${word}] { A }`);
  const columns = words.map((word, at) => `${word} e${at}? df [A]`);
  return `${enums.join('\n')}
holder { theKey Guid pk, stamp DateTime type [TIMESTAMPTZ] df [2030-01-31], doc json<int[]>
${columns.join('\n')} }`;
}

async function projects() {
  const run = [
    await generate(names, { namespace: 'Names', interfaces: true }),
    await generate(wide, { namespace: 'Wide', indent: '\t' }),
  ];
  const compiledOnly = [
    await generate(names, { namespace: 'Apart.File', repositoryNamespace: 'Apart.System.Task', indent: '  ' }),
    await generate(await everyWordAsEnumAndColumn(), { namespace: 'Words.Data', repositoryNamespace: 'Words' }),
    ...(await clashingProjects()),
  ];
  return {
    files: Object.assign({}, ...[...run, ...compiledOnly].map(({ files }) => files)),
    sql: run.map(({ sql }) => sql).join(''),
  };
}

describe.skipIf(isMissing('dotnet'))('awkward names and sizes', () => {
  testChecks(['NameChecks', 'MemberChecks'], projects, { properties: { GenerateDocumentationFile: true } });
});

describe('names that cannot all be kept', () => {
  const said = (template, options) =>
    emitCSharp(compile(template).schema, { ...defaultConfig(''), ...options }).diagnostics.map(
      ({ severity, message }) => `${severity}: ${message}`,
    );

  test('a repository gives way to a class, with a warning that names both', () => {
    expect(said('user {}\nuser_repository {}')).toEqual([
      'warning: The C# type `UserRepository` is `public.user_repository` (schema.elephant:2:1), so `public.user` gets `UserRepository_`.',
    ]);
  });

  test('a class cannot be named like a namespace beside it', () => {
    expect(said('data {}', { namespace: 'Shop', repositoryNamespace: 'Shop.Data.Sql' })).toEqual([
      'error: `public.data` would be the C# type `Shop.Data`, which `repositoryNamespace` makes a namespace.',
    ]);
  });

  test('a column takes the name of the static shortcut, with a warning', () => {
    expect(said('job { insertAsync bool }')).toEqual([
      expect.stringContaining('warning: The name `InsertAsync` is taken'),
    ]);
    expect(said('job { insertAsync bool }', { builders: false })).toEqual([]);
  });

  test('no two files differ only in case', async () => {
    const { files } = await generate(`${names}\nx class [FILERepository] {}`);
    const paths = Object.keys(files).map((path) => path.split('/').at(-1).toLowerCase());
    expect(new Set(paths).size).toBe(paths.length);
  });

  test('a type is qualified only on a clash', async () => {
    const { files } = await generate(fixture('templates/service.ele'), {
      namespace: 'Shop.Models',
      repositoryNamespace: 'Shop.Data',
    });
    const perTable = Object.entries(files).filter(([path]) => !path.includes('Plumbing.'));
    expect(perTable.filter(([, text]) => text.includes('global::'))).toEqual([]);
    const guid = await generate('guid { id Guid }');
    expect(guid.files['LazyElephant/Models/Guid.cs']).toContain('public global::System.Guid Id');
  });
});
