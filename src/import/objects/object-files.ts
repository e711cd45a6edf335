// Lays objects out as files: one for each view, routine or type, and one for all that is attached to a table.
import { inNeedsOrder } from '../../catalog/needs-order';
import type { DatabaseObject, ObjectKind } from '../../schema/database-objects';
import { snakeCase } from '../../schema/names/casing';
import type { Source } from '../../syntax/source';
import { NamePool, portableFileName, wordFor } from '../declarations/template-names';
import type { Inventory } from '../selection/inventory';
import { sqlForFile } from './object-sql';

export interface ObjectFile extends Source {
  /** In the order of the text. */
  readonly statements: readonly { readonly start: number; readonly object: DatabaseObject }[];
}

/** Where new files of objects, or of stubs, go. */
export interface SqlDestination {
  readonly folder: string;
  /** The paths of all that the folder holds. */
  readonly taken: readonly string[];
}

const subfolders: Partial<Record<ObjectKind, string>> = {
  schema: 'schemas',
  extension: 'extensions',
  table: 'tables',
  view: 'views',
  'materialized view': 'views',
  function: 'functions',
  procedure: 'functions',
  aggregate: 'functions',
  enum: 'types',
  domain: 'types',
  type: 'types',
  sequence: 'sequences',
};

/** A name with few letters may take far more bytes than a disk allows. */
function fileWord(name: string, fallback: string): string {
  return snakeCase(wordFor(name, fallback)).slice(0, 63);
}

function preferredPath({ kind, schema, name }: DatabaseObject, defaultSchema: string): string {
  const isQualified = schema !== '' && schema !== defaultSchema && kind !== 'schema' && kind !== 'extension';
  const fileName = (isQualified ? `${fileWord(schema, 'schema')}.` : '') + fileWord(name, fileWord(kind, ''));
  return `${subfolders[kind] ?? 'other'}/${portableFileName(fileName)}`;
}

function layOut(path: string, objects: readonly DatabaseObject[]): ObjectFile {
  const statements: ObjectFile['statements'][number][] = [];
  let text = '';
  let previous: { readonly kind: string; readonly sql: string } | undefined;
  for (const object of inNeedsOrder(objects)) {
    const sql = sqlForFile(object).replace(/\r\n?/g, '\n');
    if (previous && (previous.kind !== object.kind || `${previous.sql}${sql}`.includes('\n'))) text += '\n';
    statements.push({ start: text.length, object });
    text += `${sql};\n`;
    previous = { kind: object.kind, sql };
  }
  return { path, text, statements };
}

/** No two names differ only in case, and none is that of a file that is there. Overloads share a file. */
export function objectFiles(
  objects: readonly DatabaseObject[],
  inventory: Inventory,
  { folder, taken }: SqlDestination,
  defaultSchema: string,
): ObjectFile[] {
  const groups = new Map<string, { readonly path: string; readonly objects: DatabaseObject[] }>();
  const paths = new NamePool();
  paths.reserve(taken.map((path) => path.toLowerCase()));
  for (const object of objects) {
    const root = inventory.rootOf(object);
    const home = [subfolders[root.kind], root.schema, root.name].join('\0');
    const preferred = (folder ? `${folder}/` : '') + preferredPath(root, defaultSchema);
    const group = groups.get(home) ?? {
      path: `${paths.take([preferred], (path) => [`${path}.sql`.toLowerCase()])}.sql`,
      objects: [],
    };
    groups.set(home, group);
    group.objects.push(object);
  }
  return [...groups.values()].map((group) => layOut(group.path, group.objects));
}
