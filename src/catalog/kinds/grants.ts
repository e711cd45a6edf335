// Privileges: one entry for each subject and grantee whose rights are not those that it has from the start.
import { quoteName, quoteQualified } from '../../schema/names/quoting';
import type { Dependencies } from '../dependencies';
import { addressOf, factsOf, firstOwnOid, listOf, type Reading, type Subject } from '../reading';
import { type Rights, rightChanges } from './rights';

/** The rights in an ACL, each as JSON of grantee, privilege and grant option. */
function exploded(acl: string): string {
  return `(SELECT json_agg(json_build_array(CASE grantee WHEN 0 THEN '' ELSE pg_get_userbyid(grantee) END,
    privilege_type, is_grantable)::text) FROM aclexplode(NULLIF(${acl}, '{}')))`;
}

function byGrantee(json: string): Map<string, Rights> {
  const rights = new Map<string, Map<string, boolean>>();
  for (const item of listOf(json)) {
    const [grantee, privilege, isGrantable]: [string, string, boolean] = JSON.parse(item);
    const own = rights.get(grantee) ?? new Map<string, boolean>();
    rights.set(grantee, own.set(privilege, isGrantable || own.get(privilege) === true));
  }
  return rights;
}

/** Each grantee with its rights at the start, and now. */
function compared(row: { readonly initial: string; readonly current: string }): [string, Rights, Rights][] {
  const [initial, current] = [byGrantee(row.initial), byGrantee(row.current)];
  const grantees = new Set([...initial.keys(), ...current.keys()]);
  return [...grantees].map((name) => [name, initial.get(name) ?? new Map(), current.get(name) ?? new Map()]);
}

/** `type` is the letter by which `acldefault` knows the kind of object. */
function aclsOf(catalog: string, prefix: string, type: string): string {
  return `SELECT tableoid AS catalog, oid, 0 AS part, ${prefix}owner AS owner, ${prefix}acl AS acl, (${type})::"char" AS type, xmin::text AS made
    FROM ${catalog} WHERE ${prefix}acl IS NOT NULL`;
}

const acls = [
  aclsOf('pg_class', 'rel', `CASE relkind WHEN 'S' THEN 's' ELSE 'r' END`),
  aclsOf('pg_proc', 'pro', `'f'`),
  aclsOf('pg_type', 'typ', `'T'`),
  aclsOf('pg_foreign_server', 'srv', `'S'`),
  aclsOf('pg_foreign_data_wrapper', 'fdw', `'F'`),
  `SELECT tableoid, oid, 0, nspowner, COALESCE(nspacl, acldefault('n', nspowner)), 'n', xmin::text FROM pg_namespace`,
  `SELECT c.tableoid, c.oid, attnum, relowner, attacl, 'c', a.xmin::text
    FROM pg_attribute a JOIN pg_class c ON c.oid = attrelid WHERE attacl IS NOT NULL AND NOT attisdropped`,
].join(' UNION ALL ');

/** As GRANT names it. */
function targetOf({ sql, entry, column }: Subject, reading: Reading, address: string): string {
  if (column !== undefined) return `TABLE ${quoteQualified(reading.subjects.get(address)?.entry ?? entry)}`;
  if (sql.startsWith('AGGREGATE ')) return entry.key.replace('aggregate', 'FUNCTION');
  return sql.replace(/^(VIEW|MATERIALIZED VIEW|FOREIGN TABLE) /, 'TABLE ').replace(/^SERVER /, 'FOREIGN SERVER ');
}

async function readObjectGrants(reading: Reading, dependencies: Dependencies, namesOwners: boolean): Promise<void> {
  const rows = await reading.select(
    {
      catalog: 'catalog::regclass',
      oid: 'oid',
      column: 'part',
      type: 'type',
      owner: 'pg_get_userbyid(owner)',
      transaction: 'made',
      identity: '(pg_identify_object(catalog, oid, 0)).identity',
      current: exploded('acl'),
      initial: exploded(`COALESCE((SELECT initprivs FROM pg_init_privs
        WHERE objoid = oid AND classoid = catalog AND objsubid = part AND privtype = 'e'), acldefault(type, owner))`),
    },
    `(${acls}) acls WHERE oid >= ${firstOwnOid} OR type = 'n' ORDER BY part`,
  );
  const keys = new Set<string>();
  for (const row of rows) {
    const [address, whole] = [addressOf(row.catalog, row.oid, row.column), addressOf(row.catalog, row.oid)];
    const subject = reading.subjects.get(address) ?? memberOfExtension(dependencies, address, row);
    if (!subject) continue;
    const target = targetOf(subject, reading, whole);
    for (const [name, initial, current] of compared(subject.key === 'schema public' ? ofPublic(row, reading) : row)) {
      const isOwner = name === row.owner;
      if (isOwner && subject.key === 'schema public') continue;
      const grantee = isOwner && !namesOwners ? 'CURRENT_USER' : reading.roleSql(name);
      const changes = rightChanges(
        initial,
        current,
        { type: row.type, target, grantee, column: subject.column },
        reading.version,
      );
      if (!changes) continue;
      // A REVOKE on a table takes the same right from its columns, so theirs come after it.
      const ofTable = `grant to ${grantee} on ${reading.subjects.get(whole)?.key}`;
      const key = `grant to ${grantee} on ${subject.key}`;
      const facts = factsOf({ grantee, ...changes.facts, column: subject.column });
      const needs = keys.has(ofTable) ? [ofTable] : [];
      keys.add(key);
      reading.attach(subject, { ...changes, key, kind: 'grant', facts, needs, transaction: row.transaction });
    }
  }
}

