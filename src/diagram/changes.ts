// Draws the tables that differ between two schemas.
import { type Column, keyOf, type Schema, type Table } from '../schema/model';
import { type FocusTable, neighbourhoodDiagram, type PartialDiagram } from './neighbourhood';
import { columnRow, diagramHeader, keyMarks, largestDiagram } from './notation';

/** GitHub shrinks a diagram to the width of the page, where more boxes than this cannot be read. */
const mostTables = 40;

/** These say where and how something was written, not what it is. */
const incidentalFields = new Set(['span', 'was', 'using', 'fill', 'literal', 'implicitName', 'inlineOn']);

function differs<Item extends Table | Column>(before: Item, after: Item): boolean {
  const text = (item: Item): string =>
    JSON.stringify(item, (field, value: unknown) => (incidentalFields.has(field) ? undefined : value));
  return text(before) !== text(after);
}

function focusTable(table: Table, label: string, before: Table = table): FocusTable {
  const oldColumns = new Map(before.columns.map((column) => [column.name, column]));
  const rows = table.columns.map((column) => {
    const old = oldColumns.get(column.name);
    oldColumns.delete(column.name);
    const change = old === undefined ? 'new' : old !== column && differs(old, column) ? 'changed' : undefined;
    return { text: columnRow(table, column, change), matters: !!change || keyMarks(table, column).length > 0 };
  });
  for (const column of oldColumns.values()) rows.push({ text: columnRow(before, column, 'removed'), matters: true });
  const choices = [rows, rows.filter(({ matters }) => matters), []];
  return { table, label, rowChoices: choices.map((choice) => choice.map(({ text }) => text)) };
}

/** The new, changed and removed tables with their neighbours. Undefined when there are none, or none fits. */
export function changedTablesDiagram(
  before: Schema | undefined,
  after: Schema,
  maxCharacters: number,
): PartialDiagram | undefined {
  const oldTables = new Map(before?.tables.map((table) => [keyOf(table), table]));
  const focusTables: FocusTable[] = [];
  for (const table of after.tables) {
    const old = oldTables.get(keyOf(table));
    oldTables.delete(keyOf(table));
    if (!old) focusTables.push(focusTable(table, 'new'));
    else if (differs(old, table)) focusTables.push(focusTable(table, 'changed', old));
  }
  const removed = [...oldTables.values()];
  for (const table of removed) focusTables.push(focusTable(table, 'removed'));
  const room = { characters: Math.min(maxCharacters, largestDiagram), tables: mostTables };
  const diagram = neighbourhoodDiagram([...after.tables, ...removed], focusTables, room);
  return diagram.mermaid === diagramHeader ? undefined : diagram;
}
