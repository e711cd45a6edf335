import {
  configFileName,
  type FileTree,
  isLandmark,
  largestFile,
  schemaFileName,
  type TreeFile,
  templateExtension,
} from '../project/file-tree';
import { Refusal } from '../syntax/diagnostic';
import { type Git, records } from './git';
import { type Entry, Listing } from './listing';

const linkMode = '120000';
const submoduleMode = '160000';
const emptyBlobIds = [
  'e69de29bb2d1d6434b8b29ae775ad8c2e48c5391',
  '473a0f4c3be8a93681a267e3b1e9a7dcda1185436fe141f7749120a303721813',
];

/** Makes sure that these blobs are on this machine. */
export type BlobFetcher = (ids: readonly string[]) => Promise<void>;

/** Files as git stores them. Reading runs no filter, and so nothing that a repository configures. */
export class StoredTree implements FileTree {
  private readonly blobs = new Map<string, TreeFile>();

  constructor(
    private readonly git: Git,
    readonly listing: Listing,
    private readonly fetchBlobs?: BlobFetcher,
  ) {}

  async findLandmarks(): Promise<readonly string[]> {
    const entries = [templateExtension, configFileName, schemaFileName].flatMap((end) => this.listing.endingWith(end));
    return this.pathsOf(entries.filter((entry) => isLandmark(entry.path)));
  }

  listFolders(folders: readonly string[]): Promise<readonly string[]> {
    return this.pathsOf(folders.flatMap((folder) => this.listing.childrenOf(folder)));
  }

  async read(paths: readonly string[]): Promise<ReadonlyMap<string, TreeFile>> {
    const files = new Map<string, TreeFile>();
    const found: Entry[] = [];
    for (const path of paths) {
      const entry = this.listing.find(path);
      if (entry?.inConflict) {
        throw new Refusal(path, 'This file has an unresolved merge conflict.', 'Resolve it, and stage the file.');
      }
      const obstacle = entry ? specialFile(entry) : this.obstacleTo(path);
      if (obstacle) files.set(path, obstacle);
      else if (entry) found.push(entry);
    }
    const entries = await this.withContent(found);
    await this.loadBlobs([...new Set(entries.map(({ id }) => id))].filter((id) => !this.blobs.has(id)));
    for (const { path, id } of entries) {
      const blob = this.blobs.get(id);
      if (!blob) throw new Refusal(path, 'Git does not have the content of this file.', 'Fetch it, and try again.');
      files.set(path, blob);
    }
    return files;
  }

  protected async withContent(entries: readonly Entry[]): Promise<readonly Entry[]> {
    return entries;
  }

  private async pathsOf(entries: readonly Entry[]): Promise<string[]> {
    const files = await this.withContent(entries.filter(({ mode }) => mode !== submoduleMode));
    return [...new Set(files.map(({ path }) => path))];
  }

  private obstacleTo(path: string): TreeFile | undefined {
    if (this.listing.hasFolder(path)) return { kind: 'folder' };
    for (let slash = path.lastIndexOf('/'); slash > 0; slash = path.lastIndexOf('/', slash - 1)) {
      const entry = this.listing.find(path.slice(0, slash));
      if (entry) return specialFile(entry) ?? { kind: 'not a folder', at: entry.path };
    }
    return undefined;
  }

  private async loadBlobs(ids: readonly string[]): Promise<void> {
    if (ids.length === 0) return;
    await this.fetchBlobs?.(ids);
    const readable: string[] = [];
    for (const line of (await this.git.text(['cat-file', '--buffer', '--batch-check'], lines(ids))).split('\n')) {
      const [id = '', type, size] = line.split(' ');
      if (Number(size) > largestFile) this.blobs.set(id, { kind: 'too large' });
      else if (type === 'blob') readable.push(id);
    }
    if (readable.length === 0) return;
    const output = await this.git.bytes(['cat-file', '--buffer', '--batch=%(objectsize)'], lines(readable));
    let at = 0;
    for (const id of readable) {
      const start = output.indexOf('\n', at) + 1;
      const end = start + Number(output.toString('latin1', at, start));
      this.blobs.set(id, { kind: 'file', bytes: output.subarray(start, end) });
      at = end + 1;
    }
  }
}

/** `git add --intent-to-add` puts an empty file in the index that no commit will hold. */
class IndexTree extends StoredTree {
  private intended?: Promise<ReadonlySet<string>>;

  constructor(
    private readonly repository: Git,
    listing: Listing,
  ) {
    super(repository, listing);
  }

  protected override async withContent(entries: readonly Entry[]): Promise<readonly Entry[]> {
    if (!entries.some(({ id }) => emptyBlobIds.includes(id))) return entries;
    this.intended ??= this.repository
      .bytes(['diff-files', '-z', '--name-only', '--diff-filter=A', '--ita-invisible-in-index'])
      .then((output) => new Set(records(output)));
    const intended = await this.intended;
    return entries.filter(({ path }) => !intended.has(path));
  }
}

function specialFile({ mode, path }: Entry): TreeFile | undefined {
  if (mode === linkMode) return { kind: 'link', at: path };
  return mode === submoduleMode ? { kind: 'submodule', at: path } : undefined;
}

export function lines(values: readonly string[]): string {
  return `${values.join('\n')}\n`;
}

/** What a commit would hold now. In a hook, GIT_INDEX_FILE says which index that is. */
export async function indexTree(git: Git): Promise<StoredTree> {
  const buffered = git.withEnvironment({ GIT_FLUSH: '0' });
  return new IndexTree(git, new Listing(await buffered.bytes(['ls-files', '-z', '--stage'])));
}

export async function commitTree(git: Git, commit: string, fetchBlobs?: BlobFetcher): Promise<StoredTree> {
  return new StoredTree(git, new Listing(await git.bytes(['ls-tree', '-r', '-z', '--full-tree', commit])), fetchBlobs);
}
