// From a catalog to templates: tries again until they resolve without an error, to what the database holds.

import type { Catalog } from '../database/catalog/catalog';
import { type EnumType, keyOf, type Schema, type Table } from '../schema/model';
import { type Diagnostic, errorsAmong, Refusal } from '../syntax/diagnostic';
import type { Source } from '../syntax/source';
import { Attempt, type Omission, type Piece } from './attempt';
import type { TemplateFile } from './declarations/layout';
import { Scope } from './scope';
import type { ImportSettings } from './settings';
import { writeTemplates } from './write-templates';

/** The project that the templates will join. */
export interface Destination extends ImportSettings {
  /** What its own templates define. */
  readonly existing: Schema;
  pathOf(fileName: string): string;
  /** All that `generate` would find wrong, with these added to its own templates. No schema after an error. */
  build(sources: readonly Source[]): { readonly schema?: Schema; readonly diagnostics: readonly Diagnostic[] };
}

export interface ImportedTemplates {
  readonly sources: readonly Source[];
  readonly tables: number;
  readonly enums: number;
  readonly omissions: readonly Omission[];
}

interface Fault {
  readonly piece: Piece;
  readonly message: string;
}

function refusedPieces(files: ReadonlyMap<string, TemplateFile>, errors: readonly Diagnostic[]): Fault[] {
  return errors.flatMap(({ path, span, message }) => {
    const pieces = files.get(path ?? '')?.pieces ?? [];
    const piece = pieces.findLast(({ start }) => start <= (span?.start ?? 0)) ?? pieces[0];
    return piece ? [{ piece, message }] : [];
  });
}

function misreadPieces(files: Iterable<TemplateFile>, schema: Schema): Fault[] {
  const built = new Map<string, Table | EnumType>(
    [...schema.tables, ...schema.enums].map((item) => [keyOf(item), item]),
  );
  return [...files].flatMap(({ declares, pieces }) => {
    const declaration = declares && built.get(keyOf(declares));
    const misread = declares ? pieces.filter(({ holds }) => !declaration || !holds(declaration)) : [];
    return misread.map((piece) => ({ piece, message: 'It would be read as something else.' }));
  });
}

export function importTemplates(catalog: Catalog, destination: Destination): ImportedTemplates {
  const refusals = new Map<string, string>();
  // Each attempt rules out at least one of finitely many forms.
  for (;;) {
    const attempt = new Attempt(refusals);
    const written = writeTemplates(new Scope(catalog, destination, attempt), destination.existing);
    const files = new Map(written.map((file) => [destination.pathOf(file.fileName), file]));
    const sources = [...files].map(([path, { text }]) => ({ path, text }));
    const { schema, diagnostics } = destination.build(sources);
    const errors = errorsAmong(diagnostics);
    const faults = schema ? misreadPieces(written, schema) : refusedPieces(files, errors);
    if (faults.length === 0) {
      const [clash] = errors;
      if (clash) throw new Refusal(clash.span, clash.message, `Nothing was imported. ${clash.hint}`);
      const count = (kind: string): number => written.filter(({ declares }) => declares?.kind === kind).length;
      return { sources, tables: count('table'), enums: count('enum'), omissions: attempt.omissions };
    }
    const firstStage = faults.reduce((lowest, { piece }) => Math.min(lowest, piece.stage), Number.POSITIVE_INFINITY);
    for (const { piece, message } of faults) {
      if (piece.stage === firstStage && !refusals.has(piece.key)) refusals.set(piece.key, message);
    }
  }
}
