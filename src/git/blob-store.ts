import { largestFile, type TreeFile } from '../project/file-tree';
import { type Git, lines } from './git';

/** File contents by object id, each read once however many trees hold it. Reading runs no filter. */
export class BlobStore {
  private readonly blobs = new Map<string, TreeFile>();

  /** `download` makes sure that the blobs are on this machine. */
  constructor(
    private readonly git: Git,
    private readonly download?: (ids: readonly string[]) => Promise<void>,
  ) {}

  /** Holds at least those of `wanted` that git has. */
  async read(wanted: readonly string[]): Promise<ReadonlyMap<string, TreeFile>> {
    const ids = [...new Set(wanted)].filter((id) => !this.blobs.has(id));
    if (ids.length === 0) return this.blobs;
    await this.download?.(ids);
    const readable: string[] = [];
    for (const line of (await this.git.text(['cat-file', '--buffer', '--batch-check'], lines(ids))).split('\n')) {
      const [id = '', type, size] = line.split(' ');
      if (Number(size) > largestFile) this.blobs.set(id, { kind: 'too large' });
      else if (type === 'blob') readable.push(id);
    }
    if (readable.length === 0) return this.blobs;
    const output = await this.git.bytes(['cat-file', '--buffer', '--batch=%(objectsize)'], lines(readable));
    let at = 0;
    for (const id of readable) {
      const start = output.indexOf('\n', at) + 1;
      const end = start + Number(output.toString('latin1', at, start));
      this.blobs.set(id, { kind: 'file', bytes: output.subarray(start, end) });
      at = end + 1;
    }
    return this.blobs;
  }
}
