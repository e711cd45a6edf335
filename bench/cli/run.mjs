// Whole-process time and peak memory, beside bare Node and drizzle-kit. Run it with `npm run bench`;
// `npm run bench -- queries` measures only the projects that have queries.
import { spawnSync } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { cpus, loadavg, tmpdir } from 'node:os';
import { join } from 'node:path';
import {
  addedColumns,
  addOtherFiles,
  bundle,
  drizzleArguments,
  drizzleProject,
  elephantProject,
  projectWithHistory,
  projectWithQueries,
} from './projects.mjs';

const rounds = 21;
const slowRounds = 5;
const scratch = mkdtempSync(join(tmpdir(), 'lazy-elephant-bench-'));
// Extra certificates add to every start of Node, which would flatter the ratios.
const { NODE_EXTRA_CA_CERTS: _, ...env } = process.env;

function timeOnce({ name, cwd, args, says = '', isFirst, before }, nodeOptions = []) {
  before?.();
  // A first run fills the cache, so the repeated one that follows it finds its result.
  if (isFirst) rmSync(join(cwd, '.git/lazy-elephant'), { recursive: true, force: true });
  const start = performance.now();
  const { status, stdout, stderr } = spawnSync(process.execPath, [...nodeOptions, ...args], {
    cwd,
    env,
    encoding: 'utf8',
    maxBuffer: 2 ** 28,
  });
  const milliseconds = performance.now() - start;
  if (status !== 0 || !stdout.includes(says))
    throw new Error(`${name} did not run clean:\n${stdout.slice(-2000)}${stderr}`);
  return milliseconds;
}

/** In a run of its own, since the probe would add to the time. */
function peakMegabytes(command) {
  const [probe, result] = [join(scratch, 'probe.cjs'), join(scratch, 'peak')];
  writeFileSync(
    probe,
    `process.on('exit', () => require('fs').writeFileSync(${JSON.stringify(result)}, String(process.resourceUsage().maxRSS)));`,
  );
  timeOnce(command, ['--require', probe]);
  return (Number(readFileSync(result, 'utf8')) * 1024) / 1e6;
}

/** Each row has a `first` run, with an empty cache, and for our commands a `repeated` one. */
function rows() {
  let made = 0;
  const folder = () => join(scratch, String(made++));
  const ours = (command, cwd, label, runs = rounds) => {
    const repeated = { name: `\`${command}\`, ${label}`, cwd, args: [bundle, command], runs };
    return { first: { ...repeated, isFirst: true }, repeated };
  };
  const list = [{ first: { name: '`node -e 0`', cwd: scratch, args: ['-e', '0'], runs: rounds } }];
  for (const tables of [100, 1000]) {
    const label = `${tables.toLocaleString('en')} tables and as many queries`;
    console.error(`Preparing ${label}...`);
    const { folder: cwd, edit } = projectWithQueries(folder(), tables);
    const runs = tables > 100 ? slowRounds : rounds;
    const edited = ours('generate', cwd, `after one edit, ${label}`, runs);
    for (const command of Object.values(edited)) Object.assign(command, { before: edit, says: 'created' });
    list.push(edited, ours('check', cwd, label, runs));
  }
  if (process.argv.includes('queries')) return list;
  for (const tables of [10, 100, 1000, 10_000]) {
    const label = `${tables.toLocaleString('en')} tables`;
    console.error(`Preparing ${label}...`);
    const project = elephantProject(folder(), tables);
    const runs = tables > 1000 ? slowRounds : rounds;
    const drizzle = {
      name: `drizzle-kit, ${label}`,
      cwd: drizzleProject(folder(), tables),
      args: drizzleArguments,
      says: 'No schema changes',
      runs: tables > 1000 ? 1 : slowRounds,
    };
    list.push(ours('check', project, label, runs), ours('hook', project, label, runs), { first: drizzle });
  }
  console.error('Preparing the special cases...');
  return [
    ...list,
    ours('hook', addOtherFiles(elephantProject(folder(), 100), 100_000), '100 tables among 100,000 other files'),
    ours('check', elephantProject(folder(), 1000, { chain: true }), '1,000 tables in one chain of foreign keys'),
    ours(
      'check',
      elephantProject(folder(), 100, { extraLines: addedColumns(100, 1000) }),
      '100 tables and 1,000 more columns, in one migration',
    ),
    ours('check', projectWithHistory(folder(), 100, 1000), 'the same in 1,001 migrations'),
  ];
}

try {
  const table = rows();
  const commands = table.flatMap(({ first, repeated }) => (repeated ? [first, repeated] : [first]));
  for (const command of commands) Object.assign(command, { peak: peakMegabytes(command), times: [] });
  // Interleaved, so that a busy moment of the machine falls on all alike.
  for (let round = 0; round < rounds; round++) {
    console.error(`Round ${round + 1} of ${rounds}...`);
    for (const command of commands) {
      if (round % Math.ceil(rounds / command.runs) === 0) command.times.push(timeOnce(command));
    }
  }
  const median = ({ times }) => times.toSorted((a, b) => a - b)[times.length >> 1];
  const whole = (number) => Math.round(number).toLocaleString('en');
  const cellsOf = (command) =>
    command
      ? [
          `${whole(median(command))} ms`,
          (median(command) / median(commands[0])).toFixed(1),
          `${whole(command.peak)} MB`,
        ]
      : ['', '', ''];
  console.log(
    `Node ${process.versions.node}, ${cpus().length} x ${cpus()[0].model}, load ${loadavg()[0].toFixed(1)}\n`,
  );
  console.log('| Run | First run | Times bare Node | Peak memory | Repeated run | Times bare Node | Peak memory |');
  console.log('| --- | ---: | ---: | ---: | ---: | ---: | ---: |');
  for (const { first, repeated } of table) {
    console.log(`| ${[first.name, ...cellsOf(first), ...cellsOf(repeated)].join(' | ')} |`);
  }
} finally {
  rmSync(scratch, { recursive: true, force: true });
}
