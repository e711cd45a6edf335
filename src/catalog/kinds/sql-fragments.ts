// Expressions for catalog queries that spell a part of a definition. Each is NULL where there is nothing to name.

/** The qualified name of a row of `catalog`, whose columns start with `prefix`. */
export function qualifiedName(catalog: string, prefix: string, oid: string): string {
  return `(SELECT named.${prefix}namespace::regnamespace || '.' || quote_ident(named.${prefix}name)
    FROM ${catalog} named WHERE named.oid = ${oid})`;
}

export function functionName(oid: string): string {
  return qualifiedName('pg_proc', 'pro', oid);
}

export function operatorName(oid: string): string {
  return `(SELECT named.oprnamespace::regnamespace || '.' || named.oprname FROM pg_operator named WHERE named.oid = ${oid})`;
}

/** `NAME = value, ..` for the values that are not NULL. */
export function optionsOf(options: Readonly<Record<string, string>>): string {
  const pairs = Object.entries(options).map(([name, value]) => `'${name} = ' || (${value})::text`);
  return `concat_ws(', ', ${pairs.join(', ')})`;
}
