// Names for constraints, indexes and sequences. Users' databases hold these names: a change here renames them.
import { compareText } from '../../syntax/source';

export const longestName = 63;

export function fitsName(name: string): boolean {
  return name.length * 3 <= longestName || Buffer.byteLength(name) <= longestName;
}

export type NameSuffix = 'pkey' | 'key' | 'fkey' | 'check' | 'idx' | 'seq';

/** The name that PostgreSQL gives an unnamed object, provided that it fits and is free. */
export function defaultName(table: string, columns: readonly string[], suffix: NameSuffix): string {
  return suffix === 'pkey' || columns.length === 0 ? `${table}_${suffix}` : `${table}_${columns.join('_')}_${suffix}`;
}

/** FNV-1a, 32 bits. It only has to tell two names apart, and loading node:crypto costs start-up time. */
function hash(text: string): string {
  let state = 0x811c9dc5;
  for (const byte of Buffer.from(text)) state = Math.imul(state ^ byte, 0x01000193);
  return (state >>> 0).toString(16).padStart(8, '0');
}

/** `stem`, cut to leave room for a hash of `identity` and for `ending`. */
export function hashedName(stem: string, identity: string, ending = ''): string {
  const tail = `_${hash(identity)}${ending}`;
  const characters = [...stem.slice(0, 2 * longestName)];
  while (!fitsName(characters.join('') + tail)) characters.pop();
  return characters.join('') + tail;
}

/** An object's wish for a name. */
export interface NameRequest {
  readonly table: string;
  readonly columns: readonly string[];
  readonly suffix: NameSuffix;
  /** From `name [..]`. */
  readonly given?: string;
  /** What tells it from another object of its kind on the same columns, such as a check's expression. */
  readonly definition: string;
  /** `hashed` where the columns say too little to name it by; `written` where PostgreSQL might name it otherwise. */
  readonly style: 'default' | 'written' | 'hashed';
}

export interface NameGrant {
  readonly name: string;
  readonly implicitName: boolean;
}

/**
 * The keys under which a name must be unique. Indexes and sequences share a schema's namespace with its tables,
 * constraints share their table's, and a key is both an index and a constraint.
 */
export function namespaceKeys({ table, suffix }: NameRequest, name: string): string[] {
  const asConstraint = `${table}\0${name}`;
  if (suffix === 'fkey' || suffix === 'check') return [asConstraint];
  return suffix === 'idx' || suffix === 'seq' ? [name] : [name, asConstraint];
}

function precedence(left: NameRequest, right: NameRequest): number {
  return (
    compareText(left.table, right.table) ||
    left.columns.length - right.columns.length ||
    compareText(left.definition, right.definition)
  );
}

/**
 * Names every object of one PostgreSQL schema, whose tables and types are `relations`. A name depends on its own table
 * alone, unless two objects want the very same one: then the first in `precedence` keeps it and the other is hashed.
 */
export function grantNames(
  requests: readonly NameRequest[],
  relations: readonly string[],
): Map<NameRequest, NameGrant> {
  const taken = new Set(relations);
  const uses = new Map<string, number>();
  const names = new Map<NameRequest, string>();
  const salts = new Map<string, number>();
  const claim = (request: NameRequest, name: string, force = false): boolean => {
    const keys = namespaceKeys(request, name);
    if (!force && keys.some((key) => taken.has(key))) return false;
    for (const key of keys) taken.add(key);
    uses.set(name, (uses.get(name) ?? 0) + 1);
    names.set(request, name);
    return true;
  };
  for (const request of requests) if (request.given !== undefined) claim(request, request.given, true);
  for (const request of requests.filter(({ given }) => given === undefined).sort(precedence)) {
    const { table, columns, suffix, definition, style } = request;
    const usual = defaultName(table, columns, suffix);
    if (style !== 'hashed' && fitsName(usual) && claim(request, usual)) continue;
    const stem = usual.slice(0, -suffix.length - 1);
    const identity = [table, ...columns, definition].join('\0');
    let salt = salts.get(identity) ?? 0;
    while (!claim(request, hashedName(stem, identity + (salt || ''), `_${suffix}`))) salt++;
    salts.set(identity, salt);
  }
  const relationNames = new Set(relations);
  const grants = new Map<NameRequest, NameGrant>();
  for (const [request, name] of names) {
    // PostgreSQL appends a number when any constraint or relation of the schema already has the name.
    const implicitName =
      request.style === 'default' &&
      uses.get(name) === 1 &&
      !relationNames.has(name) &&
      name === defaultName(request.table, request.columns, request.suffix);
    grants.set(request, { name, implicitName });
  }
  return grants;
}
