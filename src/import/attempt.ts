// One attempt at the templates. Each object offers its forms, tidiest first; a form that the resolver refused in an
// earlier attempt gives way to the next, and an object with no form left is listed as an omission.
import type { EnumType, Table } from '../schema/model';

export interface DatabaseObject {
  readonly kind: string;
  /** Qualified and quoted as in SQL. */
  readonly name: string;
}

export interface Omission extends DatabaseObject {
  readonly extent: 'whole' | 'part';
  /** Why the whole is left out, unless its kind says so; or how the part that is imported differs. */
  readonly reason?: string;
}

/** One way to write an object in a template. */
export interface Form {
  readonly text: string;
  /** What this form does not say, as the reason of an omission. */
  readonly loses?: string;
}

/** A refusal at one stage causes errors at the later ones, which prove nothing until it is mended. */
export const stages = { declaration: 0, column: 1, attribute: 2, foreignKey: 3 } as const;

/** A chosen form, as it stands in a template. An error in its text rules that form out for the next attempt. */
export interface Piece {
  readonly text: string;
  /** Tells this form of this object from every other, across attempts. */
  readonly key: string;
  readonly stage: number;
  /** Whether the resolver made of it what the database holds. */
  readonly holds: (built: Table | EnumType) => boolean;
}

export interface Choice<Chosen extends Form> {
  /** What the forms stand for, as an omission would name it. */
  readonly original: DatabaseObject;
  readonly stage: keyof typeof stages;
  readonly forms: Iterable<Chosen>;
  readonly holds?: Piece['holds'];
  /** What every form leaves out, as SQL. */
  readonly settings?: readonly string[];
}

export class Attempt {
  readonly omissions: Omission[] = [];

  /** `refusals` holds the resolver's message for each piece's key. */
  constructor(private readonly refusals: ReadonlyMap<string, string>) {}

  leaveOut({ kind, name }: DatabaseObject, reason?: string): undefined {
    this.omissions.push({ kind, name, extent: 'whole', reason });
    return undefined;
  }

  losePart({ kind, name }: DatabaseObject, reason: string): void {
    this.omissions.push({ kind, name, extent: 'part', reason });
  }

  choose<Chosen extends Form>(choice: Choice<Chosen>): (Chosen & Piece) | undefined {
    const { original, stage, forms, holds = () => true, settings = [] } = choice;
    let refusal: string | undefined;
    for (const form of forms) {
      const key = [original.kind, original.name, form.text].join('\0');
      if (this.refusals.has(key)) {
        refusal = this.refusals.get(key);
        continue;
      }
      const losses = [form.loses, settings.length > 0 && `without ${settings.join(', ')}`].filter(Boolean);
      if (losses.length > 0) this.losePart(original, losses.join('; '));
      return { ...form, key, stage: stages[stage], holds };
    }
    return this.leaveOut(original, refusal ?? 'its name holds a control character');
  }
}

/** For a piece that stands in a table. */
export function inTable(holds: (table: Table) => boolean | undefined): Piece['holds'] {
  return (built) => 'columns' in built && holds(built) === true;
}
