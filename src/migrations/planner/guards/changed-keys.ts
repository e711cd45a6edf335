// Refusals for a foreign key or a replica identity that is dropped and added again, and would then behave otherwise.
import { quoteText } from '../../../schema/names/quoting';
import type { StoredForeignKey, StoredName } from '../../record-format';
import { type Refusal, relationId, textList } from './blocks';

/** As `pg_constraint` abbreviates them. */
const actionCodes: Readonly<Record<string, string>> = {
  'NO ACTION': 'a',
  RESTRICT: 'r',
  CASCADE: 'c',
  'SET NULL': 'n',
  'SET DEFAULT': 'd',
};

/** For foreign keys that only make way for another step, and come back as the templates have them. */
export function refuseOtherActions(keys: readonly { table: StoredName; key: StoredForeignKey }[]): Refusal[] {
  if (keys.length === 0) return [];
  const recorded = keys.map(({ table, key: { name, onDelete = 'NO ACTION', onUpdate = 'NO ACTION', deferral } }) => {
    const timing = `${deferral ? 't' : 'f'}${deferral === 'deferred' ? 't' : 'f'}`;
    return `(${relationId(table)}, ${quoteText(name)}, '${actionCodes[onDelete]}${actionCodes[onUpdate]}${timing}')`;
  });
  const query = [
    'SELECT conname, pg_get_constraintdef(oid) AS definition FROM pg_constraint',
    `JOIN (VALUES ${recorded.join(', ')}) AS known (conrelid, conname, rules) USING (conrelid, conname)`,
    'WHERE concat(confdeltype, confupdtype, condeferrable, condeferred) <> rules',
  ];
  const message = '% is really %, and would come back as its template has it.';
  return [{ query, message, facts: 'hit.conname, hit.definition', remedy: 'Write that in the template.' }];
}

/**
 * A publication's column list must hold all of the replica identity, and its row filter nothing else, or every UPDATE
 * and DELETE fails. The key `index` is on `former`, and will be on `next`.
 */
export function refuseNarrowPublication(
  index: StoredName,
  former: readonly string[],
  next: readonly string[],
): Refusal[] {
  const gained = next.filter((name) => !former.includes(name));
  const listed = `SELECT count(*) FROM pg_attribute WHERE attrelid = prrelid AND attname IN (${textList(gained)}) AND listed @> to_jsonb(attnum)`;
  const misfits = [
    ...(gained.length > 0 ? [`listed <> 'null' AND (${listed}) < ${gained.length}`] : []),
    ...(former.some((name) => !next.includes(name)) ? ["to_jsonb(sent) ->> 'prqual' IS NOT NULL"] : []),
  ];
  if (misfits.length === 0) return [];
  // Read as JSON, since versions before 15 have neither column.
  const query = [
    'SELECT pubname, prrelid::regclass AS owner FROM pg_publication_rel AS sent',
    "JOIN pg_publication AS p ON p.oid = prpubid, jsonb_extract_path(to_jsonb(sent), 'prattrs') AS listed",
    `WHERE (pubupdate OR pubdelete) AND pg_get_replica_identity_index(prrelid) = ${relationId(index)}`,
    `AND (${misfits.join(' OR ')})`,
  ];
  const message = 'The column list or row filter of the publication % would not suit the new key of %.';
  const remedy = 'Publish the whole table first, and narrow it again afterwards.';
  return [{ query, message, facts: 'hit.pubname, hit.owner', remedy }];
}
