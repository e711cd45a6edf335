// The steps that drop objects, each before those that it needs. None uses CASCADE.

import { isAttribute, lostFooting, subjectOfKey } from '../../objects/stored-objects';
import type { TableEffects } from '../../objects/table-effects';
import type { StoredName } from '../../record-format';
import type { StoredObject } from '../../record-objects';
import type { Step } from '../migration-builder';
import { detach } from './in-place';
import { dropHazards } from './object-hazards';
import { isDropped, type ObjectPair } from './object-pairs';
import type { RenamedObjects } from './renamed-objects';

/** The table or view that a statement about this object locks. */
export function lockedBy({ kind, schema, name, parent = '' }: StoredObject): StoredName | undefined {
  if (kind === 'view' || kind === 'materialized view') return { schema, name };
  return kind === 'grant' || kind === 'comment' ? undefined : subjectOfKey(parent)?.owner;
}

export class DropSteps {
  private readonly byKey: ReadonlyMap<string | undefined, ObjectPair>;
  /** Each before those that it needs. */
  readonly ordered: readonly ObjectPair[];

  constructor(
    pairs: readonly ObjectPair[],
    private readonly effects: TableEffects,
    private readonly renamed: RenamedObjects,
  ) {
    this.byKey = new Map(pairs.map((pair) => [pair.former?.key, pair]));
    const [seen, ordered] = [new Set<ObjectPair>(), [] as ObjectPair[]];
    const visit = (pair: ObjectPair | undefined): void => {
      if (!pair?.former || !isDropped(pair) || seen.has(pair)) return;
      seen.add(pair);
      for (const key of pair.former.needs) visit(this.byKey.get(key));
      ordered.push(pair);
    };
    for (const pair of pairs) visit(pair);
    this.ordered = ordered.reverse();
  }

  private goes(key: string | undefined): boolean {
    const pair = key === undefined ? undefined : this.byKey.get(key);
    return pair ? isDropped(pair) : /^(table|column) /.test(key ?? '') && this.effects.dropped.has(key ?? '');
  }

  /** Whether the drop of its parent removes it, with nothing else in its way until then. */
  private needsNoStatement({ former, action, isEdited }: ObjectPair): boolean {
    if (!former || !this.goes(former.parent)) return false;
    const parent = this.byKey.get(former.parent);
    // What a rebuilt object has when it is dropped is carried over.
    if (parent?.action === 'rebuild' && (action === 'drop' || isEdited)) return false;
    const others = former.needs.filter((key) => key !== former.parent);
    if (others.some((key) => this.byKey.has(key) && this.goes(key))) return false;
    return parent ? !lostFooting(former, this.effects) : isAttribute(former);
  }

  private statements(pair: ObjectPair, former: StoredObject): string[] {
    if (former.kind === 'extension') {
      return [`-- The objects no longer state the ${former.key}. It stays installed, since other SQL may need it.`];
    }
    if (former.kind !== 'partition') return this.needsNoStatement(pair) ? [] : [`${former.drop};`];
    // A foreign key to its table would stop a plain DROP.
    return this.goes(former.facts?.table) ? [] : [`${detach(former, this.renamed)};`, `${former.drop};`];
  }

  stepOf(pair: ObjectPair): Step | undefined {
    const { former, action } = pair;
    if (!former) return undefined;
    const sql = this.statements(pair, former);
    const holder = former.kind === 'partition' ? former.facts?.table : former.parent;
    const goesWithParent = this.goes(holder) && this.byKey.get(holder)?.action !== 'rebuild';
    const table = sql.length > 0 ? lockedBy(former) : undefined;
    return {
      changes: [{ do: 'drop object', key: former.key, from: former.fingerprint }],
      sql,
      hazards: action === 'drop' ? dropHazards(former, goesWithParent) : [],
      summary: action === 'drop' && !goesWithParent && !isAttribute(former) ? `drop ${former.name}` : undefined,
      locks: table && { table, blocked: 'reads and writes' },
    };
  }
}
