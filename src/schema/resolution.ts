// The state and the error reporting that the steps from syntax tree to Schema share.
import { type Diagnostic, error } from '../syntax/diagnostic';
import { placeOf, type Span } from '../syntax/source';
import type { Text } from '../syntax/tree';
import type { Column, EnumType, QualifiedName } from './model';
import { QualifiedIndex } from './names/name-index';
import type { TableBuilder } from './tables/table-builder';

export const uuidFunctions = ['uuid_generate_v4', 'gen_random_uuid', 'uuidv7'] as const;

export interface SchemaOptions {
  readonly defaultSchema: string;
  readonly uuidFunction: (typeof uuidFunctions)[number];
  readonly unmanaged?: readonly QualifiedName[];
}

/** What the steps of one `buildSchema` share. */
export class Resolution {
  readonly diagnostics: Diagnostic[] = [];
  readonly enums = new QualifiedIndex<EnumType>();
  readonly tables = new QualifiedIndex<TableBuilder>();
  readonly declaredExtensions = new Set<string>();
  /** Those that a type, a default or an index turns out to need. */
  extensions = new Set<string>();
  readonly unmanagedExtensions = new Set<string>();
  /** What was spelt out on each column: a `type [..]` or an `nn` shows that an odd foreign key is meant. */
  readonly written = new Map<Column, ReadonlyMap<string, unknown>>();
  /** Where two places clash once, their other names clash too; one error says it all. */
  private readonly clashing = new Set<string>();

  constructor(
    readonly options: SchemaOptions,
    private readonly lacksSources: boolean,
  ) {}

  /** Resolves an unmanaged table, for whose sake no extension is created. */
  withoutExtensions<Result>(resolve: () => Result): Result {
    const { extensions } = this;
    this.extensions = this.unmanagedExtensions;
    const result = resolve();
    this.extensions = extensions;
    return result;
  }

  /** Records an error. Gives undefined, so that a step can return it in place of its result. */
  refuse(span: Span, message: string, hint: string): undefined {
    return this.report(error(span, message, hint));
  }

  report(diagnostic: Diagnostic): undefined {
    this.diagnostics.push(diagnostic);
    return undefined;
  }

  /** For a fault that a declaration would mend. It only misleads while a template, which may hold that, is unread. */
  reportUndeclared(diagnostic: Diagnostic): undefined {
    return this.lacksSources ? undefined : this.report(diagnostic);
  }

  /** Takes `key` in `owners` for the declaration at `span`, or reports who has it. */
  claim(owners: Map<string, Span>, key: string, span: Span, what: () => string, hint: string): boolean {
    const owner = owners.get(key);
    if (!owner) {
      owners.set(key, span);
      return true;
    }
    const pair = `${placeOf(span)} ${placeOf(owner)}`;
    if (!this.clashing.has(pair)) this.refuse(span, `${what()} is already taken at ${placeOf(owner)}.`, hint);
    this.clashing.add(pair);
    return false;
  }

  /** Looking for a near name costs a pass over all names, so a flood of errors goes without. */
  suggestions(names: () => Iterable<string>): Iterable<string> {
    return this.diagnostics.length < 200 ? names() : [];
  }
}

/** Users' text inside a message: in backticks, on one line, and short. */
export function shown(text: string | Text): string {
  const whole = (typeof text === 'string' ? text : text.text).replace(/\s+/g, ' ');
  return `\`${whole.length > 80 ? `${whole.slice(0, 77)}...` : whole}\``;
}
