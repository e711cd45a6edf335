// The part of the engine's catalog that statements have mentioned. What is read stays true, since nothing is altered.
import type { Engine } from '../../../engine/engine';
import { statedType } from '../tree/expressions';
import type { Tree } from '../tree/read-tree';
import {
  firstUserOid,
  type ReadEntries,
  type Relation,
  type Routine,
  readFunctions,
  readOperators,
  readRelations,
  readTypes,
  readViews,
  type Type,
} from './entries';

/** Entries of one kind by OID. Given `readAheadFrom`, a miss reads all from there on that are new, in one go. */
export class Entries<Entry> {
  private readonly known = new Map<number, Entry | undefined>();

  constructor(
    private readonly engine: Engine,
    private readonly read: ReadEntries<Entry>,
    private readAheadFrom = Number.POSITIVE_INFINITY,
  ) {}

  get(oid: number | undefined): Entry | undefined {
    return oid === undefined ? undefined : this.known.get(oid);
  }

  async load(oids: readonly number[]): Promise<void> {
    if (oids.some((oid) => oid >= this.readAheadFrom)) {
      for (const [oid, entry] of await this.read(this.engine, `>= ${this.readAheadFrom}`)) {
        this.known.set(oid, entry);
        this.readAheadFrom = Math.max(this.readAheadFrom, oid + 1);
      }
    }
    const missing = [...new Set(oids)].filter((oid) => oid !== 0 && !this.known.has(oid));
    if (missing.length === 0) return;
    const found = await this.read(this.engine, `= ANY ('{${missing.join(',')}}')`);
    for (const oid of missing) this.known.set(oid, found.get(oid));
  }
}

export class Catalog {
  readonly relations: Entries<Relation>;
  readonly views: Entries<Tree>;
  readonly types: Entries<Type>;
  readonly functions: Entries<Routine>;
  readonly operators: Entries<Routine>;
  private readonly loadedTrees = new WeakSet<Tree>();

  constructor(engine: Engine) {
    this.relations = new Entries(engine, readRelations, firstUserOid);
    this.views = new Entries(engine, readViews);
    this.types = new Entries(engine, readTypes);
    this.functions = new Entries(engine, readFunctions);
    this.operators = new Entries(engine, readOperators);
  }

  /** With the types that they are arrays or domains of. */
  async loadTypes(oids: readonly number[]): Promise<void> {
    if (oids.length === 0) return;
    await this.types.load(oids);
    const types = [...new Set(oids)].flatMap((oid) => this.types.get(oid) ?? []);
    await this.loadTypes(types.map(({ element, base }) => element || base).filter((oid) => oid !== 0));
  }

  /** Reads all that a tree mentions, through its views, so that the tree can then be judged without waiting. */
  async load(tree: Tree): Promise<void> {
    if (this.loadedTrees.has(tree)) return;
    const relations: number[] = [];
    const types: number[] = [];
    const functions: number[] = [];
    const operators: number[] = [];
    for (const node of tree.nodes) {
      types.push(statedType(node) ?? 0);
      if (node.tag === 'RANGETBLENTRY') relations.push(node.relid ?? 0);
      else if (node.tag === 'FUNCEXPR') functions.push(node.funcid);
      else if (node.tag === 'AGGREF') functions.push(node.aggfnoid);
      else if (node.tag === 'WINDOWFUNC') functions.push(node.winfnoid);
      else if (node.tag === 'ROWCOMPAREEXPR') operators.push(...node.opnos);
      else if ('opno' in node) operators.push(node.opno);
    }
    await this.functions.load(functions);
    await this.operators.load(operators);
    await this.loadTypes(types);
    const all = [...relations, ...types.map((oid) => this.types.get(oid)?.relation ?? 0)];
    await this.relations.load(all);
    const attributes = [...new Set(all)].flatMap((oid) => this.relations.get(oid)?.attributes ?? []);
    await this.loadTypes(attributes.flatMap((attribute) => attribute?.type ?? []));
    const views = relations.filter((oid) => ['v', 'm'].includes(this.relations.get(oid)?.kind ?? ''));
    await this.views.load(views);
    this.loadedTrees.add(tree);
    for (const view of views.flatMap((oid) => this.views.get(oid) ?? [])) await this.load(view);
  }
}
