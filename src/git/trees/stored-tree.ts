// The FileTree of git's index or of a commit.
import { createHash } from 'node:crypto';
import { Disk } from '../../project/disk/disk';
import {
  configFileName,
  type FileTree,
  isProjectFile,
  type PathTest,
  schemaFileName,
  sqlExtension,
  type TreeFile,
  templateExtension,
} from '../../project/files/file-tree';
import { spellingsIn } from '../../project/files/spelling';
import { Refusal } from '../../syntax/diagnostic';
import { type Git, records } from '../git';
import { BlobStore } from './blob-store';
import { type Entry, Listing } from './listing';

const linkMode = '120000';
const submoduleMode = '160000';
const emptyBlobIds = [
  'e69de29bb2d1d6434b8b29ae775ad8c2e48c5391',
  '473a0f4c3be8a93681a267e3b1e9a7dcda1185436fe141f7749120a303721813',
];

/** The files of a commit or of the index. */
export class StoredTree implements FileTree {
  constructor(
    readonly listing: Listing,
    private readonly blobs: BlobStore,
  ) {}

  async findProjectFiles(): Promise<readonly string[]> {
    const entries = [templateExtension, configFileName, schemaFileName].flatMap((end) => this.listing.endingWith(end));
    return this.pathsOf(entries.filter((entry) => isProjectFile(entry.path)));
  }

  findSqlFiles(isWanted: PathTest): Promise<readonly string[]> {
    return this.pathsOf(this.listing.endingWith(sqlExtension).filter(({ path }) => isWanted(path)));
  }

  listFolders(folders: readonly string[]): Promise<readonly string[]> {
    return this.pathsOf(folders.flatMap((folder) => this.listing.childrenOf(folder)));
  }

  spellingsOf(folder: string): readonly string[] {
    return spellingsIn(folder, (parent) => this.listing.foldersIn(parent));
  }

  async read(paths: readonly string[]): Promise<ReadonlyMap<string, TreeFile>> {
    const files = new Map<string, TreeFile>();
    const found: Entry[] = [];
    for (const path of paths) {
      const entry = this.listing.find(path);
      if (entry?.inConflict) {
        throw new Refusal(path, 'This file has an unresolved merge conflict.', 'Resolve it, and stage the file.');
      }
      const unreadable = entry ? specialFile(entry) : this.inTheWayOf(path);
      if (unreadable) files.set(path, unreadable);
      else if (entry) found.push(entry);
    }
    const entries = await this.withContent(found);
    const wanted: Entry[] = [];
    for (const entry of entries) {
      const copy = this.copyOf(entry);
      if (copy) files.set(entry.path, copy);
      else wanted.push(entry);
    }
    const blobs = await this.blobs.read(wanted.map(({ id }) => id));
    for (const { path, id } of wanted) {
      const blob = blobs.get(id);
      if (!blob) throw new Refusal(path, 'Git does not have the content of this file.', 'Fetch it, and try again.');
      files.set(path, blob);
    }
    return files;
  }

  /** Git's own ids, so that no file is read. */
  async identify(paths: readonly string[]): Promise<readonly string[]> {
    return paths.map((path) => {
      const entry = this.listing.find(path);
      return entry ? `${entry.mode} ${entry.id} ${entry.inConflict}` : JSON.stringify(this.inTheWayOf(path) ?? null);
    });
  }

  holds(path: string, text: string): boolean {
    const entry = this.listing.find(path);
    return entry !== undefined && !entry.inConflict && !specialFile(entry) && isContentOf(entry, text);
  }

  /** The entry's content, where it can be had without starting git. */
  protected copyOf(_entry: Entry): TreeFile | undefined {
    return undefined;
  }

  protected async withContent(entries: readonly Entry[]): Promise<readonly Entry[]> {
    return entries;
  }

  private async pathsOf(entries: readonly Entry[]): Promise<string[]> {
    const files = await this.withContent(entries.filter(({ mode }) => mode !== submoduleMode));
    return [...new Set(files.map(({ path }) => path))];
  }

  private inTheWayOf(path: string): TreeFile | undefined {
    if (this.listing.hasFolder(path)) return { kind: 'folder' };
    for (let slash = path.lastIndexOf('/'); slash > 0; slash = path.lastIndexOf('/', slash - 1)) {
      const entry = this.listing.find(path.slice(0, slash));
      if (entry) return specialFile(entry) ?? { kind: 'not a folder', at: entry.path };
    }
    return undefined;
  }
}

/** `git add --intent-to-add` puts an empty file in the index that no commit will hold. */
class IndexTree extends StoredTree {
  private intended?: Promise<ReadonlySet<string>>;
  private readonly disk: Disk;

  constructor(
    private readonly git: Git,
    listing: Listing,
  ) {
    super(listing, new BlobStore(git));
    this.disk = new Disk(git.folder);
  }

  /** Most files are on disk just as they are staged. */
  protected override copyOf(entry: Entry): TreeFile | undefined {
    try {
      const file = this.disk.read(entry.path);
      return file?.kind === 'file' && isContentOf(entry, file.bytes) ? file : undefined;
    } catch {
      return undefined;
    }
  }

  protected override async withContent(entries: readonly Entry[]): Promise<readonly Entry[]> {
    if (!entries.some(({ id }) => emptyBlobIds.includes(id))) return entries;
    this.intended ??= this.git
      .bytes(['diff-files', '-z', '--name-only', '--diff-filter=A', '--ita-invisible-in-index'])
      .then((output) => new Set(records(output)));
    const intended = await this.intended;
    return entries.filter(({ path }) => !intended.has(path));
  }
}

/** An object's id is the hash of its content, so git need not be asked. */
function isContentOf({ id }: Entry, content: string | Uint8Array): boolean {
  const hash = createHash(id.length === 40 ? 'sha1' : 'sha256');
  hash.update(`blob ${Buffer.byteLength(content)}\0`).update(content);
  return hash.digest('hex') === id;
}

function specialFile({ mode, path }: Entry): TreeFile | undefined {
  if (mode === linkMode) return { kind: 'link', at: path };
  return mode === submoduleMode ? { kind: 'submodule', at: path } : undefined;
}

/** What a commit would hold now. In a hook, GIT_INDEX_FILE says which index that is. */
export async function indexTree(git: Git): Promise<StoredTree> {
  const buffered = git.withEnvironment({ GIT_FLUSH: '0' });
  return new IndexTree(git, new Listing(await buffered.bytes(['ls-files', '-z', '--stage'])));
}

export async function commitTree(git: Git, commit: string, blobs = new BlobStore(git)): Promise<StoredTree> {
  return new StoredTree(new Listing(await git.bytes(['ls-tree', '-r', '-z', '--full-tree', commit])), blobs);
}
