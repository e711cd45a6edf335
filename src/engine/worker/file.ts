// A file in memory. It is kept in pages of PostgreSQL's size, so that growing copies nothing and zeroes take no room.

export const pageSize = 8192;

/** Told of the bytes that files take and give back. It throws when they are too many. */
export type Charge = (bytes: number) => void;

let filesMade = 0;

export class File {
  /** PostgreSQL tells libraries apart by it. */
  readonly inode = ++filesMade;
  /** What is written is forgotten. For the log and the WAL, which nothing reads. */
  discards = false;
  private pages = new Map<number, Uint8Array>();

  constructor(
    private readonly charge: Charge,
    public size = 0,
    /** Gives the first content, when the file is first used. */
    private load?: () => Uint8Array,
  ) {}

  read(target: Uint8Array, position: number): number {
    this.loadPages();
    const length = Math.max(0, Math.min(target.length, this.size - position));
    for (let done = 0; done < length; ) {
      const start = (position + done) % pageSize;
      const count = Math.min(pageSize - start, length - done);
      const page = this.pages.get(Math.floor((position + done) / pageSize));
      if (page) target.set(page.subarray(start, start + count), done);
      else target.fill(0, done, done + count);
      done += count;
    }
    return length;
  }

  write(source: Uint8Array, position: number): number {
    if (this.discards) return source.length;
    this.loadPages();
    for (let done = 0; done < source.length; ) {
      const start = (position + done) % pageSize;
      const count = Math.min(pageSize - start, source.length - done);
      this.pageAt(Math.floor((position + done) / pageSize)).set(source.subarray(done, done + count), start);
      done += count;
    }
    this.size = Math.max(this.size, position + source.length);
    return source.length;
  }

  resize(size: number): void {
    this.loadPages();
    if (size < this.size) {
      for (const [index, page] of this.pages) {
        if (index * pageSize < size) page.fill(0, size - index * pageSize);
        else if (this.pages.delete(index)) this.charge(-pageSize);
      }
    }
    this.size = size;
  }

  private pageAt(index: number): Uint8Array {
    const known = this.pages.get(index);
    if (known?.length === pageSize) return known;
    if (!known) this.charge(pageSize);
    const page = new Uint8Array(pageSize);
    if (known) page.set(known);
    this.pages.set(index, page);
    return page;
  }

  /** The pages are views of the unpacked part, so the last may be short. */
  private loadPages(): void {
    if (!this.load) return;
    const bytes = this.load();
    this.load = undefined;
    for (let at = 0; at < bytes.length; at += pageSize)
      this.pages.set(at / pageSize, bytes.subarray(at, at + pageSize));
  }
}

/** /dev/urandom, which gives the same bytes in every run. */
export class RandomDevice extends File {
  private seed = 1;

  override read(target: Uint8Array): number {
    for (let at = 0; at < target.length; at++) {
      this.seed = Math.imul(this.seed, 1664525) + 1013904223;
      target[at] = this.seed >>> 24;
    }
    return target.length;
  }
}
