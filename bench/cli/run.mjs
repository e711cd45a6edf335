// Whole-process time and peak memory, beside bare Node and drizzle-kit. Run it with `npm run bench`.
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
} from './projects.mjs';

const rounds = 21;
const slowRounds = 5;
const scratch = mkdtempSync(join(tmpdir(), 'lazy-elephant-bench-'));
// Extra certificates add to every start of Node, which would flatter the ratios.
const { NODE_EXTRA_CA_CERTS: _, ...env } = process.env;

function timeOnce({ name, cwd, args, says = '' }, nodeOptions = []) {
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
function peakMegabytes(subject) {
  const [probe, result] = [join(scratch, 'probe.cjs'), join(scratch, 'peak')];
  writeFileSync(
    probe,
    `process.on('exit', () => require('fs').writeFileSync(${JSON.stringify(result)}, String(process.resourceUsage().maxRSS)));`,
  );
  timeOnce(subject, ['--require', probe]);
  return (Number(readFileSync(result, 'utf8')) * 1024) / 1e6;
}

function subjects() {
  let made = 0;
  const folder = () => join(scratch, String(made++));
  const ours = (command, cwd, name) => ({ name: `\`${command}\`, ${name}`, cwd, args: [bundle, command] });
  const list = [{ name: '`node -e 0`', cwd: scratch, args: ['-e', '0'] }];
  for (const tables of [10, 100, 1000, 10_000]) {
    const name = `${tables.toLocaleString('en')} tables`;
    console.error(`Preparing ${name}...`);
    const project = elephantProject(folder(), tables);
    const runs = tables > 1000 ? slowRounds : rounds;
    const peer = {
      name: `drizzle-kit, ${name}`,
      cwd: drizzleProject(folder(), tables),
      args: drizzleArguments,
      says: 'No schema changes',
      runs: tables > 1000 ? 1 : slowRounds,
    };
    list.push({ ...ours('check', project, name), runs, peer }, { ...ours('hook', project, name), runs }, peer);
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
  const measured = subjects().map((subject) => Object.assign(subject, { peak: peakMegabytes(subject), times: [] }));
  // Interleaved, so that a busy moment of the machine falls on all alike.
  for (let round = 0; round < rounds; round++) {
    console.error(`Round ${round + 1} of ${rounds}...`);
    for (const subject of measured) {
      if (round % Math.ceil(rounds / (subject.runs ?? rounds)) === 0) subject.times.push(timeOnce(subject));
    }
  }
  const median = ({ times }) => times.toSorted((a, b) => a - b)[times.length >> 1];
  const whole = (number) => Math.round(number).toLocaleString('en');
  console.log(
    `Node ${process.versions.node}, ${cpus().length} x ${cpus()[0].model}, load ${loadavg()[0].toFixed(1)}\n`,
  );
  console.log('| Run | Median time | Times bare Node | Faster than drizzle-kit | Peak memory |');
  console.log('| --- | ---: | ---: | ---: | ---: |');
  for (const subject of measured) {
    const time = median(subject);
    const lead = subject.peer ? `${(median(subject.peer) / time).toFixed(1)}x` : '';
    const cells = [
      subject.name,
      `${whole(time)} ms`,
      (time / median(measured[0])).toFixed(1),
      lead,
      `${whole(subject.peak)} MB`,
    ];
    console.log(`| ${cells.join(' | ')} |`);
  }
} finally {
  rmSync(scratch, { recursive: true, force: true });
}
