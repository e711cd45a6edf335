// Where `import` puts objects and stubs, and how the configuration comes to name those folders.
import { applyEdits, modify, type ParseError, parse } from 'jsonc-parser';
import type { Project } from '../discovery/find-projects';
import { selectFiles } from '../discovery/sources';
import type { Disk } from '../disk/disk';
import { isInside, joinPath } from '../files/paths';
import { chooseFolder } from './folder-names';
import { baseOf } from './template-folders';

export const sqlKeys = ['objects', 'stubs'] as const;
export type SqlKey = (typeof sqlKeys)[number];

/** Folders by key, from the configuration's own folder. */
export type SqlSettings = Partial<Record<SqlKey, string>>;

export interface SqlFolder {
  /** From the root. */
  readonly path: string;
  /** What the key must gain, unless it covers the folder already. */
  readonly setting?: string;
}

/** The first folder that the key covers with its subfolders, or else a free one beside the configuration. */
export async function folderForNewSql(disk: Disk, { directory, config }: Project, key: SqlKey): Promise<SqlFolder> {
  const patterns = config[key] ?? [];
  const bases = patterns.filter((pattern) => !pattern.startsWith('!')).map((pattern) => baseOf(pattern, '.sql'));
  for (const path of bases.filter((base) => isInside(base, directory))) {
    const { chosen } = await selectFiles([joinPath(path, 'views/view.sql')], patterns, directory);
    if (chosen.length > 0) return { path };
  }
  const { name } = chooseFolder(disk, directory, key);
  return { path: joinPath(directory, name), setting: name };
}

/** What `import` writes where there is no configuration, and `init` later completes. */
function startedConfig(settings: SqlSettings): string {
  return `${JSON.stringify(settings, undefined, 2)}\n`;
}

/** What steers an import, and so is set before it. */
const importKeys = ['defaultSchema', 'uuidFunction', 'unmanaged'];

/** The settings of a configuration that holds no more than `import` wrote or followed, and no comment. */
export function readStartedConfig(text: string): SqlSettings | undefined {
  const faults: ParseError[] = [];
  const written: Readonly<Record<string, unknown>> = parse(text, faults, { disallowComments: true }) ?? {};
  const folders = sqlKeys.filter((key) => typeof written[key] === 'string');
  const known: readonly string[] = [...folders, ...importKeys];
  const isOfImport = folders.length > 0 || written.unmanaged !== undefined;
  const isStarted = faults.length === 0 && isOfImport && Object.keys(written).every((key) => known.includes(key));
  return isStarted ? written : undefined;
}

/** Adds the folders to a configuration's text. Its comments and other settings stay. */
export function withSqlFolders(text: string | undefined, settings: SqlSettings): string {
  if (text === undefined) return startedConfig(settings);
  const [indent = '  '] = /^[ \t]+(?=")/m.exec(text) ?? [];
  const formattingOptions = { insertSpaces: !indent.includes('\t'), tabSize: indent.length };
  return Object.entries(settings).reduce((edited, [key, folder]) => {
    const old: string | string[] | undefined = parse(edited)?.[key];
    const edits = Array.isArray(old)
      ? modify(edited, [key, -1], folder, { formattingOptions })
      : modify(edited, [key], old === undefined ? folder : [old, folder], { formattingOptions });
    return applyEdits(edited, edits);
  }, text);
}
