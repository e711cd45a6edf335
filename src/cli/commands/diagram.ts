import { mermaidDiagram } from '../../diagram/mermaid';
import { neighbourhoodDiagram } from '../../diagram/neighbourhood';
import { columnRow, largestDiagram } from '../../diagram/notation';
import { openWorkTree } from '../../git/trees/work-tree';
import { findProjects } from '../../project/discovery/find-projects';
import { relativePath } from '../../project/files/paths';
import { displayName, type Schema, type Table } from '../../schema/model';
import { snakeCase } from '../../schema/names/casing';
import { shown } from '../../schema/resolution';
import { closest, hasErrors, Refusal, warning } from '../../syntax/diagnostic';
import { type ExitCode, exitCodes, type Invocation } from '../command';
import { loadProject } from '../load-project';
import { print, printDiagnostics, progress } from '../terminal';

/** By SQL name or template name, with or without the schema. */
function tablesNamed({ tables }: Schema, name: string): Table[] {
  for (const spelling of [name, snakeCase(name)]) {
    const found = tables.filter((table) => table.name === spelling || displayName(table) === spelling);
    if (found.length > 0) return found;
  }
  const near = closest(name, tables.map(name.includes('.') ? displayName : (table) => table.name));
  const hint = near ? `Did you mean \`${near.word}\`?` : 'Give its SQL name, as in `--table sales.order`.';
  throw new Refusal(undefined, `No template defines a table ${shown(name)}.`, hint);
}

function chosenTables(schema: Schema, names: readonly string[]): string {
  const focusTables = [...new Set(names.flatMap((name) => tablesNamed(schema, name)))].map((table) => ({
    table,
    rowChoices: [table.columns.map((column) => columnRow(table, column))],
  }));
  const room = { characters: Number.POSITIVE_INFINITY, tables: Number.POSITIVE_INFINITY };
  return neighbourhoodDiagram(schema.tables, focusTables, room).mermaid;
}

export async function run(invocation: Invocation): Promise<ExitCode> {
  const { directory, tree } = await openWorkTree(invocation.directory);
  const showPath = (path: string): string => relativePath(directory, path);
  const found = await findProjects(tree, directory);
  printDiagnostics(found.diagnostics, showPath);
  if (hasErrors(found.diagnostics)) return exitCodes.badInput;
  const projects = found.projects.filter(({ templates }) => templates.length > 0);
  const project = projects.length === 1 ? projects[0] : projects.find((candidate) => candidate.directory === directory);
  if (!project && projects.length > 0) {
    const folders = projects.map((candidate) => shown(showPath(candidate.directory))).join(', ');
    throw new Refusal(undefined, `A diagram shows one project, and here are ${folders}.`, 'Choose one with `-C`.');
  }
  if (!project) {
    const hint = 'Check the folder, or start a project with `lazy-elephant init`.';
    throw new Refusal(undefined, 'Found no `*.elephant` template to draw.', hint);
  }
  progress('Reading templates...');
  const loaded = await loadProject(tree, project, showPath);
  if (!loaded) return exitCodes.badInput;
  const names = invocation.options('table');
  const mermaid = names.length > 0 ? chosenTables(loaded.schema, names) : mermaidDiagram(loaded.schema);
  print(mermaid.trimEnd());
  if (mermaid.length > largestDiagram) {
    const message = `The diagram has ${mermaid.length} characters, and Mermaid draws ${largestDiagram} unless its \`maxTextSize\` is raised.`;
    const hint = 'Draw a part with `--table`, or set "diagram" to a `.md` file, which is split to fit.';
    printDiagnostics([warning(undefined, message, hint)]);
  }
  return exitCodes.fine;
}
