// From templates and queries to the text of every generated file.
import { emitCSharp } from '../../csharp/emit';
import { diagramFile } from '../../diagram/mermaid';
import { schemaSql } from '../../postgres/schema-file';
import { tableSql } from '../../postgres/table';
import type { QueryFile, View } from '../../queries/model';
import { buildSchema } from '../../schema/build';
import type { Schema, Table } from '../../schema/model';
import { hashedName } from '../../schema/names/object-names';
import { shown } from '../../schema/resolution';
import { managedPart, mistypedEntries } from '../../schema/unmanaged';
import { type Diagnostic, error, hasErrors } from '../../syntax/diagnostic';
import type { Source, Span } from '../../syntax/source';
import type { Config } from '../config/config';
import { schemaFileName } from '../files/file-tree';
import { joinPath, relativePath } from '../files/paths';
import { headerText } from './header';
import { type OutputKind, revisionOf } from './revisions';

export interface Output {
  readonly text: string;
  readonly declaration?: Span;
}

export interface Generation {
  /** Absent after an error. */
  readonly schema?: Schema;
  /** Absent without the `queries` key. */
  readonly queries?: readonly QueryFile[];
  readonly views?: readonly View[];
  /** Without those that `isInPlace`. */
  readonly outputs: ReadonlyMap<string, Output>;
  /** Of all generated files, by path. */
  readonly kinds: ReadonlyMap<string, OutputKind>;
  readonly diagnostics: readonly Diagnostic[];
}

export interface GenerationRequest {
  /** Headers name templates from here. */
  readonly directory: string;
  readonly config: Config;
  /** For the header of schema.sql. */
  readonly locations?: readonly string[];
  /** Text that is known to be there already is dropped at once, which keeps a clean check small and quick. */
  isInPlace?(path: string, text: string): boolean;
}

const mostDeclarations = 20_000;

/** Capitals are kept apart from small letters only where two tables would share a file on Windows or macOS. */
function tableFileNames(tables: readonly Table[]): string[] {
  const encode = (name: string, unsafe: RegExp): string =>
    name.replace(unsafe, (character) => `%${(character.codePointAt(0) ?? 0).toString(16).toUpperCase()}`);
  const fileName = ({ schema, name }: Table, unsafe: RegExp): string =>
    `${encode(schema, unsafe)}.${encode(name, unsafe)}.sql`;
  const names = tables.map((table) => fileName(table, /[^\p{L}\p{N}_-]/gu));
  const counts = new Map<string, number>();
  for (const name of names) counts.set(name.toLowerCase(), (counts.get(name.toLowerCase()) ?? 0) + 1);
  return tables.map((table, index) => {
    const name = names[index] ?? '';
    const distinct = counts.get(name.toLowerCase()) === 1 ? name : fileName(table, /[^a-z\d_-]/gu);
    return distinct.length > 130 ? `${hashedName(distinct, distinct)}.sql` : distinct;
  });
}

/** Git for Windows cannot check out `Con.cs` or `aux.log.sql`. */
function portable(name: string): string {
  return /^(con|prn|aux|nul|com\d|lpt\d)\./i.test(name) ? `_${name}` : name;
}

/** What the files are generated from. It is whole only when no diagnostic is an error. */
export interface Resolved {
  readonly schema: Schema;
  readonly hasTemplates: boolean;
  /** Absent for a project without the `queries` key. */
  readonly queries?: readonly QueryFile[];
  readonly views?: readonly View[];
  readonly diagnostics: readonly Diagnostic[];
}

export function resolveTemplates(sources: readonly Source[], { directory, config }: GenerationRequest): Resolved {
  const { schema, diagnostics } = buildSchema(sources, config);
  if (schema.tables.length + schema.enums.length > mostDeclarations) {
    const message = `This project has over ${mostDeclarations} tables and enums.`;
    diagnostics.push(error(directory || undefined, message, 'Split it into several projects.'));
  }
  // With migrations, their tables are looked through too.
  if (config.migrations === undefined) diagnostics.push(...mistypedEntries(schema));
  return { schema, hasTemplates: sources.length > 0, diagnostics };
}

/** For templates alone. */
export function generate(sources: readonly Source[], request: GenerationRequest): Generation {
  return generateFrom(resolveTemplates(sources, request), request);
}

export function generateFrom(
  { schema, hasTemplates, queries, views, diagnostics: earlier }: Resolved,
  { directory, config, locations, isInPlace }: GenerationRequest,
): Generation {
  const outputs = new Map<string, Output>();
  const kinds = new Map<string, OutputKind>();
  const diagnostics = [...earlier];
  if (hasErrors(diagnostics)) return { outputs, kinds, diagnostics };
  if (!hasTemplates && !queries?.length && !schema.objects) return { schema, outputs, kinds, diagnostics };

  const taken = new Set<string>();
  const add = (
    kind: OutputKind,
    path: string,
    body: string,
    declaration?: Span,
    recorded?: readonly string[],
  ): void => {
    const source = declaration && relativePath(directory, declaration.source.path);
    // Unlike `+`, a join copies the text, so the many pieces of a file do not outlive it.
    const text = [headerText(path, { revision: revisionOf(kind), source, locations: recorded }), body].join('');
    if (!isInPlace?.(path, text)) outputs.set(path, { text, declaration });
    kinds.set(path, kind);
    if (taken.has(path.toLowerCase())) {
      diagnostics.push(
        error(
          declaration ?? path,
          `Two generated files would both be ${shown(path)}.`,
          'Rename a class with `class [..]`, or separate the output folders.',
        ),
      );
    }
    taken.add(path.toLowerCase());
  };
  add('sql', joinPath(config.output.sql, schemaFileName), schemaSql(managedPart(schema), config), undefined, locations);
  const { tables } = managedPart(schema);
  const names = tableFileNames(tables);
  for (const [index, table] of tables.entries()) {
    add(
      'sql',
      joinPath(config.output.sql, `tables/${portable(names[index] ?? '')}`),
      tableSql(table, config),
      table.span,
    );
  }
  const csharp = emitCSharp(schema, config, queries, views);
  for (const diagnostic of csharp.diagnostics) diagnostics.push(diagnostic);
  for (const { folder, name, body, declaration } of hasErrors(diagnostics) ? [] : csharp.files) {
    add(
      folder === 'models' ? 'model' : 'repository',
      joinPath(config.output[folder], portable(name)),
      body(),
      declaration,
    );
  }
  if (config.diagram !== undefined) add('diagram', config.diagram, diagramFile(schema, config.diagram));
  return { schema: hasErrors(diagnostics) ? undefined : schema, queries, views, outputs, kinds, diagnostics };
}
