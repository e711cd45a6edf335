import { getInput } from '@actions/core';
import type { Person } from '../../git/fast-import';
import { closest, Refusal } from '../../syntax/diagnostic';

const modes = ['check', 'warn', 'fix'] as const;
export type Mode = (typeof modes)[number];

export interface Inputs {
  readonly mode: Mode;
  readonly comment: boolean;
  readonly review: boolean;
  /** Empty when the workflow gives none. */
  readonly token: string;
  readonly workingDirectory: string;
  readonly commitMessage: string;
  readonly commitAuthor: Person;
  readonly signedCommits: boolean;
}

/** What action.yml says, for an input that a workflow sets to an expression that turns out empty. */
export const defaultInputs = {
  mode: 'check',
  comment: 'true',
  review: 'true',
  'working-directory': '.',
  'commit-message': 'Regenerate Lazy Elephant output',
  'commit-author': 'github-actions[bot] <41898282+github-actions[bot]@users.noreply.github.com>',
  'signed-commits': 'false',
} as const;
type InputName = keyof typeof defaultInputs;

export function readInputs(): Inputs {
  return {
    mode: choice('mode', modes),
    comment: isOn('comment'),
    review: isOn('review'),
    token: getInput('token'),
    workingDirectory: text('working-directory'),
    commitMessage: text('commit-message'),
    commitAuthor: person('commit-author'),
    signedCommits: isOn('signed-commits'),
  };
}

function text(name: InputName): string {
  return getInput(name) || defaultInputs[name];
}

function choice<Value extends string>(name: InputName, values: readonly Value[]): Value {
  const given = text(name);
  const value = values.find((candidate) => candidate === given.toLowerCase());
  if (value) return value;
  const match = closest(given, values);
  const hint = match ? `Did you mean \`${match.word}\`?` : `Use one of: ${values.join(', ')}.`;
  throw new Refusal(undefined, `The input \`${name}\` cannot be \`${given}\`.`, hint);
}

function isOn(name: InputName): boolean {
  return choice(name, ['true', 'false']) === 'true';
}

function person(input: InputName): Person {
  const [, name, email] = /^([^<>\n]+?) *<([^<>\s]+)>$/.exec(text(input)) ?? [];
  if (name && email) return { name, email };
  throw new Refusal(undefined, `The input \`${input}\` cannot be \`${text(input)}\`.`, 'Write it as `Name <email>`.');
}
