// Writes the template of a native enum.
import type { CatalogType } from '../../database/catalog/catalog';
import type { EnumType } from '../../schema/model';
import { pascalCase, snakeCase } from '../../schema/names/casing';
import { objectKey } from '../../schema/names/object-keys';
import type { Attempt } from '../attempt';
import type { Declarations } from './declarations';
import { commentLines, layOut, type TemplateFile } from './layout';
import { isWritable, NamePool, quoted, wordFor } from './template-names';

/** An enum that columns can have as their type. */
export interface KnownEnum {
  readonly reference: string;
  /** Member names by label. */
  readonly members: ReadonlyMap<string, string>;
  /** Absent when one of the project's templates declares it already. */
  readonly file?: TemplateFile;
}

export function existingEnum(declarations: Declarations, type: EnumType): KnownEnum {
  return {
    reference: declarations.reference(type.schema, pascalCase(type.name)),
    members: new Map(type.members.map(({ label, name }) => [label, name])),
  };
}

export function importEnum(
  attempt: Attempt,
  declarations: Declarations,
  type: CatalogType,
  isUnmanaged: boolean,
): KnownEnum | undefined {
  const subject = objectKey('enum', type);
  if (type.labels.length === 0) return attempt.leaveOut(subject, 'it has no labels');
  if (!type.labels.every(isWritable)) return attempt.leaveOut(subject, 'a label holds a control character');
  const declared = declarations.declare('enum', type, { attributes: isUnmanaged ? ['unmanaged'] : [] });
  if (!declared) return undefined;
  const header: typeof declared = {
    ...declared,
    holds: (built) => 'members' in built && built.members.every(({ label }, index) => label === type.labels[index]),
  };
  const pool = new NamePool();
  const members = new Map(
    type.labels.map((label) => [label, pool.take([pascalCase(wordFor(label, label ? 'symbol' : 'empty'))])]),
  );
  const lines = [...members].map(([label, name]) => ({
    comment: [],
    pieces: [{ ...header, text: snakeCase(name) === label ? name : `${name} [${quoted(label)}]` }],
  }));
  const file = layOut({ ...type, kind: 'enum' }, header, commentLines(type.comment), [lines]);
  return { reference: header.reference, members, file };
}
