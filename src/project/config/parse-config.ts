// Reads lazy-elephant.json into a Config.
import {
  findNodeAtLocation,
  getNodeValue,
  type Node,
  type ParseError,
  parseTree,
  printParseErrorCode,
} from 'jsonc-parser';
import { type BaseIssue, safeParse } from 'valibot';
import { identifier } from '../../csharp/escaping';
import type { QualifiedName } from '../../schema/model';
import { snakeCase } from '../../schema/names/casing';
import { fitsName } from '../../schema/names/object-names';
import { schemaNameFault } from '../../schema/names/reserved-schemas';
import { shown } from '../../schema/resolution';
import { readTablePattern } from '../../schema/unmanaged';
import { type Diagnostic, error, unknownWord } from '../../syntax/diagnostic';
import type { Source, Span } from '../../syntax/source';
import { folderOf, resolveInside } from '../files/paths';
import { type Config, defaultConfig, outputFolders } from './config';
import { type ConfigInput, configSchema, outputSchema } from './config-schema';

type KeyPath = (string | number)[];

/** Letters, digits and `_`. */
function isWord(text: string, longest: number): boolean {
  return text.length <= longest && /^[\p{L}\p{Nd}_]+$/u.test(text) && !/[\ud800-\udfff]/.test(text);
}

function isNamespacePart(text: string): boolean {
  return isWord(text, 100) && !/^\p{Nd}/u.test(text) && identifier(text) === text;
}

/** An accent may be typed as a mark of its own. Paths keep their spelling, which must match a file's. */
function withComposedNames(input: ConfigInput): ConfigInput {
  const composed = { ...input };
  for (const key of ['namespace', 'repositoryNamespace', 'repositorySuffix', 'defaultSchema'] as const)
    if (input[key] !== undefined) composed[key] = input[key].normalize('NFC');
  return composed;
}

class ConfigReader {
  readonly diagnostics: Diagnostic[] = [];
  private readonly directory: string;

  constructor(
    private readonly source: Source,
    private readonly root: Node,
  ) {
    this.directory = folderOf(source.path);
  }

  read(): Config | undefined {
    this.checkKeys([], Object.keys(configSchema.entries));
    this.checkKeys(['output'], Object.keys(outputSchema.entries));
    const result = safeParse(configSchema, getNodeValue(this.root));
    for (const issue of result.issues ?? []) this.reportIssue(issue);
    const config = result.success ? this.resolve(result.output) : undefined;
    return this.diagnostics.length === 0 ? config : undefined;
  }

  private spanOf({ offset, length }: Node): Span {
    return { source: this.source, start: offset, end: offset + length };
  }

  private refuse(path: KeyPath, message: string, hint: string): void {
    this.diagnostics.push(error(this.spanOf(findNodeAtLocation(this.root, path) ?? this.root), message, hint));
  }

  private checkKeys(path: KeyPath, known: readonly string[]): void {
    const object = findNodeAtLocation(this.root, path);
    // Valibot takes a list for an object.
    if (object?.type === 'array')
      this.refuse(path, 'A list is the wrong kind of value here.', 'Write an object, in { }.');
    const seen = new Set<string>();
    for (const key of object?.type === 'object'
      ? (object.children ?? []).flatMap(({ children }) => children?.[0] ?? [])
      : []) {
      const text = String(key.value);
      const span = this.spanOf({ ...key, offset: key.offset + 1, length: key.length - 2 });
      if (seen.has(text))
        this.diagnostics.push(error(span, `The key ${shown(text)} is given twice.`, 'Keep one of them.'));
      else if (!known.includes(text)) {
        this.diagnostics.push(
          unknownWord({ text, span }, `Unknown key ${shown(text)}.`, known, `The keys here are ${known.join(', ')}.`),
        );
      }
      seen.add(text);
    }
  }

  private reportIssue({ path, expected, message }: BaseIssue<unknown>): void {
    // `checkKeys` has reported every unknown key, where valibot names only the first.
    if (expected === 'never') return;
    const keys = (path ?? []).map(({ key }) => key as string | number);
    this.refuse(
      keys,
      `${keys.length > 0 ? shown(keys.join('.')) : 'This file'} holds the wrong kind of value.`,
      `It takes ${message}.`,
    );
  }

  private path(key: KeyPath, written: string | undefined, from = this.directory): string | undefined {
    if (written === undefined) return undefined;
    const resolved = resolveInside(from, written);
    if ('path' in resolved) return resolved.path;
    this.refuse(
      key,
      `${shown(written)} ${resolved.fault}.`,
      'Give a path inside the repository, relative to this file.',
    );
    return undefined;
  }

  private patterns(input: ConfigInput, name: 'sources' | 'queries' | 'objects' | 'stubs'): string[] | undefined {
    const written = input[name];
    const literalFolder = this.directory.replace(/[!()*+?@[\]{|}]/g, '\\$&');
    return (typeof written === 'string' ? [written] : written)?.map((pattern, index) => {
      const negation = pattern.startsWith('!') ? '!' : '';
      const key = typeof written === 'string' ? [name] : [name, index];
      return negation + (this.path(key, pattern.slice(negation.length), literalFolder) ?? '');
    });
  }

