// Traces the errors of a trial run back to the pieces of templates and to the objects that caused them.
import type { DatabaseObject } from '../schema/database-objects';
import { type EnumType, keyOf, type Schema, type Table } from '../schema/model';
import type { Diagnostic } from '../syntax/diagnostic';
import type { Piece } from './attempt';
import type { TemplateFile } from './declarations/layout';
import type { ObjectFile } from './objects/object-files';

export interface PieceFault {
  readonly piece: Piece;
  readonly message: string;
}

export interface ObjectFault {
  readonly object: DatabaseObject;
  readonly message: string;
}

function placedAt<Item extends { readonly start: number }>(items: readonly Item[], at: Diagnostic): Item | undefined {
  return items.findLast(({ start }) => start <= (at.span?.start ?? 0)) ?? items[0];
}

export function refusedPieces(files: ReadonlyMap<string, TemplateFile>, errors: readonly Diagnostic[]): PieceFault[] {
  return errors.flatMap((error) => {
    const piece = placedAt(files.get(error.path ?? '')?.pieces ?? [], error);
    return piece ? [{ piece, message: error.message }] : [];
  });
}

export function misreadPieces(files: readonly TemplateFile[], schema: Schema): PieceFault[] {
  const built = new Map<string, Table | EnumType>(
    [...schema.tables, ...schema.enums].map((item) => [keyOf(item), item]),
  );
  return files.flatMap(({ declares, pieces }) => {
    const declaration = declares && built.get(keyOf(declares));
    const misread = declares ? pieces.filter(({ holds }) => !declaration || !holds(declaration)) : [];
    return misread.map((piece) => ({ piece, message: 'It would be read as something else.' }));
  });
}

export function refusedObjects(files: readonly ObjectFile[], errors: readonly Diagnostic[]): ObjectFault[] {
  const byPath = new Map(files.map((file) => [file.path, file]));
  return errors.flatMap((error) => {
    const object = placedAt(byPath.get(error.path ?? '')?.statements ?? [], error)?.object;
    return object ? [{ object, message: error.message }] : [];
  });
}
