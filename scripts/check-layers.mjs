// Refuses an import that the table of layers in docs/architecture.md does not allow. Biome finds the cycles.
import { readdirSync, readFileSync } from 'node:fs';
import { join, relative, resolve, sep } from 'node:path';
import ts from 'typescript';

const root = resolve(process.argv[2] ?? join(import.meta.dirname, '..'));
const source = join(root, 'src');

/** For each folder of `src/`, all that it may import. A row names only rows above it. */
function readLayers() {
  const [table] = /^\| Folder of `src\/`.*(\n\|.*)+/m.exec(readFileSync(join(root, 'docs/architecture.md'), 'utf8'));
  const layers = new Map();
  for (const row of table.split('\n').slice(2)) {
    const [[folder], , imports] = row
      .split('|')
      .slice(1)
      .map((cell) => [...cell.matchAll(/`([\w-]+)`/g)].map(([, name]) => name));
    const unknown = imports.find((name) => !layers.has(name));
    if (unknown)
      throw new Error(`docs/architecture.md: \`${folder}\` imports \`${unknown}\`, which is no row above it.`);
    layers.set(folder, new Set([folder, ...imports.flatMap((name) => [...layers.get(name)])]));
  }
  return layers;
}

/** The paths that a file imports. It is parsed, since `ts.preProcessFile` loses its way in regular expressions. */
function importsOf(file) {
  const paths = [];
  const visit = (node) => {
    if (ts.isImportDeclaration(node) || ts.isExportDeclaration(node)) paths.push(node.moduleSpecifier?.text);
    if (ts.isImportTypeNode(node)) paths.push(node.argument.literal?.text);
    if (ts.isCallExpression(node) && node.expression.kind === ts.SyntaxKind.ImportKeyword)
      paths.push(node.arguments[0]?.text);
    ts.forEachChild(node, visit);
  };
  visit(ts.createSourceFile(file, readFileSync(join(source, file), 'utf8'), ts.ScriptTarget.Latest));
  return paths.filter((path) => path !== undefined);
}

function faultsOf(file, layers) {
  const [layer] = file.split(sep);
  const allowed = layers.get(layer);
  if (!allowed) return [`\`${layer}\` is not in the table of layers in docs/architecture.md.`];
  return importsOf(file)
    .filter((path) => path.startsWith('.') && !path.endsWith('/package.json'))
    .map((path) => relative(source, resolve(source, file, '..', path)).split(sep)[0])
    .filter((imported) => !allowed.has(imported))
    .map((imported) => `\`${layer}\` may not import \`${imported}\`. See the layers in docs/architecture.md.`);
}

const layers = readLayers();
// The files directly in `src/` stand above every layer.
for (const file of readdirSync(source, { recursive: true }).filter((file) => /[\\/].*\.ts$/.test(file))) {
  for (const fault of faultsOf(file, layers)) {
    console.error(`${join('src', file)}: ${fault}`);
    process.exitCode = 1;
  }
}
