// What we need to know of a relation, a type and a function, and the catalog queries that tell it.
import type { Engine } from '../../../engine/engine';
import type { QualifiedName } from '../../../schema/model';
import { readTree, type Tree } from '../tree/read-tree';

export interface Attribute {
  readonly name: string;
  readonly type: number;
  /** It refuses to store NULL. */
  readonly isNotNull: boolean;
  /** No row holds NULL: the constraint is valid, and binds child tables too. */
  readonly isNeverNull: boolean;
  /** A default, an identity or an expression gives it a value. */
  readonly hasDefault: boolean;
}

export interface Relation {
  readonly name: QualifiedName;
  /** `pg_class.relkind`: `r` or `p` for a table, `v` for a view, `m` for a materialized one, and so on. */
  readonly kind: string;
  /** By number, from 0. A dropped column leaves a hole. */
  readonly attributes: (Attribute | undefined)[];
  /** A rule, or a trigger before or instead of the write, decides what is stored. */
  readonly isIntercepted: boolean;
  /** A rule or an INSTEAD OF trigger decides what RETURNING gives. */
  readonly isRedirected: boolean;
}

export interface Type {
  readonly name: QualifiedName;
  /** `pg_type.typtype`, but `t` for the row of a table or view. */
  readonly kind: string;
  readonly category: string;
  /** Of an array, else 0. */
  readonly element: number;
  /** Of a domain, else 0. */
  readonly base: number;
  readonly baseModifier: number;
  /** Of a row type, else 0. */
  readonly relation: number;
  readonly isNotNull: boolean;
  readonly hasDefault: boolean;
}

/** A function or an operator. */
export interface Routine {
  readonly name: string;
  /** It comes with PostgreSQL or an extension, so its name says what it does. */
  readonly isShipped: boolean;
  /** A NULL argument makes its result NULL. */
  readonly isStrict: boolean;
  readonly argumentNames: readonly string[];
}

/** Reads the entries whose OID meets a condition, such as `> 16384`. */
export type ReadEntries<Entry> = (engine: Engine, condition: string) => Promise<Map<number, Entry>>;

export const firstUserOid = 16384;

/** Nothing keeps the catalog's statistics up to date, and a scan of all tables for each new one would be quadratic. */
async function rowsOf(engine: Engine, sql: string): Promise<string[][]> {
  return (await engine.run(`SET LOCAL enable_seqscan = off; ${sql}`)).rows.map((row) => row.map((cell) => cell ?? ''));
}

export const readRelations: ReadEntries<Relation> = async (engine, condition) => {
  // Of a trigger's type, 1 is FOR EACH ROW, 2 is BEFORE, 20 is INSERT or UPDATE, and 64 is INSTEAD OF.
  const trigger = 'relhastriggers AND EXISTS (SELECT FROM pg_trigger WHERE tgrelid = c.oid AND';
  const classes = await rowsOf(
    engine,
    `SELECT c.oid, (SELECT nspname FROM pg_namespace n WHERE n.oid = relnamespace), relname, relkind,
       ${trigger} tgtype & 3 = 3 AND tgtype & 20 <> 0),
       ${trigger} tgtype & 64 <> 0)
         OR relhasrules AND EXISTS (SELECT FROM pg_rewrite WHERE ev_class = c.oid AND ev_type <> '1'),
       ARRAY(SELECT conkey[1] FROM pg_constraint
             WHERE conrelid = c.oid AND contype = 'n' AND (connoinherit OR NOT convalidated))
     FROM pg_class c WHERE c.oid ${condition} AND relkind NOT IN ('i', 'I', 't')`,
  );
  const relations = new Map<number, Relation>();
  const unproved = new Set<string>();
  for (const [oid, schema = '', name = '', kind = '', before, instead, numbers = ''] of classes) {
    const isRedirected = instead === 't';
    const isIntercepted = isRedirected || before === 't';
    relations.set(Number(oid), { name: { schema, name }, kind, attributes: [], isIntercepted, isRedirected });
    for (const number of numbers.match(/\d+/g) ?? []) unproved.add(`${oid}.${number}`);
  }
  const attributes = await rowsOf(
    engine,
    `SELECT attrelid, attnum, attname, atttypid, attnotnull, atthasdef OR attidentity <> '' FROM pg_attribute
     WHERE attrelid ${condition} AND attnum > 0 AND NOT attisdropped`,
  );
  for (const [oid, number, name = '', type, notNull, hasDefault] of attributes) {
    const relation = relations.get(Number(oid));
    if (!relation) continue;
    // Nothing enforces the constraints of a foreign table.
    const isNotNull = notNull === 't' && relation.kind !== 'f';
    relation.attributes[Number(number) - 1] = {
      name,
      type: Number(type),
      isNotNull,
      isNeverNull: isNotNull && !unproved.has(`${oid}.${number}`),
      hasDefault: hasDefault === 't',
    };
  }
  return relations;
};

