import { largestFile, type TreeFile } from '../../project/files/file-tree';
import { lfsHashIn } from '../../project/files/lfs-pointer';
import { type Git, lines } from '../git';

const readCommand = ['cat-file', '--buffer', '--batch'];

/** File contents by object id, each read once however many trees hold it. Reading runs no filter. */
export class BlobStore {
  private readonly blobs = new Map<string, TreeFile>();
  private lfsStore?: (hash: string) => TreeFile | undefined;

  /** `download` makes sure that the blobs are on this machine. `checkout` is the repository that has the LFS objects. */
  constructor(
    private readonly git: Git,
    private readonly download?: (ids: readonly string[]) => Promise<void>,
    private readonly checkout: Git = git,
  ) {}

  /** Holds at least those of `wanted` that git has. */
  async read(wanted: readonly string[]): Promise<ReadonlyMap<string, TreeFile>> {
    const ids = [...new Set(wanted)].filter((id) => !this.blobs.has(id));
    if (ids.length === 0) return this.blobs;
    await this.download?.(ids);
    // Nearly always the whole batch is within the limit for one file, which saves asking for sizes.
    const batch = await this.git.attempt(readCommand, lines(ids), largestFile);
    if (batch.succeeded) this.keep(batch.stdout);
    else await this.readBySize(ids);
    await this.followLfsPointers(ids);
    return this.blobs;
  }

  /** A pointer stays as it is where its content has not been downloaded. */
  private async followLfsPointers(ids: readonly string[]): Promise<void> {
    for (const id of ids) {
      const blob = this.blobs.get(id);
      const hash = blob?.kind === 'file' && lfsHashIn(blob.bytes);
      if (!hash) continue;
      this.lfsStore ??= await (await import('../lfs')).openLfsStore(this.checkout);
      this.blobs.set(id, this.lfsStore(hash) ?? blob);
    }
  }

  private async readBySize(ids: readonly string[]): Promise<void> {
    const readable: string[] = [];
    for (const line of (await this.git.text(['cat-file', '--buffer', '--batch-check'], lines(ids))).split('\n')) {
      const [id = '', , size] = line.split(' ');
      if (Number(size) > largestFile) this.blobs.set(id, { kind: 'too large' });
      else readable.push(id);
    }
    if (readable.length > 0) this.keep(await this.git.bytes(readCommand, lines(readable)));
  }

  /** Each object is `id type size`, its bytes and a line end; or just `id missing`. */
  private keep(output: Buffer): void {
    for (let at = 0; at < output.length; ) {
      const start = output.indexOf('\n', at) + 1;
      const [id = '', , size] = output.toString('latin1', at, start - 1).split(' ');
      const end = start + Number(size);
      if (size !== undefined) this.blobs.set(id, { kind: 'file', bytes: output.subarray(start, end) });
      at = size === undefined ? start : end + 1;
    }
  }
}
