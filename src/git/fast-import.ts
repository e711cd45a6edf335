import type { FileChange } from '../project/plan/plan-types';
import type { Git } from './git';

// `git fast-import` writes any number of objects in one call, with no index, work tree, filter or hook.

export interface Person {
  readonly name: string;
  readonly email: string;
}

export interface NewCommit {
  readonly parent: string;
  readonly author: Person;
  readonly message: string;
  readonly changes: readonly FileChange[];
}

/** Returns the id of the new commit. */
export function writeCommit(git: Git, { parent, author, message, changes }: NewCommit): Promise<string> {
  const files = changes.map(({ path, kind, after }) =>
    kind === 'orphaned' ? `D ${quoted(path)}\n` : `M 100644 inline ${quoted(path)}\n${data(after)}`,
  );
  const stream = [
    // A ref of its own, because fast-import moves a ref only forward.
    `commit refs/unpushed/${parent}/${Date.now()}\nmark :1\n`,
    `committer ${author.name} <${author.email}> now\n`,
    data(`${message}\n`),
    `from ${parent}\n`,
    ...files,
    '\nget-mark :1\n',
  ];
  return git.text(['fast-import', '--quiet', '--date-format=now'], stream.join(''));
}

/** Returns the id of each text's blob. */
export async function writeBlobs(git: Git, texts: readonly string[]): Promise<string[]> {
  if (texts.length === 0) return [];
  const stream = texts.map((text, index) => `blob\nmark :${index + 1}\n${data(text)}get-mark :${index + 1}\n`);
  return (await git.text(['fast-import', '--quiet'], stream.join(''))).split('\n');
}

function data(text: string): string {
  return `data ${Buffer.byteLength(text)}\n${text}\n`;
}

function quoted(path: string): string {
  return `"${path.replace(/["\\]/g, '\\$&').replaceAll('\n', '\\n')}"`;
}
