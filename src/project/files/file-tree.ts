export const configFileName = 'lazy-elephant.json';
export const templateExtension = '.elephant';
export const sqlExtension = '.sql';
/** It records where its project's output went, so output that the configuration has moved away from is found. */
export const schemaFileName = 'schema.sql';

/** No larger file is read. */
export const largestFile = 64 * 1024 * 1024;

export type PathTest = (path: string) => boolean;

export type TreeFile =
  | { readonly kind: 'file'; readonly bytes: Uint8Array }
  /** `at` is the path itself or one of its folders: a symbolic link, a submodule, or a file where a folder belongs. */
  | { readonly kind: 'link' | 'submodule' | 'not a folder'; readonly at: string }
  /** On a disk that ignores case: the path leads through `wanted`, but that folder is there as `at`. */
  | { readonly kind: 'other spelling'; readonly at: string; readonly wanted: string }
  | { readonly kind: 'folder' | 'too large' };

/**
 * The files of a work tree, of git's index or of a commit. Paths start at the repository root and use `/`; the root
 * is ''. Each method takes a whole batch, so that planning makes a fixed number of git calls.
 */
export interface FileTree {
  /** Every file or link for which `isProjectFile` holds, anywhere, unless git ignores it. */
  findProjectFiles(): Promise<readonly string[]>;
  /** Likewise every `.sql` file that is wanted. It takes no further call of git. */
  findSqlFiles(isWanted: PathTest): Promise<readonly string[]>;
  /** The files and links directly in these folders, also those that git ignores. */
  listFolders(folders: readonly string[]): Promise<readonly string[]>;
  /** Follows no link. A path with nothing at it, and nothing in its way, is left out. */
  read(paths: readonly string[]): Promise<ReadonlyMap<string, TreeFile>>;
  /** A shortcut past `read`, for a file in a listed folder: true only if it is a regular file with exactly this text. */
  holds?(path: string, text: string): boolean;
  /** Another, for a small regular file in a listed folder: its bytes, which last only until the next call. */
  peek?(path: string): Uint8Array | undefined;
  /** For each path, a text that differs whenever `read` would give something else. Only where no file need be read. */
  identify?(paths: readonly string[]): Promise<readonly string[]>;
  /** The folders that are this one but for case, itself included. Asked only when files are missing from it. */
  spellingsOf?(folder: string): readonly string[];
}

/** The files by which projects are found: templates, configurations and each `schema.sql`. */
export function isProjectFile(path: string): boolean {
  const name = path.slice(path.lastIndexOf('/') + 1);
  return name.endsWith(templateExtension) || name === configFileName || name === schemaFileName;
}
