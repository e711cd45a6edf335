// Looks up paths in git's list of the index or of a commit.
export interface Entry {
  readonly path: string;
  readonly mode: string;
  readonly id: string;
  readonly inConflict: boolean;
}

const tab = 9;

/**
 * The output of `ls-files --stage -z` or `ls-tree -r -z`. Git sorts both by the bytes of the path, so this searches
 * the bytes and decodes only what is asked for: a repository may hold a hundred thousand other files.
 */
export class Listing {
  /** What `childrenOf` has decoded, since most of it is asked for next. */
  private readonly listed = new Map<string, Entry>();

  constructor(private readonly bytes: Buffer) {}

  find(path: string): Entry | undefined {
    const entry = this.listed.get(path) ?? this.entryAt(this.seek(path));
    return entry?.path === path ? entry : undefined;
  }

  hasFolder(path: string): boolean {
    return this.entryAt(this.seek(`${path}/`))?.path.startsWith(`${path}/`) ?? false;
  }

  /** The entries directly in a folder; the root is ''. */
  childrenOf(folder: string): Entry[] {
    const prefix = folder === '' ? '' : `${folder}/`;
    const children = this.firstEntries(prefix).filter(({ path }) => !path.includes('/', prefix.length));
    for (const entry of children) if (!entry.inConflict) this.listed.set(entry.path, entry);
    return children;
  }

  /** The names of the folders directly in a folder. */
  foldersIn(folder: string): string[] {
    const prefix = folder === '' ? '' : `${folder}/`;
    return this.firstEntries(prefix).flatMap(({ path }) => {
      const slash = path.indexOf('/', prefix.length);
      return slash < 0 ? [] : path.slice(prefix.length, slash);
    });
  }

  endingWith(ending: string): Entry[] {
    const needle = Buffer.from(`${ending}\0`);
    const entries: Entry[] = [];
    for (let at = this.bytes.indexOf(needle); at >= 0; at = this.bytes.indexOf(needle, at + needle.length)) {
      const entry = this.entryAt(this.bytes.lastIndexOf(0, at) + 1);
      if (entry) entries.push(entry);
    }
    return entries;
  }

  /** The entries directly after `prefix`, and the first of each subfolder. */
  private firstEntries(prefix: string): Entry[] {
    const entries: Entry[] = [];
    let start = this.seek(prefix);
    for (let entry = this.entryAt(start); entry?.path.startsWith(prefix); entry = this.entryAt(start)) {
      entries.push(entry);
      const slash = entry.path.indexOf('/', prefix.length);
      const next = this.bytes.indexOf(0, start) + 1;
      // `0` follows `/`, so this skips a whole subfolder.
      start = slash < 0 ? next : Math.max(next, this.seek(`${entry.path.slice(0, slash)}0`));
    }
    return entries;
  }

  /** Where the first record starts whose path does not sort before `path`. */
  private seek(path: string): number {
    const wanted = Buffer.from(path);
    let low = 0;
    let high = this.bytes.length;
    while (low < high) {
      const middle = (low + high) >>> 1;
      const start = middle === 0 ? 0 : this.bytes.lastIndexOf(0, middle - 1) + 1;
      const end = this.bytes.indexOf(0, start);
      if (wanted.compare(this.bytes, this.bytes.indexOf(tab, start) + 1, end) > 0) low = end + 1;
      else high = start;
    }
    return low;
  }

  private entryAt(start: number): Entry | undefined {
    if (start >= this.bytes.length) return undefined;
    const record = this.bytes.toString('utf8', start, this.bytes.indexOf(0, start));
    const pathStart = record.indexOf('\t') + 1;
    const path = record.slice(pathStart);
    // The index gives `mode id stage`, and a tree `mode type id`.
    const [mode = '', second = '', third = ''] = record.slice(0, pathStart - 1).split(' ');
    const isIndex = third.length === 1;
    return { path, mode, id: isIndex ? second : third, inConflict: isIndex && third !== '0' };
  }
}
