// Builds releases that do not exist yet: today's source with more output revisions, and emitters changed to match.
import { appendFileSync } from 'node:fs';
import { join } from 'node:path';
import { rolldown } from 'rolldown';
import { carriedEngine, enginePayload, payloadDeclaration } from '../../scripts/engine/carry.mjs';
import { projectRoot } from '../support/workspace';

const revisions = [
  String.raw`{ changes: ['repository'], adds: /^Plumbing\.Text\.cs$|\.Extensions\.cs$/, removes: /^Plumbing\.PgText\.cs$/ }`,
  `{ changes: ['model', 'diagram'] }`,
];

/** New methods, other SQL and comments, a new file for each table, and a renamed one. */
function changeRepositories(files) {
  const changed = (text) =>
    text
      .replaceAll('<summary>', '<summary>Revised. ')
      .replaceAll('SELECT count(*)', 'SELECT count(1)')
      .replace(/^(\s+)public Task<long> Count\(/m, '$1public Task<bool> Any() => Task.FromResult(true);\n$&')
      .replace('#nullable enable', '#nullable enable annotations');
  return files.flatMap((file) => {
    if (file.folder !== 'repositories') return file;
    const revised = { ...file, name: file.name.replace('PgText', 'Text'), body: () => changed(file.body()) };
    const added = { ...revised, name: file.name.replace(/Repository\.cs$/, '.Extensions.cs') };
    return added.name === file.name ? revised : [revised, added];
  });
}

function changeModels(files) {
  const changed = (text) => text.replace(/^public (partial class|enum)/m, '[System.Serializable]\n$&');
  return files.map((file) => (file.folder === 'models' ? { ...file, body: () => changed(file.body()) } : file));
}

function replaced(code, text, replacement) {
  if (!code.includes(text)) throw new Error(`The source no longer has ${text}.`);
  return code.replace(text, () => replacement);
}

/** Writes the release that is `steps` output revisions ahead of today's, 1 or 2, into `folder`. Gives its path. */
export async function buildFutureRelease(folder, steps) {
  const emitters = [changeRepositories, changeModels].slice(0, steps);
  const patches = {
    'plan/revisions.ts': (code) =>
      replaced(
        code,
        'export const outputRevision',
        `laterRevisions.push(${revisions.slice(0, steps)});\nexport const outputRevision`,
      ),
    'csharp/emit.ts': (code) =>
      replaced(code, 'return { files,', `return { files: [${emitters}].reduce((all, change) => change(all), files),`),
    'diagram/notation.ts': (code) => (steps > 1 ? replaced(code, 'erDiagram', 'erDiagram ') : code),
  };
  const build = await rolldown({
    cwd: projectRoot,
    input: 'src/index.ts',
    platform: 'node',
    resolve: { mainFields: ['module', 'main'] },
    moduleTypes: { '.cs': 'text' },
    logLevel: 'silent',
    plugins: [
      carriedEngine,
      {
        name: 'future-release',
        transform: (code, id) => Object.entries(patches).find(([end]) => id.endsWith(end))?.[1](code),
      },
    ],
  });
  const dir = join(folder, String(steps));
  const intro = ({ isEntry }) => `const bundleHash = 'future ${steps}';${isEntry ? payloadDeclaration : ''}`;
  await build.write({ dir, format: 'cjs', intro });
  appendFileSync(join(dir, 'index.js'), `\n${enginePayload()}`);
  return join(dir, 'index.js');
}
