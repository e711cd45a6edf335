// Names each imported table and enum, and writes its header: what stands before the braces.

import type { QualifiedName, Schema } from '../../schema/model';
import { type Naming, pascalCase, snakeCase, styledName } from '../../schema/names/casing';
import { objectKey } from '../../schema/names/object-keys';
import { findScalar } from '../../schema/types/scalar-types';
import type { Attempt, Piece } from '../attempt';
import type { ImportSettings } from '../settings';
import { isWritable, NamePool, naming, plainFirst, portableFileName, referenceKeys, wordFor } from './template-names';

export interface Header extends Piece {
  /** How other declarations refer to it. */
  readonly reference: string;
  readonly className: string;
  /** Without folder and extension. */
  readonly fileName: string;
  readonly partitionKey?: Piece;
}

export interface HeaderOptions {
  readonly naming?: Naming;
  /** Such as `unlogged`. */
  readonly attributes?: readonly string[];
  /** What it leaves out, as SQL. */
  readonly settings?: readonly string[];
}

export class Declarations {
  private readonly references = new NamePool();
  private readonly classes = new NamePool();
  private readonly files = new NamePool();
  private readonly schemaWords = new Map<string, string>();

  constructor(
    private readonly attempt: Attempt,
    private readonly settings: ImportSettings,
    existing: Schema,
    schemas: readonly string[],
  ) {
    const pool = new NamePool();
    for (const { name } of plainFirst([...new Set(schemas)].map((name) => ({ name })))) {
      this.schemaWords.set(name, pool.take([wordFor(name, 'schema')], referenceKeys));
    }
    this.files.reserve(settings.takenFileNames.map((name) => name.toLowerCase()));
    for (const declared of [...existing.tables, ...existing.enums]) {
      this.classes.reserve([declared.className.toLowerCase()]);
      this.references.reserve(referenceKeys(`${declared.schema}.${declared.name}`));
    }
  }

  fileName(preferred: string): string {
    return this.files.take([portableFileName(snakeCase(preferred))]);
  }

  /** What to write for an object of `schema` whose template name is `word`. */
  reference(schema: string, word: string): string {
    return schema === this.settings.defaultSchema ? word : `${this.schemaWords.get(schema) ?? schema}.${word}`;
  }

  declare(kind: 'table' | 'enum', object: QualifiedName, options: HeaderOptions): Header | undefined {
    const { naming: style = 'snake', attributes = [], settings } = options;
    const subject = objectKey(kind, object);
    if (!isWritable(subject)) return this.attempt.leaveOut(subject, 'its name holds a control character');
    const schemaWord = this.schemaWords.get(object.schema) ?? object.schema;
    const own = kind === 'enum' ? pascalCase(wordFor(object.name, kind)) : wordFor(object.name, kind);
    const preferred = kind === 'enum' && findScalar(own) ? `${own}Kind` : own;
    const word = this.references.take([preferred], (name) => referenceKeys(`${schemaWord}.${name}`));
    const reference = this.reference(object.schema, word);
    const usualClass = pascalCase(word);
    const className = this.classes.take([usualClass, pascalCase(`${schemaWord}_${word}`)]);
    const exactSchema = reference !== word && snakeCase(schemaWord) !== object.schema;
    const form = (name: string): { text: string; className: string } => ({
      className: name,
      text: [
        kind === 'enum' ? `enum ${reference} native` : reference,
        name !== usualClass && naming('class', name),
        styledName(word, style) !== object.name && naming(kind === 'enum' ? 'name' : 'table', object.name),
        exactSchema && naming('schema', object.schema),
        style !== 'snake' && naming('naming', style),
        ...attributes,
      ]
        .filter(Boolean)
        .join(' '),
    });
    const { classes } = this;
    // The second form is for a class whose name clashes with something that the C# generator adds.
    function* forms(): Generator<ReturnType<typeof form>> {
      yield form(className);
      yield form(classes.take([`${className}${kind === 'enum' ? 'Kind' : 'Row'}`]));
    }
    const piece = this.attempt.choose({ subject, stage: 'declaration', forms: forms(), settings });
    return piece && { ...piece, reference, fileName: this.fileName(reference) };
  }
}
