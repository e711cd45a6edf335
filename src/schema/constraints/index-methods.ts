export interface IndexMethod {
  /** Can be unique, and can sort. */
  readonly ordered?: boolean;
  readonly manyColumns?: boolean;
  readonly includes?: boolean;
}

/** PostgreSQL's built-in methods; an extension may bring more. */
export const indexMethods: ReadonlyMap<string, IndexMethod> = new Map([
  ['btree', { ordered: true, manyColumns: true, includes: true }],
  ['hash', {}],
  ['gin', { manyColumns: true }],
  ['gist', { manyColumns: true, includes: true }],
  ['spgist', { includes: true }],
  ['brin', { manyColumns: true }],
]);

/** INDEX_MAX_KEYS in a stock build. */
export const mostKeyColumns = 32;