  private unmanaged({ unmanaged }: ConfigInput, defaultSchema: string): QualifiedName[] | undefined {
    return unmanaged?.flatMap((written, index) => {
      const pattern = readTablePattern(written, defaultSchema);
      if (pattern) return [pattern];
      const hint = 'Write one table in each entry, as in "public.other", or "auth.*" for a whole schema.';
      this.refuse(['unmanaged', index], `${shown(written)} is not the name of a table.`, hint);
      return [];
    });
  }

  private checkNames(input: ConfigInput, defaultSchema: string): void {
    for (const key of ['namespace', 'repositoryNamespace'] as const) {
      const bad = input[key]?.split('.').find((part) => !isNamespacePart(part));
      if (bad !== undefined)
        this.refuse([key], `${shown(bad)} cannot be part of a C# namespace.`, 'Write a name such as "Shop.Data".');
    }
    if (!isWord(input.repositorySuffix ?? 'Repository', 40)) {
      this.refuse(
        ['repositorySuffix'],
        'This cannot end a C# class name.',
        'Use up to 40 letters and digits, such as "Store".',
      );
    }
    const isName = isWord(defaultSchema, 63) && fitsName(defaultSchema);
    const fault = isName ? schemaNameFault(defaultSchema) : `${shown(defaultSchema)} is not a schema name.`;
    if (fault) this.refuse(['defaultSchema'], fault, 'Write a name of up to 63 letters, digits and `_`.');
  }

  private checkPlaces({ output, migrations, diagram }: Config): void {
    if (migrations !== undefined && outputFolders(output).slice(0, 2).includes(migrations)) {
      this.refuse(
        ['migrations'],
        'Generated SQL in this folder would be applied as migrations.',
        'Give migrations a folder of their own.',
      );
    }
    if (diagram !== undefined && (diagram === '' || /\.(cs|sql|elephant|json)$/i.test(diagram))) {
      this.refuse(['diagram'], 'A diagram cannot be kept under this name.', 'Name a `.md` or `.mmd` file.');
    }
  }

  private resolve(written: ConfigInput): Config {
    const input = withComposedNames(written);
    const defaults = defaultConfig(this.directory);
    const { $schema: _, output, indent = 4, ...plain } = input;
    const folder = (key: keyof Config['output']): string =>
      this.path(['output', key], output?.[key]) ?? defaults.output[key];
    const defaultSchema = snakeCase(input.defaultSchema ?? defaults.defaultSchema);
    const config: Config = {
      ...defaults,
      ...plain,
      sources: this.patterns(input, 'sources'),
      queries: this.patterns(input, 'queries'),
      objects: this.patterns(input, 'objects'),
      stubs: this.patterns(input, 'stubs'),
      output: { sql: folder('sql'), models: folder('models'), repositories: folder('repositories') },
      repositoryNamespace: input.repositoryNamespace ?? input.namespace ?? defaults.namespace,
      defaultSchema,
      unmanaged: this.unmanaged(input, defaultSchema),
      indent: typeof indent === 'number' ? ' '.repeat(indent) : indent.replace('tab', '\t'),
      migrations: this.path(['migrations'], input.migrations),
      diagram: this.path(['diagram'], input.diagram),
    };
    this.checkNames(input, config.defaultSchema);
    this.checkPlaces(config);
    return config;
  }
}

/** JSON takes only four kinds of space; a pasted no-break space outside a string means the same. */
function withPlainSpaces(text: string): string {
  return text.replace(/"(?:[^"\\\n]|\\.)*"|[^\S\n\t ]|\u200b/g, (match) => (match.length > 1 ? match : ' '));
}

/** Comments and trailing commas are allowed, as in .NET's own JSON settings. */
export function parseConfig(source: Source): { config?: Config; diagnostics: Diagnostic[] } {
  const faults: ParseError[] = [];
  // Real settings nest twice, and the parser recurses.
  if (source.text.length > 1_000_000 || source.text.split(/[[{]/, 1001).length > 1000) {
    return {
      diagnostics: [
        error(source.path, 'This file is too large to be a configuration.', 'Keep only the settings in it.'),
      ],
    };
  }
  const root = parseTree(withPlainSpaces(source.text), faults, { allowTrailingComma: true });
  const [fault] = faults;
  if (fault || !root) {
    const start = fault?.offset ?? 0;
    const cause = snakeCase(fault ? printParseErrorCode(fault.error) : 'ValueExpected').replaceAll('_', ' ');
    const hint = 'Write settings as in { "namespace": "Shop" }, with straight double quotes and `/` in paths.';
    return {
      diagnostics: [
        error({ source, start, end: start + (fault?.length ?? 0) }, `This is not valid JSON: ${cause}.`, hint),
      ],
    };
  }
  const reader = new ConfigReader(source, root);
  return { config: reader.read(), diagnostics: reader.diagnostics };
}
