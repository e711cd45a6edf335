// A sequence or a native enum that takes another's place gets what the templates do not know of that one.
import { displayName } from '../../../schema/model';
import { quoteQualified, quoteText } from '../../../schema/names/quoting';
import type { StoredName } from '../../record-format';
import type { EnumState } from '../../state';
import type { MigrationBuilder } from '../migration-builder';
import {
  execute,
  grantee,
  grantOption,
  guardStep,
  type Refusal,
  refusal,
  relationId,
  textList,
  unionOf,
} from './blocks';

/** Default privileges may have given the new object rights that the old one was without. */
function sameGrants(object: string): string[][] {
  const differ = 'WHERE rights IS DISTINCT FROM given';
  return [
    [
      `SELECT DISTINCT format('REVOKE ALL ON %s FROM %s;', ${object}, ${grantee}) FROM objects, aclexplode(coalesce(given, usual)) ${differ}`,
    ],
    [
      `SELECT format('GRANT %s ON %s TO %s%s;', privilege_type, ${object}, ${grantee}, ${grantOption})`,
      `FROM objects, aclexplode(coalesce(rights, usual)) ${differ}`,
    ],
  ];
}

/** Both must exist. The new one's position is set afterwards. */
export function copySequence(indent: string, former: StoredName, next: StoredName): string[] {
  const query = [
    "WITH objects AS (SELECT former.oid AS former, heir.oid::regclass AS heir, former.relacl AS rights, heir.relacl AS given, acldefault('s', former.relowner) AS usual",
    `\tFROM pg_class AS former, pg_class AS heir WHERE former.oid = ${relationId(former)} AND heir.oid = ${relationId(next)})`,
    ...unionOf([
      [
        "SELECT format('ALTER SEQUENCE %s INCREMENT %s MINVALUE %s MAXVALUE %s START %s RESTART CACHE %s %s CYCLE;'",
        "|| 'COMMENT ON SEQUENCE %1$s IS %8$L;', heir, seqincrement, seqmin,",
        "least(seqmax, (SELECT seqmax FROM pg_sequence WHERE seqrelid = heir)), seqstart, seqcache, CASE WHEN NOT seqcycle THEN 'NO' END, obj_description(former, 'pg_class'))",
        'FROM objects JOIN pg_sequence ON seqrelid = former',
      ],
      ...sameGrants("'SEQUENCE ' || heir"),
    ]),
  ];
  return ['-- The new sequence gets the settings, grants and comment of the old.', execute(indent, query)];
}

function typeId(type: StoredName): string {
  return `${quoteText(quoteQualified(type))}::regtype`;
}

/** Call it once the new type is there. A comment that the templates give is set later, and wins. */
export function copyEnumType(migration: MigrationBuilder, former: EnumState, next: EnumState): void {
  const { indent } = migration;
  const known = textList([...new Set([...former.members, ...next.members].map(({ label = '' }) => label))]);
  const unknownLabels: Refusal = {
    query: [`SELECT enumlabel FROM pg_enum WHERE enumtypid = ${typeId(former)} AND enumlabel NOT IN (${known})`],
    message: `The enum ${displayName(next).replaceAll('%', '%%')} is made again, and would lose the label %.`,
    facts: 'quote_literal(hit.enumlabel)',
    remedy: 'Add it to the template.',
  };
  const comment = ["SELECT format('COMMENT ON TYPE %s IS %L;', heir, obj_description(former, 'pg_type')) FROM objects"];
  const query = [
    "WITH objects AS (SELECT former.oid AS former, heir.oid::regtype AS heir, former.typacl AS rights, heir.typacl AS given, acldefault('T', former.typowner) AS usual,",
    `\tnullif(former.typowner, heir.typowner)::regrole AS owner FROM pg_type AS former, pg_type AS heir WHERE former.oid = ${typeId(former)} AND heir.oid = ${typeId(next)})`,
    ...unionOf([
      ["SELECT 'ALTER TYPE ' || heir || ' OWNER TO ' || owner || ';' FROM objects"],
      ...(former.comment === undefined ? [comment] : []),
      ...sameGrants("'TYPE ' || heir"),
    ]),
  ];
  const purpose = '-- The new type gets the owner, grants and comment of the old.';
  migration.add(guardStep(refusal(indent, unknownLabels), purpose, execute(indent, query)));
}
