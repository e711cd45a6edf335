// Collects what the places of each parameter say about it.
import type { Origin, ParameterUse, Value } from './value';

interface Notes {
  readonly origins: Origin[];
  /** The locations at which it is stored in a nullable column. */
  readonly storedAsNullable: Set<number>;
  isRequired: boolean;
  isTested: boolean;
  /** The name of a clause or argument that it is. */
  ownName?: string;
  /** The name of a column that it is computed with. */
  nearName?: string;
}

export class ParameterNotes {
  private readonly byNumber = new Map<number, Notes>();

  private notesOn(number: number): Notes {
    const notes = this.byNumber.get(number) ?? {
      origins: [],
      storedAsNullable: new Set<number>(),
      isRequired: false,
      isTested: false,
    };
    this.byNumber.set(number, notes);
    return notes;
  }

  /** The parameters in `value` are compared with `other`, or take its place. */
  meet(value: Value, other: Value): void {
    this.nameAfter(value, other);
    if (other.isComputed) return;
    for (const { number, role } of value.parameters) {
      if (role === 'operand') continue;
      const { origins } = this.notesOn(number);
      origins.push(
        ...other.origins.filter((origin) => !origins.some(({ attribute }) => attribute === origin.attribute)),
      );
    }
  }

  /** Each of these meets all the others. */
  meetAll(values: readonly Value[]): void {
    const named = values.filter(({ name }) => name !== undefined);
    for (const value of values) {
      if (value.parameters.length > 0) for (const other of named) this.meet(value, other);
    }
  }

  store(value: Value, column: Value): void {
    this.meet(value, column);
    for (const { number, location } of wholeUses(value)) {
      if (column.nullable) this.notesOn(number).storedAsNullable.add(location);
      else this.notesOn(number).isRequired = true;
    }
  }

  testForNull(value: Value): void {
    for (const { number } of wholeUses(value)) this.notesOn(number).isTested = true;
  }

  name(value: Value, name: string | undefined): void {
    for (const { number } of value.parameters) this.notesOn(number).ownName ??= name || undefined;
  }

  nameAfter(value: Value, other: Value): void {
    for (const { number } of value.parameters) this.notesOn(number).nearName ??= other.name;
  }

  originsOf(number: number): readonly Origin[] {
    return this.notesOn(number).origins;
  }

  nameOf(number: number): string | undefined {
    const { origins, ownName, nearName } = this.notesOn(number);
    return origins[0]?.attribute.name ?? ownName ?? nearName;
  }

  /** `locations` are all the places where it is written. */
  takesNull(number: number, locations: readonly number[]): boolean {
    const { isTested, isRequired, storedAsNullable } = this.notesOn(number);
    if (isTested) return true;
    return !isRequired && locations.length > 0 && locations.every((location) => storedAsNullable.has(location));
  }
}

function wholeUses({ parameters }: Value): ParameterUse[] {
  return parameters.filter(({ role }) => role === 'whole');
}
