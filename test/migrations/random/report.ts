// The totals and failures of a run. With a path they outlast it, so that a run which is stopped can go on.
import { existsSync, readFileSync, renameSync, writeFileSync } from 'node:fs';

export class Report {
  /** The seeds that have been run, as ranges. */
  done = [];
  totals = {};
  /** The message by seed. */
  failures = {};

  constructor(private readonly path) {
    if (path && existsSync(path)) Object.assign(this, JSON.parse(readFileSync(path, 'utf8')));
  }

  count = (name, amount = 1) => {
    this.totals[name] = (this.totals[name] ?? 0) + amount;
  };

  has(seed) {
    return this.done.some(([from, to]) => from <= seed && seed <= to);
  }

  finish(seed, failure) {
    const range = this.done.find(([, to]) => to === seed - 1);
    if (range) range[1] = seed;
    else this.done.push([seed, seed]);
    this.count('sequences');
    if (!failure) return;
    this.count('sequences that failed');
    this.failures[seed] = failure.message;
  }

  save() {
    if (!this.path) return;
    const { done, totals, failures } = this;
    writeFileSync(`${this.path}.new`, JSON.stringify({ done, totals, failures }, null, 2));
    renameSync(`${this.path}.new`, this.path);
  }

  toString() {
    const names = Object.keys(this.totals).sort();
    return names.map((name) => `${String(this.totals[name]).padStart(8)} ${name}`).join('\n');
  }
}
