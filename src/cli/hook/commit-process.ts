// Finds the `git commit` that runs the hook among this process's ancestors. Only Linux shows them, in /proc.
import { readFileSync } from 'node:fs';
import { basename } from 'node:path';

export interface CommitProcess {
  /** It started no earlier than this, and less than two ticks later. In milliseconds, like `Date.now()`. */
  readonly startedAt: number;
  /** Nothing stands between it and this process but shells that have run no other program. */
  readonly isDirect: boolean;
}

/** The unit of the times in /proc, in milliseconds. File times lag behind the clock by no more than this. */
export const tick = 10;

function ticksSinceBoot(): number {
  return Math.round((Number.parseFloat(readFileSync('/proc/uptime', 'latin1')) * 1000) / tick);
}

/** Never too late. It watches the uptime tick over, or the answer could be a whole tick too early. */
function bootTime(): number {
  let before = Date.now();
  const ticks = ticksSinceBoot();
  const deadline = before + 2 * tick;
  for (let now = before; now < deadline && ticksSinceBoot() === ticks; now = Date.now()) before = now;
  return before - (ticks + 1) * tick;
}

export function findCommitProcess(): CommitProcess | undefined {
  if (process.platform !== 'linux') return undefined;
  try {
    let isDirect = true;
    for (let id = process.ppid; id > 0; ) {
      const stat = readFileSync(`/proc/${id}/stat`, 'latin1');
      // The name comes before these, and may hold spaces and brackets.
      const fields = stat
        .slice(stat.lastIndexOf(')') + 2)
        .split(' ')
        .map(Number);
      const [parent = 0, childPageFaults, start = 0] = [fields[1], fields[8], fields[19]];
      const [program = '', ...args] = readFileSync(`/proc/${id}/cmdline`, 'utf8').split('\0');
      const isCommit = basename(program) === 'git' && (args.includes('commit') || args.includes('merge'));
      if (isCommit) return { startedAt: bootTime() + start * tick, isDirect };
      isDirect &&= childPageFaults === 0 && /^(ba|da|z)?sh$/.test(basename(program));
      id = parent;
    }
  } catch {
    // A sandbox may hide other processes.
  }
  return undefined;
}
