// Decides which objects are the project's own, which are only described because those need them, and which are skipped.
import type { Catalog } from '../../database/catalog/catalog';
import type { DatabaseObject } from '../../schema/database-objects';
import { displayName, keyOf, type QualifiedName, type Schema } from '../../schema/model';
import { objectKey } from '../../schema/names/object-keys';
import { quoteQualified } from '../../schema/names/quoting';
import { shown } from '../../schema/resolution';
import { isListed } from '../../schema/unmanaged';
import { closest, Refusal } from '../../syntax/diagnostic';
import type { Omission } from '../attempt';
import { bodyNeeds } from './body-needs';
import { historyToolOf } from './history-tables';
import type { Inventory } from './inventory';

/** What the command line and the configuration ask for. In the names, `*` stands for any text. */
export interface Wishes {
  /** Without `--schema`, what stands in no schema is imported too, such as casts. */
  readonly isWholeDatabase: boolean;
  readonly exclude: readonly QualifiedName[];
  readonly include: readonly QualifiedName[];
  readonly unmanaged: readonly QualifiedName[];
}

function isRelation({ key }: DatabaseObject): boolean {
  return /^(table|partition|view|materialized view|foreign table) /.test(key);
}

/** A slip of the fingers would import what was meant to stay out. */
function requireMatches(option: string, patterns: readonly QualifiedName[], among: readonly QualifiedName[]): void {
  const idle = patterns.find((pattern) => !among.some((name) => isListed([pattern], name)));
  if (!idle) return;
  const near = closest(displayName(idle), among.map(displayName));
  throw new Refusal(
    undefined,
    `\`--${option}\` ${shown(displayName(idle))} matches no table or view of the database. Nothing was imported.`,
    near ? `Did you mean ${shown(near.word)}?` : 'Write `schema.name` in its exact case, with `*` for any text.',
  );
}

export class Selection {
  private readonly unmanagedKeys: ReadonlySet<string>;
  private readonly stubbed: ReadonlySet<string>;
  private readonly neededByBody: (routine: DatabaseObject) => readonly string[];
  private needed: ReadonlySet<string> = new Set();
  private adopted: ReadonlySet<string> = new Set();

  constructor(
    private readonly catalog: Catalog,
    private readonly inventory: Inventory,
    private readonly wishes: Wishes,
    { existing, stubbed }: { readonly existing: Schema; readonly stubbed: readonly QualifiedName[] },
  ) {
    this.stubbed = new Set(stubbed.map(keyOf));
    this.unmanagedKeys = new Set(
      existing.tables.filter(({ unmanaged }) => unmanaged).map((table) => objectKey('table', table)),
    );
    this.neededByBody = bodyNeeds(inventory.objects.filter((object) => !object.parent && !this.isOwn(object)));
  }

  private isInSchemas({ schema }: Pick<DatabaseObject, 'schema'>): boolean {
    return schema === '' ? this.wishes.isWholeDatabase : this.catalog.schemas.includes(schema);
  }

  /** Whether the project is to create and change it. */
  isOwn(object: DatabaseObject): boolean {
    const root = this.inventory.rootOf(object);
    if (this.adopted.has(root.key) || this.adopted.has(object.key)) return true;
    return this.isInSchemas(root) && !this.unmanagedKeys.has(root.key) && !isListed(this.wishes.unmanaged, root);
  }

  /** Whether it is made elsewhere, and something of the project's own needs it. */
  isDescribed(object: DatabaseObject): boolean {
    return this.needed.has(object.key) && !this.isOwn(object);
  }

  isWanted(key: string): boolean {
    const object = this.inventory.get(key);
    return object !== undefined && this.inventory.isOpen(key) && (this.isOwn(object) || this.needed.has(key));
  }

  /** Leaves out what `--exclude` names, and other tools' history tables. */
  skipUnwanted(): void {
    const { inventory, wishes } = this;
    const relations = inventory.objects.filter(isRelation);
    requireMatches('exclude', wishes.exclude, relations);
    requireMatches('include', wishes.include, relations);
    for (const relation of relations) {
      if (isListed(wishes.exclude, relation)) inventory.leaveOut(relation.key, '`--exclude` names it');
    }
    for (const table of this.catalog.tables) {
      const tool = isListed(wishes.include, table) ? undefined : historyToolOf(table);
      if (tool) inventory.leaveOut(objectKey('table', table), `it is the history of ${tool}; \`--include\` imports it`);
    }
  }

  /** A described table keeps its columns and keys, for the sake of its class. */
  private partsOf({ kind, key }: DatabaseObject): string[] {
    const isKept = (part: DatabaseObject): boolean =>
      part.kind === 'column' || part.kind === 'sequence' || /^(primary key|unique)$/.test(part.facts?.type ?? '');
    const parts = kind === 'table' || kind === 'column' ? this.inventory.childrenOf(key) : [];
    return parts.filter(isKept).map((part) => part.key);
  }

