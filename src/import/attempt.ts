// One attempt at the templates. Each thing offers its forms, tidiest first; a form that was refused in an earlier
// attempt gives way to the next. What has no form left goes to the objects if it can, and is otherwise an omission.
import type { EnumType, Table } from '../schema/model';

/** What the list that import prints says of one thing. */
export interface Omission {
  /** An object's key, or the like of one: `default public.order.code`. */
  readonly subject: string;
  /** `described` is what another tool or schema has to make. */
  readonly extent: 'whole' | 'part' | 'described';
  /** Why the whole is left out, or how the part that is imported differs. */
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
  readonly subject: string;
  readonly stage: keyof typeof stages;
  readonly forms: Iterable<Chosen>;
  readonly holds?: Piece['holds'];
  /** What every form leaves out, as SQL. */
  readonly settings?: readonly string[];
  /** With no form left, an object says it in SQL, and nothing is lost. */
  readonly fitsObjects?: boolean;
}

export class Attempt {
  readonly omissions: Omission[] = [];
  private readonly leftOut = new Set<string>();

  /** `refusals` holds the resolver's message for each piece's key. */
  constructor(private readonly refusals: ReadonlyMap<string, string>) {}

  leaveOut(subject: string, reason: string): undefined {
    this.omissions.push({ subject, extent: 'whole', reason });
    this.leftOut.add(subject);
    return undefined;
  }

  lacks(subject: string): boolean {
    return this.leftOut.has(subject);
  }

  losePart(subject: string, reason: string): void {
    this.omissions.push({ subject, extent: 'part', reason });
  }

  loseSettings(subject: string, settings: readonly string[]): void {
    if (settings.length > 0) this.losePart(subject, `without ${settings.join(', ')}`);
  }

  choose<Chosen extends Form>(choice: Choice<Chosen>): (Chosen & Piece) | undefined {
    const { subject, stage, forms, holds = () => true, settings = [] } = choice;
    let refusal: string | undefined;
    for (const form of forms) {
      const key = `${subject}\0${form.text}`;
      if (this.refusals.has(key)) {
        refusal = this.refusals.get(key);
        continue;
      }
      if (form.loses) this.losePart(subject, form.loses);
      this.loseSettings(subject, settings);
      return { ...form, key, stage: stages[stage], holds };
    }
    return choice.fitsObjects ? undefined : this.leaveOut(subject, refusal ?? 'its name holds a control character');
  }
}

/** For a piece that stands in a table. */
export function inTable(holds: (table: Table) => boolean | undefined): Piece['holds'] {
  return (built) => 'columns' in built && holds(built) === true;
}
