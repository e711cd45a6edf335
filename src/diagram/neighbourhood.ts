import { keyOf, type QualifiedName, type Table } from '../schema/model';
import { box, boxName, columnRow, diagramHeader, keyMarks, relationship } from './notation';

/** A table that the picture is about. */
export interface FocusTable {
  readonly table: Table;
  /** Follows the table's name, in parentheses. */
  readonly label?: string;
  /** Its rows, then shorter lists to fall back on when room is short. */
  readonly rowChoices: readonly (readonly string[])[];
}

export interface PartialDiagram {
  readonly mermaid: string;
  /** Focus tables and neighbours that did not fit. */
  readonly omitted: number;
}

export interface Room {
  readonly characters: number;
  readonly tables: number;
}

interface Line {
  readonly ends: readonly string[];
  readonly text: string;
}

function keyRows(table: Table): string[] {
  return table.columns.filter((column) => keyMarks(table, column).length > 0).map((column) => columnRow(table, column));
}

/** Draws the focus tables, then the key columns of the tables one foreign key away from them, for as long as they fit. */
export function neighbourhoodDiagram(
  tables: readonly Table[],
  focusTables: readonly FocusTable[],
  room: Room,
): PartialDiagram {
  const labels = new Map(focusTables.map(({ table, label }) => [keyOf(table), label]));
  const nameOf = (table: QualifiedName): string => boxName(table, labels.get(keyOf(table)));
  const tablesByKey = new Map(tables.map((table) => [keyOf(table), table]));
  const choices = new Map(
    focusTables.map(({ table, rowChoices }) => [keyOf(table), rowChoices.map((rows) => box(nameOf(table), rows))]),
  );
  const linesAt = new Map<string, Line[]>();
  for (const table of tables) {
    for (const key of table.foreignKeys) {
      const ends = [keyOf(table), keyOf(key.target)];
      if (!ends.some((end) => labels.has(end))) continue;
      const line = { ends, text: relationship(table, key, nameOf) };
      for (const end of [table, key.target]) {
        const known = tablesByKey.get(keyOf(end));
        if (!choices.has(keyOf(end))) choices.set(keyOf(end), [box(nameOf(end), known ? keyRows(known) : [])]);
      }
      for (const end of new Set(ends)) {
        if (!linesAt.has(end)) linesAt.set(end, []);
        linesAt.get(end)?.push(line);
      }
    }
  }

  const drawn = new Set<string>();
  let mermaid = diagramHeader;
  for (const [table, boxes] of choices) {
    if (drawn.size >= room.tables) break;
    const lines = (linesAt.get(table) ?? [])
      .filter(({ ends }) => ends.every((end) => end === table || drawn.has(end)))
      .map(({ text }) => text)
      .join('');
    const fitting = boxes.find((text) => mermaid.length + text.length + lines.length <= room.characters);
    // A neighbour says nothing without the focus table that it belongs to.
    if (fitting === undefined || (lines === '' && !labels.has(table))) continue;
    drawn.add(table);
    mermaid += fitting + lines;
  }
  return { mermaid, omitted: choices.size - drawn.size };
}
