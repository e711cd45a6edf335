// How one of the rarer kinds of object is read.

/** But for `word`, `catalog` and `prefix`, the texts are SQL over the catalog's row, which is called `o`. */
export interface OtherKind {
  /** As CREATE and DROP name the kind. */
  readonly word: string;
  readonly catalog: string;
  /** What the names of the catalog's columns start with. */
  readonly prefix: string;
  readonly isInSchema: boolean;
  readonly hasOwner?: boolean;
  readonly join?: string;
  readonly where?: string;
  readonly name?: string;
  /** What DROP needs after the name, such as an operator's types. */
  readonly suffix?: string;
  /** What CREATE has after the name and the suffix. */
  readonly definition: string;
  /** For a statement of another shape. */
  sql?(name: string, definition: string, suffix: string): string;
  /** The kind to name in DROP, if that is another. */
  readonly dropsAs?: string;
  /** The addresses of its rows in other catalogs, as JSON. */
  readonly parts?: string;
  /** The oid of the table that it is dropped with. */
  readonly table?: string;
  /** When an event trigger fires, or the target of a statistics object. */
  readonly state?: string;
}

/** The addresses of the rows of `catalog` that meet a condition. */
export function addressesIn(catalog: string, where: string): string {
  return `ARRAY(SELECT '${catalog}:' || part.oid FROM ${catalog} part WHERE ${where})`;
}
