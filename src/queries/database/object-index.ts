// Finds the objects of the `objects` folders that a statement can see: those that it names, and all that they need.
import type { SchemaObject } from '../../schema/database-objects';
import type { Schema, Table } from '../../schema/model';
import { objectKey } from '../../schema/names/object-keys';
import { MentionIndex, type Words, wordsOf } from './mentions';

/** What a statement uses without a word for it. */
const unnamed = /^(operator|cast|extension) /;

/** What changes neither a statement's types nor whether PostgreSQL takes it. */
const irrelevant = /^(grant|comment|policy|statistics|publication|subscription|event trigger) /;

function matters({ kind, key, definition }: SchemaObject): boolean {
  if (kind === 'index') return /^create unique /i.test(definition);
  if (kind === 'constraint') return !/ foreign key \(/i.test(definition);
  if (kind === 'setting') return /^alter .* set default /is.test(definition);
  return kind !== 'grant' && kind !== 'comment' && !irrelevant.test(key);
}

/** The planner may inline or run such a function, and then looks for what its body names. */
function plannedBody({ kind, definition, facts }: SchemaObject): string | undefined {
  const isPlanned = facts?.language === 'sql' || /\b(IMMUTABLE|STABLE)\b/.test(definition);
  return kind === 'function' && isPlanned ? facts?.body : undefined;
}

export interface Reach {
  /** In the order of the Schema's list. */
  readonly objects: readonly SchemaObject[];
  readonly tables: readonly Table[];
}

export class ObjectIndex {
  private readonly byKey = new Map<string, SchemaObject | Table>();
  private readonly byName = new MentionIndex<SchemaObject>();
  private readonly parts = new Map<string, SchemaObject[]>();
  private readonly always: SchemaObject[] = [];
  private readonly ranks = new Map<SchemaObject, number>();

  constructor(
    private readonly schema: Schema,
    private readonly tables: MentionIndex<Table>,
  ) {
    for (const table of schema.objects ? schema.tables : []) this.byKey.set(objectKey('table', table), table);
    for (const object of schema.objects?.list ?? []) {
      const { key, kind, parent, name } = object;
      this.byKey.set(key, object);
      this.ranks.set(object, this.ranks.size);
      if (!matters(object)) continue;
      if (unnamed.test(key)) this.always.push(object);
      else if (parent === undefined || kind === 'partition' || kind === 'sequence') this.byName.add(name, object);
      else this.parts.set(parent, [...(this.parts.get(parent) ?? []), object]);
    }
  }

  rankOf(object: SchemaObject): number {
    return this.ranks.get(object) ?? 0;
  }

  /** The object that a column's type names. `sql` is its qualified name, with any `[]`. */
  typeNamed(sql: string): SchemaObject | undefined {
    const name = sql.replace(/\[\]$/, '');
    const kinds = ['domain', 'type', 'enum', 'view', 'materialized view', 'partition'];
    const [found] = kinds.flatMap((kind) => this.byKey.get(`${kind} ${name}`) ?? []);
    return found && 'key' in found ? found : undefined;
  }

  reachOf(words: Words): Reach {
    const reached = new Set<SchemaObject | Table>([...this.always, ...this.mentionedIn(words)]);
    // A Set's iterator also visits what is added on the way.
    for (const item of reached) for (const next of this.nextTo(item)) reached.add(next);
    const objects = [...reached].filter((item) => 'key' in item);
    return {
      objects: objects.sort((left, right) => this.rankOf(left) - this.rankOf(right)),
      tables: [...reached].filter((item): item is Table => !('key' in item)),
    };
  }

  private mentionedIn(words: Words): (SchemaObject | Table)[] {
    return [...this.tables.mentionedIn(words), ...this.byName.mentionedIn(words)];
  }

  private nextTo(item: SchemaObject | Table): (SchemaObject | Table)[] {
    if (!this.schema.objects) return [];
    const key = 'key' in item ? item.key : objectKey('table', item);
    const needs = 'key' in item ? item.needs : (this.schema.objects.neededByTables.get(key) ?? []);
    const body = 'key' in item ? plannedBody(item) : undefined;
    return [
      ...needs.flatMap((need) => this.byKey.get(need) ?? []),
      ...(this.parts.get(key) ?? []),
      ...('key' in item ? [] : item.columns.flatMap(({ type }) => this.typeNamed(type.sql) ?? [])),
      ...(body === undefined ? [] : this.mentionedIn(wordsOf(body))),
    ];
  }
}

/** What makes the object in the engine that judges queries, which holds no rows and runs no function unasked. */
export function objectSql({ kind, definition }: SchemaObject): string {
  if (kind !== 'materialized view') return `${definition}\n;`;
  return `${definition.replace(/\sWITH (NO )?DATA\s*$/i, '')}\nWITH NO DATA;`;
}
