// Collects the lines between a table's braces.
import type { CatalogTable } from '../../database/catalog/catalog';
import type { Naming } from '../../schema/names/casing';
import type { Choice, Form, Piece } from '../attempt';
import type { Line } from '../declarations/layout';
import type { Scope } from '../scope';
import type { TypeForm } from './column-types';
import { type ObjectName, withAndWithoutName } from './object-forms';

/** The order of a column's attributes, and of a table's own lines. */
const slots = ['length', 'pk', 'type', 'collate', 'default', 'uq', 'fk', 'ix', 'range', 'ck', 'col'] as const;
export type Slot = (typeof slots)[number];

function inOrder(pieces: readonly (readonly [Slot, Piece])[]): Piece[] {
  return pieces.toSorted(([left], [right]) => slots.indexOf(left) - slots.indexOf(right)).map(([, piece]) => piece);
}

export class ColumnLine {
  private readonly attributes: [Slot, Piece][] = [];

  constructor(
    readonly word: string,
    readonly type: TypeForm,
    private readonly head: Piece,
    readonly comment: readonly string[],
  ) {}

  add(slot: Slot, piece: Piece | undefined): void {
    if (piece) this.attributes.push([slot, piece]);
  }

  has(slot: Slot): boolean {
    return this.attributes.some(([taken]) => taken === slot);
  }

  get pieces(): Piece[] {
    return [this.head, ...inOrder(this.attributes)];
  }
}

/** A way to write a constraint or an index: on the lines of `columns`, or without them on a line of its own. */
export interface Placement extends Form {
  readonly slot: Slot;
  readonly columns?: readonly ColumnLine[];
}

const longestLine = 116;

/** A named object moves to a line of its own when it spans columns, or when the column's line is full. */
function takesName({ slot, columns }: Placement, namedText: string): boolean {
  const [line, another] = columns ?? [];
  if (!line || slot === 'length' || slot === 'range') return true;
  return !another && [...line.pieces.map(({ text }) => text), namedText].join(' ').length <= longestLine;
}

/** The lines of one table, as they are gathered. */
export class TableBody {
  readonly columns = new Map<string, ColumnLine>();
  private readonly ownLines: [Slot, Piece][] = [];

  constructor(
    private readonly scope: Scope,
    readonly table: CatalogTable,
    readonly naming: Naming,
  ) {}

  words(names: readonly string[]): string {
    return names.map((name) => this.columns.get(name)?.word).join(', ');
  }

  /** The line of the only column, unless it has such an attribute already. */
  inline(slot: Slot, text: string, names: readonly string[]): Placement[] {
    const line = names.length === 1 ? this.columns.get(names[0] ?? '') : undefined;
    return line && (slot === 'ck' || !line.has(slot)) ? [{ slot, text, columns: [line] }] : [];
  }

  place(object: ObjectName, placements: readonly Placement[], choice: Omit<Choice<Form>, 'forms'>): void {
    const forms = placements.flatMap((placement) =>
      withAndWithoutName(placement.text, object)
        .filter((text) => text === placement.text || takesName(placement, text))
        .map((text) => ({ ...placement, text })),
    );
    const piece = this.scope.attempt.choose({ ...choice, forms, fitsObjects: true });
    if (!piece) return;
    if (!piece.columns) this.ownLines.push([piece.slot, piece]);
    for (const line of piece.columns ?? []) line.add(piece.slot, piece);
  }

  get lines(): Line[][] {
    return [
      this.table.columns.flatMap(({ name }) => this.columns.get(name) ?? []),
      inOrder(this.ownLines).map((piece) => ({ comment: [], pieces: [piece] })),
    ];
  }
}
