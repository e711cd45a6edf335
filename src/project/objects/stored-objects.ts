// Loaded objects as text, for the cache. A place is kept as the number of its object file.
import { type LoadedObjects, withObjects } from '../../objects/load-objects';
import type { ObjectInputs } from '../../objects/loading/plan-load';
import type { SchemaObject } from '../../schema/database-objects';
import { type Diagnostic, hasErrors } from '../../syntax/diagnostic';
import type { Source } from '../../syntax/source';

interface Stored {
  readonly list: readonly SchemaObject[];
  readonly neededByTables: readonly (readonly [string, readonly string[]])[];
  readonly diagnostics: readonly Diagnostic[];
}

/** Nothing for a result that depends on more than the engine was given: an error's hint, or a place in a template. */
export function storedText({ schema, diagnostics }: LoadedObjects, files: readonly Source[]): string | undefined {
  const numbers = new Map(files.map((file, at) => [file, at]));
  if (!schema.objects || hasErrors(diagnostics) || diagnostics.some(({ span }) => span && !numbers.has(span.source)))
    return undefined;
  const stored: Stored = { list: schema.objects.list, neededByTables: [...schema.objects.neededByTables], diagnostics };
  return JSON.stringify(stored, (key, value) => (key === 'source' ? numbers.get(value) : value));
}

export function readStored(text: string, { schema, objects }: ObjectInputs, schemas: readonly string[]): LoadedObjects {
  const { list, neededByTables, diagnostics }: Stored = JSON.parse(text, (key, value) =>
    key === 'source' ? objects[value] : value,
  );
  return { schema: withObjects(schema, { list, neededByTables: new Map(neededByTables) }, schemas), diagnostics };
}