export const readViews: ReadEntries<Tree> = async (engine, condition) => {
  const sql = `SELECT ev_class, ev_action FROM pg_rewrite WHERE ev_class ${condition} AND ev_type = '1'`;
  return new Map((await rowsOf(engine, sql)).map(([oid, tree = '']) => [Number(oid), readTree(tree)]));
};

export const readTypes: ReadEntries<Type> = async (engine, condition) => {
  const rows = await rowsOf(
    engine,
    `SELECT t.oid, (SELECT nspname FROM pg_namespace n WHERE n.oid = typnamespace), typname,
       CASE WHEN typrelid = 0 THEN typtype WHEN (SELECT relkind FROM pg_class c WHERE c.oid = typrelid) = 'c' THEN 'c'
         ELSE 't' END,
       typcategory, CASE WHEN typarray = 0 THEN typelem END, typbasetype, typtypmod, typrelid, typnotnull,
       typdefaultbin IS NOT NULL
     FROM pg_type t WHERE t.oid ${condition}`,
  );
  return new Map(
    rows.map(([oid, schema = '', name = '', kind = '', category = '', element, base, modifier, relation, ...flags]) => [
      Number(oid),
      {
        name: { schema, name },
        kind,
        category,
        element: Number(element),
        base: Number(base),
        baseModifier: Number(modifier),
        relation: Number(relation),
        isNotNull: flags[0] === 't',
        hasDefault: flags[1] === 't',
      },
    ]),
  );
};

const isShipped = `p.oid < ${firstUserOid}
  OR EXISTS (SELECT FROM pg_depend WHERE classid = 'pg_proc'::regclass AND objid = p.oid AND deptype = 'e')`;

async function readRoutines(engine: Engine, sql: string): Promise<Map<number, Routine>> {
  return new Map(
    (await rowsOf(engine, sql)).map(([oid, name = '', shipped, strict, names]) => [
      Number(oid),
      { name, isShipped: shipped === 't', isStrict: strict === 't', argumentNames: names ? JSON.parse(names) : [] },
    ]),
  );
}

export const readFunctions: ReadEntries<Routine> = (engine, condition) =>
  readRoutines(
    engine,
    `SELECT p.oid, proname, ${isShipped}, proisstrict,
       CASE WHEN proargnames IS NOT NULL THEN to_json(ARRAY(
         SELECT proargnames[n] FROM generate_subscripts(proargnames, 1) n
         WHERE coalesce(proargmodes[n], 'i') NOT IN ('o', 't'))) END
     FROM pg_proc p WHERE p.oid ${condition}`,
  );

/** An operator of the user's may call a function of PostgreSQL's under any name, so it must be shipped itself. */
export const readOperators: ReadEntries<Routine> = (engine, condition) =>
  readRoutines(
    engine,
    `SELECT p.oid, oprname, ${isShipped.replace('pg_proc', 'pg_operator')},
       (SELECT proisstrict FROM pg_proc f WHERE f.oid = oprcode)
     FROM pg_operator p WHERE p.oid ${condition}`,
  );
