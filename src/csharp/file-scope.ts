// Names types within one generated file, and writes its `using` directives and namespace.
import { compareText } from '../syntax/source';
import type { ProjectNames } from './project-names';

/** The library types that `json<T>` may name without their namespace. */
const jsonTypeNamespaces: readonly (readonly [RegExp, string])[] = [
  [/(?<![\w.])(Guid|Date(Time|TimeOffset|Only)|Time(Span|Only)|Uri|Version|U?Int\d+|String|Boolean)\b/, 'System'],
  [/(?<![\w.])\w*(List|Dictionary|Set|Collection|Enumerable|Queue|Stack|KeyValuePair)</, 'System.Collections.Generic'],
  [/(?<![\w.])Json(Element|Document)\b/, 'System.Text.Json'],
  [/(?<![\w.])Json(Node|Object|Array|Value)\b/, 'System.Text.Json.Nodes'],
];

function systemFirst(left: string, right: string): number {
  const rank = (namespace: string): number => (namespace === 'System' || namespace.startsWith('System.') ? 0 : 1);
  return rank(left) - rank(right) || compareText(left, right);
}

/** Spells type names for one file, qualified only on a clash, and collects the `using` directives they need. */
export class FileScope {
  private readonly usings = new Set<string>();
  private usesModels = false;

  /** `members` are those of the file's class, which hide a type of their name in an expression. */
  constructor(
    readonly names: ProjectNames,
    private readonly namespace: string,
    private readonly members?: ReadonlySet<string>,
  ) {}

  hides(name: string): boolean {
    return this.members?.has(name) ?? false;
  }

  /** A type that is not generic. `hidden` says that a member of the enclosing class has its name. */
  library(namespace: string, name: string, hidden = this.hides(name)): string {
    if (hidden || this.names.declared.has(name)) return `global::${namespace}.${name}`;
    this.usings.add(namespace);
    return name;
  }

  /** No generated type is generic, so none can hide this one. */
  generic(namespace: string, name: string, typeArguments: string): string {
    this.usings.add(namespace);
    return `${name}<${typeArguments}>`;
  }

  /** For a namespace's extension methods. */
  use(namespace: string): void {
    this.usings.add(namespace);
  }

  plumbing(name: string): string {
    return this.library(this.names.plumbingNamespace, name);
  }

  /** A generated class or enum. */
  model(name: string, hidden = false): string {
    const { modelNamespace, namespaceParts } = this.names;
    const isOutside = this.namespace !== modelNamespace;
    if (hidden || (isOutside && namespaceParts.has(name))) return `global::${modelNamespace}.${name}`;
    this.usesModels ||= isOutside;
    return name;
  }

  repository(name: string, hidden: boolean): string {
    const { repositoryNamespace } = this.names;
    if (hidden) return `global::${repositoryNamespace}.${name}`;
    if (this.namespace !== repositoryNamespace) this.usings.add(repositoryNamespace);
    return name;
  }

  /** A type as the template wrote it. A table named like the root of its namespace must not capture it. */
  userType(written: string): string {
    for (const [pattern, namespace] of jsonTypeNamespaces) if (pattern.test(written)) this.usings.add(namespace);
    this.usesModels ||= this.namespace !== this.names.modelNamespace;
    return written.replace(/(?<![\p{L}\p{N}_.:])[\p{L}\p{N}_]+(?=\.)/gu, (root) =>
      this.names.hiddenRoots.has(root) ? `global::${root}` : root,
    );
  }

  /** The whole file. Call it last, when `declarations` has named all its types. */
  file(declarations: string, pragma = ''): string {
    let usings = '';
    for (const namespace of [...this.usings].sort(systemFirst)) usings += `using ${namespace};\n`;
    const head = `#nullable enable\n${pragma}\n${usings && `${usings}\n`}namespace ${this.namespace};\n\n`;
    return head + this.modelUsing() + declarations;
  }

  /** Inside the namespace it outranks global usings, so that a model named `File` or `Action` is not ambiguous. */
  private modelUsing(): string {
    if (!this.usesModels) return '';
    const { modelNamespace, hiddenRoots } = this.names;
    const [root = ''] = modelNamespace.split('.');
    return `using ${hiddenRoots.has(root) ? 'global::' : ''}${modelNamespace};\n\n`;
  }
}
