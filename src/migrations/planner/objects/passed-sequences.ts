// A sequence keeps its number when it passes from a column's `ag` or `identity` to an object file, or the other way.
import type { SchemaObject } from '../../../schema/database-objects';
import { objectKey } from '../../../schema/names/object-keys';
import { columnNamed } from '../../state';
import type { MigrationBuilder } from '../migration-builder';

/** Call it before any table is changed. Gives their keys. */
export function passedSequences({ columns, state }: MigrationBuilder, list: readonly SchemaObject[]): string[] {
  const stated = new Set(list.map(({ key }) => key));
  return columns.flatMap(({ pair, table, desired }) => {
    const current = columnNamed(table, pair.origins.get(desired.name) ?? '');
    const sequence = current?.sequence ?? desired.sequence;
    if (!current || !sequence || (current.sequence && desired.sequence)) return [];
    const key = objectKey('sequence', { schema: pair.desired.schema, name: sequence.name });
    const [was, is] = [state.objects.has(key), stated.has(key)];
    return (current.sequence ? is && !was : was && !is) ? key : [];
  });
}
