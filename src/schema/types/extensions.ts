// What is known of the common extensions. Any other may be declared too, and is left to PostgreSQL.
import { error } from '../../syntax/diagnostic';
import type { Span } from '../../syntax/source';
import type { Text } from '../../syntax/tree';
import type { EnumType } from '../model';
import { exactName } from '../names/declared-names';
import { type Resolution, shown } from '../resolution';
import type { TableBuilder } from '../tables/table-builder';

interface Extension {
  /** No table, enum or sequence can share the name of one. */
  readonly types?: string;
  /** Tables, views and composite types, whose names no key or index can share either. */
  readonly relations?: string;
  /** It sorts earlier, and so is created first. */
  readonly requires?: string;
}

const known: Readonly<Record<string, Extension>> = {
  btree_gin: {},
  btree_gist: { types: 'gbtreekey2 gbtreekey4 gbtreekey8 gbtreekey16 gbtreekey32 gbtreekey_var' },
  citext: { types: 'citext' },
  cube: { types: 'cube' },
  dblink: { relations: 'dblink_pkey_results' },
  earthdistance: { types: 'earth', requires: 'cube' },
  hstore: { types: 'hstore ghstore' },
  intarray: { types: 'intbig_gkey query_int' },
  isn: { types: 'ean13 isbn isbn13 ismn ismn13 issn issn13 upc' },
  lo: { types: 'lo' },
  ltree: { types: 'ltree ltree_gist lquery ltxtquery' },
  pg_stat_statements: { relations: 'pg_stat_statements pg_stat_statements_info' },
  pg_trgm: { types: 'gtrgm' },
  pgcrypto: {},
  postgis: {
    types: 'box2d box2df box3d geography geometry gidx spheroid',
    relations: 'geography_columns geometry_columns geometry_dump spatial_ref_sys valid_detail',
  },
  postgis_raster: { types: 'raster', requires: 'postgis' },
  postgis_topology: { requires: 'postgis' },
  seg: { types: 'seg' },
  tablefunc: { relations: 'tablefunc_crosstab_2 tablefunc_crosstab_3 tablefunc_crosstab_4' },
  'uuid-ossp': {},
  vector: { types: 'halfvec sparsevec vector' },
};

/** The types that an extension is known to bring. */
export function typesOfExtension(name: string): string[] {
  return known[name]?.types?.split(' ') ?? [];
}

/** Folds the usual slips: `uuid_ossp`, `pg_crypto`, `pgvector`. */
function stem(name: string): string {
  return name.replace(/^pg|[-_]/g, '');
}

/** The known extension that a name spells, rightly or with a slip. */
export function extensionMeantBy(name: string): string | undefined {
  return Object.keys(known).find((other) => stem(other) === stem(name));
}

export function declareExtension(value: Text, resolution: Resolution): void {
  const name = exactName(value, resolution)?.toLowerCase();
  if (!name) return;
  const meant = extensionMeantBy(name);
  const message = `${shown(name)} is not the name of an extension.`;
  if (meant && meant !== name) {
    resolution.report({ ...error(value.span, message, `Did you mean ${shown(meant)}?`), replacement: meant });
  } else if (!/^\w+(-\w+)*$/.test(name)) {
    resolution.refuse(value.span, message, 'Write it as in `extension [pg_trgm]`.');
  } else {
    resolution.declaredExtensions.add(name);
    const required = known[name]?.requires;
    if (required) resolution.extensions.add(required);
  }
}

/** Extensions are created in `public`, before anything else is. */
export function refuseExtensionNames(
  extensions: readonly string[],
  builders: readonly TableBuilder[],
  enums: readonly EnumType[],
  resolution: Resolution,
): void {
  for (const extension of extensions) {
    const relations = known[extension]?.relations?.split(' ') ?? [];
    const all = [...relations, ...typesOfExtension(extension)];
    if (all.length === 0) continue;
    const check = (name: string | undefined, taken: readonly string[], span: Span, hint: string): void => {
      if (name === undefined || !taken.includes(name)) return;
      resolution.refuse(span, `The extension ${shown(extension)} takes the name ${shown(`public.${name}`)}.`, hint);
    };
    for (const { schema, name, stored, span } of enums) {
      if (schema === 'public' && stored === 'native')
        check(name, all, span, 'Choose another schema, or set its SQL name with `name [..]`.');
    }
    for (const { table, unnamed } of builders) {
      if (table.schema !== 'public' || table.unmanaged) continue;
      check(table.name, all, table.span, 'Choose another schema, or set its SQL name with `table [..]`.');
      for (const { request, span } of unnamed) {
        const { given, suffix } = request;
        if (suffix !== 'fkey' && suffix !== 'check')
          check(given, suffix === 'seq' ? all : relations, span, 'Choose another name.');
      }
    }
  }
}
