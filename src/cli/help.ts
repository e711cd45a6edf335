import { type CommandSpec, commands } from './command-table';

type Row = readonly [string, string];

const sharedOptions: readonly Row[] = [
  ['-C <dir>', 'Run as if started in this folder'],
  ['-h, --help', 'Show help'],
];

function table(title: string, rows: readonly Row[]): string {
  const width = Math.max(...rows.map(([name]) => name.length));
  return `${title}:\n${rows.map(([name, text]) => `  ${name.padEnd(width)}  ${text}`).join('\n')}`;
}

export function generalHelp(): string {
  return [
    'Lazy Elephant turns .elephant templates and SQL queries into PostgreSQL, migrations and C#.',
    'Usage: lazy-elephant [-C <dir>] <command> [options]',
    table(
      'Commands',
      [...commands].map(([name, { summary }]) => [name, summary]),
    ),
    table('Options', [...sharedOptions, ['-v, --version', 'Show the version']]),
    'Exit codes: 0 fine, 1 stale, 2 bad input or usage.\n`lazy-elephant <command> --help` lists the options of a command.',
  ].join('\n\n');
}

export function commandHelp(name: string, { summary, positionals, options }: CommandSpec): string {
  const rows = Object.entries(options).map(
    ([option, { value, help }]): Row => [`--${option}${value ? ` <${value}>` : ''}`, help],
  );
  const usage = `Usage: lazy-elephant ${name} [options] ${positionals?.usage ?? ''}`.trimEnd();
  return [`${summary}.`, usage, table('Options', [...rows, ...sharedOptions])].join('\n\n');
}
