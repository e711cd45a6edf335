// Gives every constraint, index and sequence its final name.
import { placeOf, type Span } from '../../syntax/source';
import type { EnumType } from '../model';
import { type Resolution, shown } from '../resolution';
import type { TableBuilder } from '../tables/table-builder';
import { grantNames, namespaceKeys } from './object-names';

function refuseRepeats({ unnamed }: TableBuilder, resolution: Resolution): void {
  const seen = new Map<string, Span>();
  for (const { request, span } of unnamed) {
    if (request.given !== undefined) continue;
    const key = `${request.suffix} ${request.definition}`;
    const first = seen.get(key);
    if (first) resolution.refuse(span, `This repeats ${placeOf(first)}.`, 'Remove one of them.');
    else seen.set(key, span);
  }
}

function nameSchema(builders: readonly TableBuilder[], types: readonly EnumType[], resolution: Resolution): void {
  const owners = new Map([...builders.map(({ table }) => table), ...types].map(({ name, span }) => [name, span]));
  const relations = [...owners.keys()];
  const unnamed = builders.flatMap((builder) => builder.unnamed);
  for (const { request, span } of unnamed) {
    const { given } = request;
    if (given === undefined) continue;
    for (const key of namespaceKeys(request, given)) {
      resolution.claim(
        owners,
        key,
        span,
        () => `The name ${shown(given)}`,
        'Tables, keys, indexes and sequences of one schema each need their own name.',
      );
    }
  }
  const grants = grantNames(
    unnamed.map(({ request }) => request),
    relations,
  );
  for (const { request, object } of unnamed) {
    const grant = grants.get(request);
    if (!grant) continue;
    object.name = grant.name;
    if (request.suffix !== 'idx') object.implicitName = grant.implicitName;
  }
}

export function nameObjects(
  builders: readonly TableBuilder[],
  enums: readonly EnumType[],
  resolution: Resolution,
): void {
  const bySchema = new Map<string, TableBuilder[]>();
  for (const builder of builders) {
    refuseRepeats(builder, resolution);
    const siblings = bySchema.get(builder.table.schema);
    if (siblings) siblings.push(builder);
    else bySchema.set(builder.table.schema, [builder]);
  }
  const nativeTypes = enums.filter(({ stored }) => stored === 'native');
  for (const [schema, siblings] of bySchema)
    nameSchema(
      siblings,
      nativeTypes.filter((type) => type.schema === schema),
      resolution,
    );
}