  private usesOwn({ needs }: DatabaseObject): boolean {
    return needs.some((key) => {
      const used = this.inventory.get(key);
      return used !== undefined && !/^(schema|extension)$/.test(used.kind) && this.isOwn(used);
    });
  }

  /**
   * The project's triggers and policies on a table that is made elsewhere, such as one that fills `profiles` from
   * `auth.users`. The table must be needed anyway or be named by `--include`, since it then has to come first.
   */
  private attachedTo(table: DatabaseObject): string[] {
    if (table.kind !== 'table' || this.isOwn(table)) return [];
    const isOurs = (part: DatabaseObject): boolean =>
      (part.kind === 'policy' && isListed(this.wishes.include, table)) ||
      (/^(trigger|policy)$/.test(part.kind) && this.usesOwn(part));
    return this.inventory.childrenOf(table.key).flatMap((part) => (isOurs(part) ? part.key : []));
  }

  /** Works out anew what is needed, as that shrinks with all that is left out. */
  update(): void {
    const { inventory, catalog } = this;
    this.adopted = new Set();
    const own = inventory.objects.filter((object) => this.isOwn(object) && inventory.isOpen(object.key));
    const needed = new Set(own.map(({ key }) => key));
    const [adopted, stubbed] = [new Set<string>(), new Set<string>()];
    const adopt = (key: string): void => {
      for (const each of [key, ...inventory.childrenOf(key).map((part) => part.key)]) {
        adopted.add(each);
        needed.add(each);
      }
    };
    for (const table of inventory.objects.filter((object) => isListed(this.wishes.include, object)))
      this.attachedTo(table).forEach(adopt);
    for (const key of needed) {
      const object = inventory.get(key);
      if (object && !inventory.isLeftOut(key)) this.attachedTo(object).forEach(adopt);
      if (!object || !inventory.isOpen(key)) continue;
      if (!adopted.has(key) && !this.isOwn(object) && this.stubbed.has(keyOf(inventory.rootOf(object)))) {
        stubbed.add(key);
        continue;
      }
      for (const next of [...object.needs, ...this.partsOf(object), ...this.neededByBody(object)]) needed.add(next);
      if (object.kind === 'extension' && !catalog.displacedExtensions.includes(object.name)) adopted.add(key);
    }
    // The enums of its own columns are the project's too, whatever their schema.
    for (const key of own.flatMap(({ kind, needs }) => (kind === 'column' ? needs : []))) {
      const type = inventory.get(key);
      if (type?.kind === 'enum' && !isListed(this.wishes.unmanaged, type)) adopted.add(key);
    }
    [this.needed, this.adopted] = [new Set([...needed].filter((key) => !stubbed.has(key))), adopted];
  }

  /** What is passed over although it stands in the chosen schemas, or uses something of theirs. */
  omissions(): Omission[] {
    const { inventory, catalog } = this;
    const whole = (subject: string, reason?: string): Omission => ({ subject, extent: 'whole', reason });
    const passedOver = inventory.objects.flatMap((object) => {
      if (this.isOwn(object) || this.needed.has(object.key) || !inventory.isOpen(object.key)) return [];
      if (!object.parent && this.isInSchemas(object)) return [whole(object.key, '`unmanaged` names it')];
      if (!/^(trigger|policy|rule|(materialized )?view)$/.test(object.kind) || !this.usesOwn(object)) return [];
      const table = inventory.get(object.parent);
      if (table?.kind !== 'table' || object.kind === 'rule')
        return [whole(object.key, 'it is made elsewhere, and stops a migration that retypes or drops what it uses')];
      return [whole(object.key, `its table is made elsewhere; \`--include ${quoteQualified(table)}\` imports it`)];
    });
    const inPart = [
      ...catalog.unreadSettings.flatMap(({ kind, settings, ...name }) =>
        settings.length > 0 ? { subject: objectKey(kind, name), reason: `without ${settings.join(', ')}` } : [],
      ),
      ...inventory.objects.flatMap(({ key, facts }) =>
        facts?.invalid ? { subject: key, reason: 'on every partition, also those that lack it' } : [],
      ),
    ].filter(({ subject }) => this.isWanted(subject));
    const unread = catalog.unread.filter(({ schema }) => this.isInSchemas({ schema: schema ?? '' }));
    return [
      ...inventory.omissions((object) => this.isOwn(object) || this.needed.has(object.key)),
      ...passedOver,
      ...inPart.map((each): Omission => ({ ...each, extent: 'part' })),
      ...unread.map(({ key }) => whole(key, 'objects cannot hold its kind')),
      ...catalog.extensionSchemas.map((name) => whole(`schema ${name}`, 'an extension made it')),
    ];
  }
}