/** Everyone may use `public` from the start, and before PostgreSQL 15 create in it. */
function ofPublic(row: { readonly current: string }, { version }: Reading): { initial: string; current: string } {
  const privileges = version >= 15 ? ['USAGE'] : ['USAGE', 'CREATE'];
  return { ...row, initial: JSON.stringify(privileges.map((privilege) => JSON.stringify(['', privilege, false]))) };
}

const memberKinds: Readonly<Record<string, string>> = {
  r: 'TABLE',
  s: 'SEQUENCE',
  f: 'ROUTINE',
  T: 'TYPE',
  n: 'SCHEMA',
  F: 'FOREIGN DATA WRAPPER',
};

/** What an extension brings is no entry, but a grant on it is the user's. */
function memberOfExtension(
  dependencies: Dependencies,
  address: string,
  { type, identity }: { readonly type: string; readonly identity: string },
): Subject | undefined {
  const entry = dependencies.subjectAt(address)?.entry;
  const kind = memberKinds[type];
  if (entry?.kind !== 'extension' || !kind) return undefined;
  return { entry, key: `${kind.toLowerCase()} ${identity}`, sql: `${kind} ${identity}` };
}

const defaultKinds: Readonly<Record<string, string>> = {
  r: 'TABLES',
  s: 'SEQUENCES',
  f: 'FUNCTIONS',
  T: 'TYPES',
  n: 'SCHEMAS',
  L: 'LARGE OBJECTS',
};

async function readDefaultGrants(reading: Reading): Promise<void> {
  const letter = `translate(defaclobjtype::text, 'S', 's')`;
  const rows = await reading.select(
    {
      role: 'pg_get_userbyid(defaclrole)',
      namespace: 'NULLIF(defaclnamespace, 0)',
      type: letter,
      transaction: 'xmin',
      current: exploded('defaclacl'),
      initial: exploded(`CASE defaclnamespace WHEN 0 THEN acldefault(${letter}::"char", defaclrole) END`),
    },
    'pg_default_acl',
  );
  for (const { role, namespace, type, transaction, ...row } of rows) {
    const schema = reading.subjects.get(addressOf('pg_namespace', namespace))?.entry;
    if (namespace && !schema) continue;
    const ofRole = role === reading.migrator ? '' : quoteName(role);
    const inSchema = schema ? quoteName(schema.name) : '';
    const prefix = `ALTER DEFAULT PRIVILEGES ${ofRole && `FOR ROLE ${ofRole} `}${inSchema && `IN SCHEMA ${inSchema} `}`;
    const target = defaultKinds[type] ?? '';
    for (const [name, initial, current] of compared(row)) {
      const grantee = reading.roleSql(name);
      const changes = rightChanges(initial, current, { type, target, grantee, prefix }, reading.version);
      if (!changes) continue;
      reading.entries.push({
        ...changes,
        key: `grant by default to ${grantee} on ${target.toLowerCase()}${ofRole && ` of ${ofRole}`}${inSchema && ` in ${inSchema}`}`,
        kind: 'grant',
        schema: schema?.name ?? '',
        name: schema?.name ?? '',
        parent: schema?.key,
        facts: factsOf({ grantee, ...changes.facts, default: target.toLowerCase(), role: ofRole }),
        transaction,
      });
    }
  }
}

/** Unless entries tell who owns what, an owner's own rights are those of whoever runs the SQL. */
export async function readGrants(reading: Reading, dependencies: Dependencies, namesOwners: boolean): Promise<void> {
  await readObjectGrants(reading, dependencies, namesOwners);
  await readDefaultGrants(reading);
}
