// The cache of clean results and of the engine's answers: one file for each fingerprint, in a folder that any number of runs may share.
import { createHash } from 'node:crypto';
import { lstatSync, mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Cache } from '../plan/plan-types';

export const mostEntries = 1000;
/** Most are tiny. The engine's answers take about 2 kB for each query. */
const largestEntry = 16 * 1024 * 1024;

function sha256(...parts: readonly string[]): string {
  return createHash('sha256').update(parts.join('\0')).digest('hex');
}

/**
 * An entry starts with a checksum of its name and text, so one that is damaged, half written or under another name
 * counts as absent, and no lock is needed. No failure here is an error: it only costs time.
 */
export class FolderCache implements Cache {
  /** `build` tells this build of the tool from every other, whose entries it must not see. */
  constructor(
    private readonly folder: string,
    private readonly build: string,
  ) {}

  get(fingerprint: string): string | undefined {
    const name = sha256(this.build, fingerprint);
    try {
      const path = join(this.folder, name);
      const stats = lstatSync(path);
      if (!stats.isFile() || stats.size > largestEntry) return undefined;
      const entry = readFileSync(path, 'utf8');
      const text = entry.slice(entry.indexOf('\n') + 1);
      return entry === `${sha256(name, text)}\n${text}` ? text : undefined;
    } catch {
      return undefined;
    }
  }

  set(fingerprint: string, text: string): void {
    const name = sha256(this.build, fingerprint);
    const entry = `${sha256(name, text)}\n${text}`;
    if (Buffer.byteLength(entry) > largestEntry) return;
    try {
      mkdirSync(this.folder, { recursive: true });
      this.makeRoom();
      this.remove(name);
      writeFileSync(join(this.folder, name), entry, { flag: 'wx' });
    } catch {
      // The folder is read-only or full, or another run has just written the same entry.
    }
  }

  /** Removes the oldest quarter when the folder is full, so that few runs pay for sorting it. */
  private makeRoom(): void {
    const names = readdirSync(this.folder).filter((name) => /^[\da-f]{64}$/.test(name));
    if (names.length < mostEntries) return;
    const entries = names.map((name) => ({
      name,
      time: lstatSync(join(this.folder, name), { throwIfNoEntry: false })?.mtimeMs ?? 0,
    }));
    for (const { name } of entries.sort((left, right) => right.time - left.time).slice(mostEntries * 0.75)) {
      this.remove(name);
    }
  }

  private remove(name: string): void {
    rmSync(join(this.folder, name), { force: true, recursive: true });
  }
}
