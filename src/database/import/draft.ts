// One attempt at the templates. Each object offers its forms, tidiest first; a form that the resolver refused in an
// earlier attempt gives way to the next, and an object with no form left is listed.
import type { EnumType, Table } from '../../schema/model';

export interface Subject {
  readonly kind: string;
  /** Qualified and quoted as in SQL. */
  readonly name: string;
}

export interface Omission extends Subject {
  readonly reason: string;
}

export interface Form {
  readonly text: string;
  /** What this form does not say, as the reason of an omission. */
  readonly loses?: string;
}

/** A refusal at one stage causes errors at the later ones, which prove nothing until it is mended. */
export const stages = { declaration: 0, column: 1, attribute: 2, foreignKey: 3 } as const;

export interface Piece {
  readonly text: string;
  /** Tells this form of this object from every other, across attempts. */
  readonly key: string;
  readonly stage: number;
  /** Whether the resolver made of it what the database holds. */
  readonly holds: (built: Table | EnumType) => boolean;
}

export interface Choice<Chosen extends Form> {
  readonly subject: Subject;
  readonly stage: keyof typeof stages;
  readonly forms: Iterable<Chosen>;
  readonly holds?: Piece['holds'];
  /** What every form leaves out, as SQL. */
  readonly settings?: readonly string[];
}

export class Draft {
  readonly omissions: Omission[] = [];

  /** `refusals` holds the resolver's message for each piece's key. */
  constructor(private readonly refusals: ReadonlyMap<string, string>) {}

  omit(subject: Subject, reason: string): undefined {
    this.omissions.push({ ...subject, reason });
    return undefined;
  }

  choose<Chosen extends Form>(choice: Choice<Chosen>): (Chosen & Piece) | undefined {
    const { subject, stage, forms, holds = () => true, settings = [] } = choice;
    let refusal: string | undefined;
    for (const form of forms) {
      const key = [subject.kind, subject.name, form.text].join('\0');
      if (this.refusals.has(key)) {
        refusal = this.refusals.get(key);
        continue;
      }
      if (form.loses) this.omit(subject, form.loses);
      if (settings.length > 0) this.omit(subject, `imported without ${settings.join(', ')}`);
      return { ...form, key, stage: stages[stage], holds };
    }
    return this.omit(subject, `left out; a template cannot say it${refusal ? ` (${refusal})` : ''}`);
  }
}

/** For a piece that stands in a table. */
export function inTable(holds: (table: Table) => boolean | undefined): Piece['holds'] {
  return (built) => 'columns' in built && holds(built) === true;
}
