// Plans the objects around the tables. An object comes and goes by what it needs, and the tables' planner only says
// how far it has got.
import { type DatabaseObject, isSchemaGrant, type SchemaObjects } from '../../../schema/database-objects';
import { keyOf } from '../../../schema/model';
import { objectKey } from '../../../schema/names/object-keys';
import { error, warning } from '../../../syntax/diagnostic';
import type { DesiredTable } from '../../desired-state';
import { holds, isAttribute, subjectOfKey } from '../../objects/stored-objects';
import type { TableEffects } from '../../objects/table-effects';
import { tokensOf } from '../../sql-tokens';
import type { MigrationBuilder, Step } from '../migration-builder';
import { releaseObjects } from '../ownership/release-objects';
import { adoptedObjects } from './adoption';
import { CreateSteps } from './create-steps';
import { DropSteps } from './drop-steps';
import { earlyObjects, isSettled } from './early-objects';
import { detach, isInSamePlace } from './in-place';
import { keepParts } from './kept-parts';
import { keepRights } from './kept-rights';
import { lateDrops, refuseTakenNames } from './late-drops';
import { isDropped, type ObjectPair, pairObjects } from './object-pairs';
import { guardPartitionKeys, liftReferences } from './partition-guards';
import { passedSequences } from './passed-sequences';
import { RenamedObjects } from './renamed-objects';
import { liftTableParts } from './table-parts';
import { TableUses } from './table-uses';

export interface ObjectRequest {
  readonly objects: SchemaObjects;
  /** What the tables' steps are going to do. */
  readonly effects: TableEffects;
  /** What the migrations hold when they are run, if some are hand-written. */
  readonly existing: readonly DatabaseObject[];
}

export class ObjectSteps {
  private readonly adoptions: readonly Step[];
  private readonly renamed: RenamedObjects;
  private readonly pairs: readonly ObjectPair[];
  private readonly uses: TableUses;
  private readonly late: ReadonlySet<ObjectPair>;
  private readonly drops: DropSteps;
  private readonly creates: CreateSteps;
  private readonly early: ReturnType<typeof earlyObjects>;
  /** The ends of the guards that have begun. */
  private readonly restorations: Step[] = [];

  /** Call it before any table is changed. */
  constructor(
    private readonly migration: MigrationBuilder,
    private readonly request: ObjectRequest,
  ) {
    const { state, desired, diagnostics } = migration;
    const { objects, effects, existing } = request;
    releaseObjects(migration, objects.list);
    const adopted = adoptedObjects(existing, objects.list, state, effects);
    this.adoptions = adopted.map((object) => ({
      changes: [{ do: 'create object', object }],
      sql: [`-- An earlier migration made the ${object.key.replace(/\p{Cc}/gu, ' ')}, which a file now states.`],
      summary: isAttribute(object) ? undefined : `adopt ${object.name}`,
    }));
    const formers = new Map([...state.objects, ...adopted.map((object) => [object.key, object] as const)]);
    this.renamed = new RenamedObjects(effects, formers);
    const isShared = (key: string): boolean => {
      const owner = key.startsWith('enum ') ? undefined : subjectOfKey(key)?.owner;
      return !owner || desired.tables.has(keyOf(owner));
    };
    const passed = migration.passedSequences;
    for (const key of passedSequences(migration, objects.list)) passed.add(key);
    this.pairs = pairObjects([...formers.values()], objects.list, { effects, renamed: this.renamed, isShared, passed });
    this.uses = new TableUses(state);
    this.late = lateDrops(this.pairs, this.uses, effects, diagnostics);
    refuseTakenNames(migration, this.pairs, this.late);
    this.drops = new DropSteps(this.pairs, effects, this.renamed);
    this.creates = new CreateSteps(migration, this.pairs, this.renamed);
    this.early = earlyObjects(migration, this.pairs, objects);
  }

  private drop(isDue: (pair: ObjectPair) => boolean): void {
    for (const step of this.drops.ordered.filter(isDue).flatMap((pair) => this.drops.stepOf(pair) ?? [])) {
      this.migration.add(step);
    }
  }

  private begin(guard: { save: Step; restore: Step } | undefined): void {
    if (!guard) return;
    this.migration.add(guard.save);
    this.restorations.push(guard.restore);
  }

