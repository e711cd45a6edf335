// The steps that make an object, or change it in place.

import { publicFirstOnPath } from '../../../postgres/objects';
import type { SchemaObject } from '../../../schema/database-objects';
import { keyOf } from '../../../schema/model';
import { isAttribute, storeObject, subjectOfKey } from '../../objects/stored-objects';
import type { Change } from '../../record-format';
import { nameIn, tokensOf } from '../../sql-tokens';
import type { MigrationBuilder } from '../migration-builder';
import { ColumnOrder } from './column-order';
import { lockedBy } from './drop-steps';
import { refuseNestedDomain } from './nested-domains';
import { createHazards, isRowSecurity, type Surroundings } from './object-hazards';
import { isDropped, type ObjectPair } from './object-pairs';
import type { RenamedObjects } from './renamed-objects';

export class CreateSteps {
  /** In the order of the Schema's objects. */
  readonly waiting: Map<string, ObjectPair>;
  private readonly byKey: ReadonlyMap<string | undefined, ObjectPair>;
  private readonly order: ColumnOrder;
  private readonly settings = new Set<string>();

  constructor(
    private readonly migration: MigrationBuilder,
    private readonly pairs: readonly ObjectPair[],
    private readonly renamed: RenamedObjects,
  ) {
    const due = pairs.filter(({ action }) => action !== 'keep');
    this.waiting = new Map(due.flatMap((pair) => (pair.desired ? [[pair.desired.key, pair]] : [])));
    this.byKey = new Map(pairs.map((pair) => [pair.desired?.key, pair]));
    this.order = new ColumnOrder(migration, this.byKey);
  }

  private isOld(key: string | undefined): boolean {
    const { state, created } = this.migration;
    const table = subjectOfKey(key ?? '')?.owner;
    if (table) return !created.has(state.tables.get(keyOf(table)));
    const pair = key === undefined ? undefined : this.byKey.get(key);
    // What the Schema does not hold is made elsewhere.
    return pair ? !!pair.former && !isDropped(pair) : key !== undefined;
  }

  private surroundings({ kind, parent, facts }: SchemaObject, needs: readonly string[] = []): Surroundings {
    const isDefault = ({ former, desired }: ObjectPair): boolean =>
      !!former && desired?.facts?.bound === 'DEFAULT' && desired.facts.table === facts?.table;
    const secures = ({ former, desired }: ObjectPair): boolean =>
      !!former && isRowSecurity(former) && desired?.parent === parent;
    return {
      hasOldParent: this.isOld(parent),
      hadRowSecurity: kind === 'policy' && this.pairs.some(secures),
      hasDefaultPartition: kind === 'partition' && this.pairs.some(isDefault),
      isRenamedFrom: (before, after) => this.renamed.isRenamedFrom(before, after, needs),
    };
  }

  private setOnce(sql: string): void {
    if (!this.settings.has(sql)) this.migration.add({ changes: [], sql: [sql] });
    this.settings.add(sql);
  }

  /** Whether a body names something outside `public` without its schema, which only its callers' path may find. */
  private countsOnSearchPath(tokens: readonly string[]): boolean {
    const bare = new Set(tokens.filter((_, at) => tokens[at - 1] !== '.').map(nameIn));
    const objects = this.pairs.flatMap(({ desired }) => (desired && !desired.parent ? desired : []));
    const named = [...this.migration.desired.tables.values(), ...this.migration.desired.enums.values(), ...objects];
    return named.some(({ schema, name }) => schema !== 'public' && bare.has(name));
  }

  /** The server checks a body against what exists, which is worth having unless it names what is still to come. */
  private namesWhatFollows({ key, facts }: SchemaObject, isEarly: boolean): boolean {
    if (!facts?.body) return false;
    const tokens = tokensOf(facts.body);
    if (this.countsOnSearchPath(tokens)) return true;
    // A sequence or a text search configuration is named in a string.
    const inStrings = tokens.flatMap((token) => (token.startsWith("'") ? tokensOf(token.slice(1, -1)) : []));
    const names = new Set([...tokens, ...inStrings].map(nameIn));
    const tables = isEarly ? [...this.migration.desired.tables.values()] : [];
    const objects = [...this.waiting.values()].flatMap(({ desired }) =>
      desired && !isAttribute(desired) ? desired : [],
    );
    return [...tables, ...objects.filter((each) => each.key !== key)].some(({ name }) => names.has(name));
  }

  /** `isEarly` while the tables have steps to come. */
  add(pair: ObjectPair, isEarly: boolean): void {
    const { former, desired, action, isEdited } = pair;
    if (!desired || !this.waiting.has(desired.key)) return;
    const planned = action === 'record' ? [] : action === 'replace' ? (pair.sql ?? []) : [desired.sql];
    const statements = planned.map((sql) => this.order.inTemplatesOrder(desired, sql));
    if (statements.length > 0) {
      this.order.warnOfPositions(desired);
      refuseNestedDomain(this.migration, pair, this.pairs);
    }
    if (statements.length > 0 && desired.sql !== desired.definition) this.setOnce(publicFirstOnPath('transaction'));
    if (statements.length > 0 && this.namesWhatFollows(desired, isEarly)) {
      this.setOnce('SET LOCAL check_function_bodies = off;');
    }
    // It holds what the policies show its owner, as after REFRESH. `apply` turns them into errors in a file without guards.
    if (statements.length > 0 && desired.kind === 'materialized view' && !isEarly)
      this.setOnce('SET LOCAL row_security TO DEFAULT;');
    this.waiting.delete(desired.key);
    const object = storeObject(desired);
    const change: Change =
      former?.key === desired.key && !isDropped(pair)
        ? { do: 'change object', object, from: former.fingerprint }
        : { do: 'create object', object };
    const table = statements.length > 0 && (former || desired.parent) ? lockedBy(object) : undefined;
    const isLight = /^(index|trigger)$/.test(desired.kind) || / FOREIGN KEY /.test(desired.definition);
    const subject = isAttribute(desired) ? `${desired.name} ${desired.facts?.setting ?? desired.kind}` : desired.name;
    const isNews = isEdited && (!desired.parent || this.isOld(desired.parent));
    this.migration.add({
      changes: [change],
      sql: statements.map((sql) => `${sql};`),
      hazards: statements.length > 0 ? createHazards(pair, desired, this.surroundings(desired, former?.needs)) : [],
      summary: isNews ? `${former ? 'change' : 'add'} ${subject}` : undefined,
      locks: table && { table, blocked: isLight ? 'writes' : 'reads and writes' },
    });
  }
}
