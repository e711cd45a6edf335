import type { Schema, Table } from '../schema/model';
import { box, boxName, columnRow, diagramHeader, largestDiagram, relationship } from './notation';

function tableText(table: Table): string {
  const rows = table.columns.map((column) => columnRow(table, column));
  return box(boxName(table), rows) + table.foreignKeys.map((key) => relationship(table, key, boxName)).join('');
}

/** Every table with its columns. A referenced table that is not in the schema is a box with only its name. */
export function mermaidDiagram(schema: Schema): string {
  return diagramHeader + schema.tables.map(tableText).join('');
}

/** As few diagrams as Mermaid will draw. */
function drawableDiagrams(schema: Schema): string[] {
  const diagrams: string[] = [];
  let current = diagramHeader;
  for (const text of schema.tables.map(tableText)) {
    if (current !== diagramHeader && current.length + text.length > largestDiagram) {
      diagrams.push(current);
      current = diagramHeader;
    }
    current += text;
  }
  return [...diagrams, current];
}

/** The body of the `diagram` output: fenced for Markdown, where it can be several diagrams, and bare otherwise. */
export function diagramFile(schema: Schema, path: string): string {
  if (!/\.md$/i.test(path)) return mermaidDiagram(schema);
  return drawableDiagrams(schema)
    .map((diagram) => `\`\`\`mermaid\n${diagram}\`\`\`\n`)
    .join('\n');
}
