// DROP takes an object's owner, grants, comments, triggers and indexes with it. This guard carries those that no file
// states over to the object that is made in its place.
import type { SchemaObject } from '../../../schema/database-objects';
import { quoteQualified, quoteText } from '../../../schema/names/quoting';
import { meaningOf } from '../../object-fingerprint';
import { grantee, grantOption, guardStep, nested, remember, restore, textList, unionOf } from '../guards/blocks';
import type { Step } from '../migration-builder';
import { subjectOf } from './renamed-objects';
import { isRoutine } from './table-uses';

const settingKey = 'objects';

function isView({ kind }: SchemaObject): boolean {
  return kind === 'view' || kind === 'materialized view';
}

function isType({ kind }: SchemaObject): boolean {
  return kind === 'domain' || kind === 'type';
}

function catalogRows(objects: readonly SchemaObject[]): string[][] {
  const sources = [
    { among: objects.filter(isView), word: 'TABLE', from: 'pg_class', prefix: 'rel', cast: 'regclass', code: 'r' },
    {
      among: objects.filter(isRoutine),
      word: 'ROUTINE',
      from: 'pg_proc',
      prefix: 'pro',
      cast: 'regprocedure',
      code: 'f',
    },
    { among: objects.filter(isType), word: 'TYPE', from: 'pg_type', prefix: 'typ', cast: 'regtype', code: 'T' },
  ];
  return sources
    .filter(({ among }) => among.length > 0)
    .map(({ among, word, from, prefix, cast, code }) => [
      `SELECT tableoid, oid, '${word}', ${prefix}owner, coalesce(${prefix}acl, acldefault('${code}', ${prefix}owner)) FROM ${from}`,
      `WHERE oid IN (${among.map(({ key }) => `${quoteText(subjectOf(key))}::${cast}`).join(', ')})`,
    ]);
}

/** Default privileges would give the new object rights that the old one may have lost. */
const ofAnyObject = [
  [
    "SELECT format('ALTER %s %s OWNER TO %s;', type, identity, owner::regrole) FROM named",
    'WHERE pg_get_userbyid(owner) <> current_user',
  ],
  [
    `SELECT format('REVOKE ALL ON %s %s FROM %s;', word, identity, ${grantee}) FROM named,`,
    '(SELECT (aclexplode(defaclacl)).grantee FROM pg_default_acl UNION SELECT 0) AS given WHERE grantee <> owner',
  ],
  [
    `SELECT format('GRANT %s ON %s %s TO %s%s;', privilege_type, word, identity, ${grantee},`,
    `${grantOption}) FROM named, aclexplode(rights) WHERE grantee <> owner`,
  ],
  [
    "SELECT format('COMMENT ON %s %s IS %L;', type, identity, description) FROM named",
    'JOIN pg_description ON (classoid, objoid, objsubid) = (catalog, id, 0)',
  ],
];

function ofViews(views: readonly SchemaObject[], knownParts: readonly string[]): string[][] {
  const columns = views.flatMap((view) => (view.columns ?? []).map(({ name }) => name));
  const staying = views.map(
    (view) =>
      `(${quoteText(quoteQualified(view))}::regclass, ARRAY[${textList((view.columns ?? []).map(({ name }) => name))}]::name[])`,
  );
  const ofColumns = `(VALUES ${staying.join(', ')}) AS staying (id, names) JOIN pg_attribute ON attrelid = id AND attname = ANY (names)`;
  const isUnknown = (name: string): string =>
    knownParts.length > 0 ? ` AND ${name} NOT IN (${textList(knownParts)})` : '';
  const isEmpty = (view: SchemaObject): boolean => meaningOf(view).slice(-3).join(' ') === 'with no data';
  return [
    ...(columns.length === 0
      ? []
      : [
          [
            `SELECT concat((SELECT string_agg(format('GRANT %s (%I) ON %s TO %s%s;', privilege_type, attname, id, ${grantee},`,
            `${grantOption}), '') FROM aclexplode(attacl)),`,
            "format('COMMENT ON COLUMN %s.%I IS ', id, attname) || quote_literal(col_description(id, attnum)) || ';')",
            `FROM ${ofColumns}`,
          ],
        ]),
    [`SELECT pg_get_triggerdef(oid) || ';' FROM named JOIN pg_trigger ON tgrelid = id${isUnknown('tgname')}`],
    [
      `SELECT pg_get_ruledef(oid) FROM named JOIN pg_rewrite ON ev_class = id AND rulename <> '_RETURN'${isUnknown('rulename')}`,
    ],
    ...(views.some(({ kind }) => kind === 'materialized view')
      ? [
          [
            "SELECT pg_get_indexdef(oid) || ';' FROM named JOIN pg_index ON indrelid = id",
            `JOIN pg_class ON oid = indexrelid${isUnknown('relname')}`,
          ],
        ]
      : []),
    ...views
      .filter(isEmpty)
      .map((view) => quoteQualified(view))
      .map((name) => [
        `SELECT ${quoteText(`REFRESH MATERIALIZED VIEW ${name};`)} FROM pg_class`,
        `WHERE oid = ${quoteText(name)}::regclass AND relispopulated`,
      ]),
  ];
}

/** The steps for before the drops and after the creates. `knownParts` names the triggers, rules and indexes of the files. */
export function keepRights(
  rebuilt: readonly SchemaObject[],
  knownParts: readonly string[],
  indent: string,
): { save: Step; restore: Step } | undefined {
  const rows = catalogRows(rebuilt);
  if (rows.length === 0) return undefined;
  const views = rebuilt.filter(isView);
  const query = [
    'WITH kept (catalog, id, word, owner, rights) AS (',
    ...nested(unionOf(rows)),
    '), named AS (SELECT kept.*, type, identity FROM kept, pg_identify_object(catalog, id, 0))',
    ...unionOf([...ofAnyObject, ...(views.length > 0 ? ofViews(views, knownParts) : [])]),
  ];
  const comment = '-- Keeps the owners, grants and whatever else the database has on the objects that are made again.';
  return { save: guardStep(comment, remember(indent, settingKey, query)), restore: restore(settingKey) };
}
