// Compares the Schema with the replayed history. Most runs find nothing to do, and so never load the planner.
import type { SchemaObjects } from '../schema/database-objects';
import { displayName, type FormerName, keyOf, type Schema } from '../schema/model';
import { isListed, isManaged, mistypedEntries } from '../schema/unmanaged';
import { type Diagnostic, error } from '../syntax/diagnostic';
import { placeOf } from '../syntax/source';
import { type DesiredState, desiredStateOf } from './desired-state';
import { objectsDiffer } from './objects/stored-objects';
import { type DatabaseState, firstDifference } from './state';

export interface Comparison {
  readonly state: DatabaseState;
  readonly desired: DesiredState;
  readonly objects?: SchemaObjects;
  readonly differs: boolean;
  /** Also without a difference, a `was` may ask for a swap. */
  readonly needsPlanner: boolean;
  readonly diagnostics: readonly Diagnostic[];
}

function hasFormerNames({ tables, enums }: Schema): boolean {
  const hasOne = ({ was }: { readonly was?: FormerName }): boolean => was !== undefined;
  return (
    tables.some((table) => hasOne(table) || table.columns.some(hasOne) || table.flags.some(hasOne)) ||
    enums.some((type) => hasOne(type) || type.members.some(hasOne))
  );
}

function unplannable(state: DatabaseState, schema: Schema, desired: DesiredState): Diagnostic[] {
  const dangling = schema.tables
    .filter(isManaged)
    .flatMap(({ foreignKeys }) => foreignKeys)
    .filter(({ target }) => !desired.tables.has(keyOf(target)) && state.tables.has(keyOf(target)))
    .filter(({ target }) => !isListed(desired.unmanaged, target))
    .map(({ span, target }) => {
      const message = `This foreign key points at ${displayName(target)}, which the next migration drops or renames.`;
      return error(span, message, 'Point it at a table that stays, or remove it.');
    });
  const ambiguous = schema.enums.flatMap((type) => {
    const other = desired.enums.get(keyOf(type))?.declared ?? type;
    const message = `Migrations know an enum by its SQL name, and the one at ${placeOf(other.span)} has the same.`;
    return other === type ? [] : [error(type.span, message, 'Give one of them another `name [..]`.')];
  });
  return [
    ...dangling,
    ...ambiguous,
    ...mistypedEntries(schema, [...state.tables.values(), ...state.released.values()]),
  ];
}

export function compareWithHistory(schema: Schema, state: DatabaseState): Comparison {
  const desired = desiredStateOf(schema);
  const differs = firstDifference(desired, state) !== undefined || objectsDiffer(schema, state);
  const diagnostics = unplannable(state, schema, desired);
  return {
    state,
    desired,
    objects: schema.objects,
    differs,
    needsPlanner: differs || hasFormerNames(schema),
    diagnostics,
  };
}