  private warnOfRenumbering(): void {
    for (const { former, desired, isEdited } of this.pairs) {
      const column = former?.needs.find((key) => this.request.effects.renumbered.has(key));
      if (!column || !desired || isEdited || !tokensOf(desired.sql).some((token) => /^\d|^'\{?\d/.test(token)))
        continue;
      const message = `The ${desired.key} holds a number and uses the ${column}, whose enum is renumbered.`;
      this.migration.diagnostics.push(warning(desired.span, message, 'If that number means a member, change it too.'));
    }
  }

  /** Drops what goes, and what stands in the way of a change. */
  makeWay(): void {
    const { migration, pairs, late } = this;
    for (const step of this.adoptions) migration.add(step);
    this.warnOfRenumbering();
    liftTableParts(migration, pairs, late, this.uses);
    const isAttributePair = ({ former }: ObjectPair): boolean => !!former && isAttribute(former);
    this.drop(isAttributePair);
    const rebuilt = pairs.flatMap(({ action, desired, former }) =>
      action === 'rebuild' && desired && former?.key === desired.key ? desired : [],
    );
    const keys = new Set(rebuilt.map(({ key }) => key));
    const parts = pairs.flatMap(({ former }) =>
      former && keys.has(former.parent ?? '') && !isAttribute(former) ? former.name : [],
    );
    this.begin(keepRights(rebuilt, parts, migration.indent));
    this.begin(keepParts(pairs, migration.indent));
    this.drop((pair) => !isAttributePair(pair) && !late.has(pair));
    for (const pair of pairs) {
      const { former, desired } = pair;
      if (!former || isDropped(pair) || former.key === desired?.key) continue;
      migration.add({ changes: [{ do: 'drop object', key: former.key, from: former.fingerprint }], sql: [] });
    }
  }

  createExtensions(): void {
    for (const pair of this.creates.waiting.values())
      if (pair.desired?.kind === 'extension') this.creates.add(pair, true);
  }

  /** Makes what the tables' steps need, as far as that has what it needs by now. */
  createNeeded(): void {
    const { migration, creates, early } = this;
    const isThere = (key: string): boolean =>
      !creates.waiting.has(key) && holds(migration.state, key) && isSettled(migration, key);
    for (const pair of creates.waiting.values()) {
      const isNeeded = (early.required.has(pair) || early.helpful.has(pair)) && !this.late.has(pair);
      if (isNeeded && pair.desired?.needs.every(isThere)) creates.add(pair, true);
    }
  }

  private awaitedBy(table: DesiredTable): ObjectPair | undefined {
    const needed = this.request.objects.neededByTables.get(objectKey('table', table)) ?? [];
    return needed.flatMap((key) => this.creates.waiting.get(key) ?? []).find((pair) => !pair.former || isDropped(pair));
  }

  /** Each as soon as its objects are there. They may in turn need a table. */
  createTables(tables: readonly DesiredTable[], create: (table: DesiredTable) => void): void {
    let waiting = tables;
    while (waiting.length > 0) {
      const ready = new Set(waiting.filter((table) => !this.awaitedBy(table)));
      if (ready.size === 0) break;
      for (const table of ready) create(table);
      this.createNeeded();
      waiting = waiting.filter((table) => !ready.has(table));
    }
    for (const table of waiting) {
      const { key, span } = this.awaitedBy(table)?.desired ?? {};
      const message = `The new table ${table.name} needs the ${key}, which needs a change to another table first.`;
      this.migration.diagnostics.push(
        error(span, message, 'Generate a migration without the new table, and then add it.'),
      );
      create(table);
    }
  }

  /** Until now, a `fill` could read their rows. */
  dropPartitions(): void {
    this.drop(({ former }) => former?.kind === 'partition');
  }

  /** One that gets other bounds must not hold on to its old ones. */
  private detachPartitions(): void {
    const { migration, renamed } = this;
    const moving = this.pairs.flatMap(({ former, desired, action }) =>
      former?.kind === 'partition' && desired && action === 'replace' && !isInSamePlace(former, desired, renamed)
        ? former
        : [],
    );
    if (moving.length > 0) this.begin(liftReferences(migration.indent, moving));
    for (const former of moving) migration.add({ changes: [], sql: [`${detach(former, renamed)};`] });
  }

  /** What the dropped and retyped columns were made of. */
  dropUnused(): void {
    this.drop((pair) => this.late.has(pair) && pair.former?.kind !== 'partition');
  }

  /** Makes all that is left, once no column is to come or go that a `*` could take in. */
  finish(): void {
    const { creates } = this;
    const isLast = ({ desired }: ObjectPair): boolean =>
      (desired?.kind === 'grant' && !isSchemaGrant(desired)) ||
      desired?.kind === 'comment' ||
      desired?.facts?.setting === 'firing';
    this.detachPartitions();
    for (const pair of creates.waiting.values()) if (!isLast(pair)) creates.add(pair, false);
    for (const step of this.restorations) this.migration.add(step);
    guardPartitionKeys(this.migration, this.pairs);
    for (const pair of creates.waiting.values()) creates.add(pair, false);
    const { steps } = this.migration;
    if (
      steps.some(({ changes }) => changes.some((change) => 'object' in change)) &&
      steps.every(({ sql }) => sql.length === 0)
    ) {
      this.migration.add({ changes: [], sql: ['-- Only the record of what the objects need changes.'] });
    }
  }
}
