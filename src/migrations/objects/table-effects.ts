// What a migration's changes to tables and enums mean for the objects that stand on them. All keys are as they were
// before the migration.
import { columnObjectKey, objectKey, partKey } from '../../schema/names/object-keys';
import { sameName } from '../definitions';
import type { Change, ChangeOf, StoredConstraint, StoredMember, StoredName } from '../record-format';

type Rename = readonly [from: string, to: string];

function constraintKey(table: StoredName, kind: StoredConstraint['kind'], name: string): string {
  return kind === 'index' ? objectKey('index', { schema: table.schema, name }) : partKey('constraint', name, table);
}

/** A table takes the keys of its columns and constraints with it. */
function renamed(key: string, [from, to]: Rename): string {
  if (key === from) return to;
  if (!from.startsWith('table ')) return key;
  const [before, after] = [from.slice('table '.length), to.slice('table '.length)];
  if (key.startsWith(`column ${before}.`)) return `column ${after}${key.slice(`column ${before}`.length)}`;
  return key.startsWith('constraint ') && key.endsWith(` on ${before}`) ? key.slice(0, -before.length) + after : key;
}

export class TableEffects {
  /** Dropped, if only to be made again. */
  readonly dropped = new Set<string>();
  readonly retyped = new Set<string>();
  /** The tables that gain a column, or have one retyped. */
  readonly reshaped = new Set<string>();
  /** Retyped columns whose numbers come to mean other members of an enum. */
  readonly renumbered = new Set<string>();
  /** The members of each native enum whose labels change. */
  readonly relabelled = new Map<string, StoredMember[]>();
  private readonly renames: Rename[] = [];

  constructor(changes: readonly Change[]) {
    for (const change of changes) this.add(change);
  }

  get isEmpty(): boolean {
    return this.dropped.size + this.retyped.size + this.renames.length === 0;
  }

  keyAfter(key: string): string {
    return this.renames.reduce(renamed, key);
  }

  /** The earlier SQL name of each table and enum that is renamed, by its new one. */
  formerNames(): Map<string, string> {
    const owners = this.renames.map(([from]) => from).filter((key) => /^(table|enum) /.test(key));
    const nameIn = (key: string): string => key.slice(key.indexOf(' ') + 1);
    const after = new Set(owners.map((key) => this.keyAfter(key)));
    return new Map([...after].map((key) => [nameIn(key), nameIn(this.keyBefore(key))]));
  }

  private keyBefore(key: string): string {
    return this.renames.reduceRight((each, [from, to]) => renamed(each, [to, from]), key);
  }

  private drop(key: string): void {
    this.dropped.add(this.keyBefore(key));
  }

  private alterColumn({ table, from, to }: ChangeOf<'alter column'>): void {
    const key = this.keyBefore(columnObjectKey(table, from.name));
    const hasOtherEnum = !sameName(from.enum, to.enum);
    if (from.type !== to.type || from.collation !== to.collation || hasOtherEnum) this.retyped.add(key);
    if (this.retyped.has(key)) this.reshaped.add(this.keyBefore(objectKey('table', table)));
    if (hasOtherEnum && from.enum && to.enum && !from.type.startsWith('enum')) this.renumbered.add(key);
    if (!from.sequence) return;
    const sequence = (name: string): string => objectKey('sequence', { schema: table.schema, name });
    if (!to.sequence || (from.sequence.kind === 'serial') !== (to.sequence.kind === 'serial')) {
      this.drop(sequence(from.sequence.name));
    } else if (from.sequence.name !== to.sequence.name) {
      this.renames.push([sequence(from.sequence.name), sequence(to.sequence.name)]);
    }
  }

  private add(change: Change): void {
    if (change.do === 'alter column') this.alterColumn(change);
    else if (change.do === 'add column') this.reshaped.add(this.keyBefore(objectKey('table', change.table)));
    else if (change.do === 'drop column') this.drop(columnObjectKey(change.table, change.column.name));
    else if (change.do === 'drop enum') this.drop(objectKey('enum', change.enum));
    // A plain table is replaced by a partitioned one, whose row type is another.
    else if (change.do === 'partition table') this.retyped.add(this.keyBefore(objectKey('table', change.table)));
    else if (change.do === 'drop constraint') {
      this.drop(constraintKey(change.table, change.constraint.kind, change.constraint.name));
    } else if (change.do === 'drop table') {
      this.drop(objectKey('table', change.table));
      for (const name of change.columns) this.drop(columnObjectKey(change.table, name));
    } else if (change.do === 'rename table') {
      this.renames.push([objectKey('table', change.table), objectKey('table', change.to)]);
    } else if (change.do === 'rename enum') {
      this.renames.push([objectKey('enum', change.enum), objectKey('enum', change.to)]);
    } else if (change.do === 'rename column') {
      this.renames.push([columnObjectKey(change.table, change.column), columnObjectKey(change.table, change.to)]);
    } else if (change.do === 'rename constraint') {
      const { kind, name } = change.constraint;
      this.renames.push([constraintKey(change.table, kind, name), constraintKey(change.table, kind, change.to)]);
    } else if (change.do === 'rename members') {
      const key = this.keyBefore(objectKey('enum', change.enum));
      const members = change.members.filter(({ from, to }) => from.value === undefined && from.label !== to.label);
      this.relabelled.set(key, [...(this.relabelled.get(key) ?? []), ...members.map(({ from }) => from)]);
    }
  }
}
