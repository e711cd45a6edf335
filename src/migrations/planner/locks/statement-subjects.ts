// Reads which table a planned statement is about. It knows only the forms that the planner itself writes.
import type { StoredName } from '../../record-format';

const name = String.raw`(?:"(?:[^"]|"")*"|[^\s."(),;]+)`;
const qualified = String.raw`(?<schema>${name})\.(?<name>${name})`;

function unquoted(text: string): string {
  return text.startsWith('"') ? text.slice(1, -1).replaceAll('""', '"') : text;
}

export interface Subject {
  readonly table: StoredName;
  readonly column?: string;
}

/** Makes a reader from the start of a statement, in which `<table>`, `<column>` and `<name>` stand for names. */
export function subjectReader(start: string): (statement: string) => Subject | undefined {
  const source = start
    .replace('<name>', () => name)
    .replace('<column>', () => `(?<column>${name})`)
    .replace('<table>', () => qualified);
  const pattern = new RegExp(`^${source}`);
  return (statement) => {
    const found = pattern.exec(statement)?.groups;
    if (!found?.schema || !found.name) return undefined;
    const table = { schema: unquoted(found.schema), name: unquoted(found.name) };
    return { table, column: found.column && unquoted(found.column) };
  };
}
