import { realpathSync, statSync } from 'node:fs';
import { resolve } from 'node:path';
import { parseArgs } from 'node:util';
import { closest, Refusal } from '../syntax/diagnostic';
import type { Invocation } from './command';
import { type CommandSpec, commands } from './command-table';

export type CommandLine =
  | { readonly kind: 'version' | 'nothing' }
  | { readonly kind: 'help'; readonly name?: string; readonly command?: CommandSpec }
  | { readonly kind: 'run'; readonly command: CommandSpec; readonly invocation: Invocation };

/** A misplaced connection string may hold a password, so only a plain word or path is repeated. */
function quoted(argument: string): string {
  return /^[\w./-]{1,80}$/.test(argument) ? ` \`${argument}\`` : '';
}

function usageError(message: string, word: string, candidates: Iterable<string>, help: string): Refusal {
  const match = closest(word, candidates);
  return new Refusal(undefined, message, match ? `Did you mean \`${match.word}\`?` : `See \`${help}\`.`);
}

function startFolder(steps: readonly string[]): string {
  const folder = resolve(...steps);
  try {
    if (statSync(folder).isDirectory()) return realpathSync.native(folder);
  } catch {
    // Reported below, as for a file.
  }
  throw new Refusal(undefined, `There is no folder \`${steps.at(-1) ?? folder}\`.`, 'Give `-C` a folder that exists.');
}

/** Reads the words as they stand, so that it also serves a command line that cannot be parsed. */
export function asksForJson(args: readonly string[]): boolean {
  const words = args.flatMap((word) => (word.startsWith('--format=') ? word.split('=') : word));
  return words.includes('--format') && words[words.lastIndexOf('--format') + 1] === 'json';
}

export function parseCommandLine(args: string[]): CommandLine {
  const valued = [...commands.values()].flatMap(({ options }) =>
    Object.keys(options).filter((name) => options[name]?.value),
  );
  // Not strict, because its own messages speak of Node's parser; the checks below name the remedy.
  const { tokens, positionals: words } = parseArgs({
    args,
    strict: false,
    tokens: true,
    options: {
      ...Object.fromEntries(valued.map((name) => [name, { type: 'string' } as const])),
      C: { type: 'string', short: 'C' },
      help: { type: 'boolean', short: 'h' },
      version: { type: 'boolean', short: 'v' },
    },
  });
  const given = tokens.filter((token) => token.kind === 'option');
  const flag = (name: string): boolean => given.some((token) => token.name === name);
  const options = (name: string): string[] =>
    given.flatMap((token) => (token.name === name ? (token.value ?? []) : []));
  const [name, ...positionals] = words[0] === 'help' ? words.slice(1) : words;
  const command = commands.get(name ?? '');
  if (flag('version')) return { kind: 'version' };
  if (name !== undefined && !command)
    throw usageError(`Unknown command${quoted(name)}.`, name, commands.keys(), 'lazy-elephant --help');
  if (flag('help') || words[0] === 'help') return { kind: 'help', name, command };

  const help = `lazy-elephant ${name ? `${name} ` : ''}--help`;
  const allowed = new Map(Object.entries({ ...command?.options, C: { value: 'dir' } }));
  for (const { name: option, rawName, value, inlineValue } of given) {
    const spec = allowed.get(option);
    const spelled = [...allowed.keys(), 'help', 'version']
      .filter((known) => known !== 'C')
      .map((known) => `--${known}`);
    if (!spec) throw usageError(`Unknown option${quoted(rawName)}.`, rawName, spelled, help);
    const lacksValue = value === undefined || (!inlineValue && value.startsWith('--'));
    if (spec.value ? lacksValue : value !== undefined) {
      throw new Refusal(undefined, `\`${rawName}\` ${spec.value ? 'needs a' : 'takes no'} value.`, `See \`${help}\`.`);
    }
  }
  if (!command) return { kind: 'nothing' };
  const extra = positionals[command.positionals?.most ?? 0];
  if (extra !== undefined) {
    throw new Refusal(
      undefined,
      `Unexpected argument${quoted(extra)}.`,
      `\`-C <dir>\` runs in another folder; see \`${help}\`.`,
    );
  }
  const invocation: Invocation = {
    directory: startFolder(options('C')),
    positionals,
    flag,
    options,
    option: (option) => options(option).at(-1),
  };
  return { kind: 'run', command, invocation };
}
