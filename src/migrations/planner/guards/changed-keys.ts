// Refusals for a key or a replica identity that is dropped and added again, and would then behave otherwise.
import { deferralClause } from '../../../postgres/constraints';
import { quoteText } from '../../../schema/names/quoting';
import type { StoredConstraint, StoredName } from '../../record-format';
import { type Refusal, relationId, textList } from './blocks';

export const changedByHand = {
  message: '% is really %, and would come back as its template has it.',
  remedy: 'Write that in the template and run generate --replan, or first make the database match.',
};

/** An expression for what `pg_get_constraintdef` prints of a key. PostgreSQL decides which names need quotes. */
function printedKey(key: StoredConstraint): string | undefined {
  if (key.kind === 'check' || key.kind === 'index') return undefined;
  const list = (names: readonly string[]): string => `(${names.map(() => '%I').join(', ')})`;
  const own = textList(key.columns);
  if (key.kind === 'primary key') return `format('PRIMARY KEY ${list(key.columns)}', ${own})`;
  const timing = deferralClause(key.deferral);
  if (key.kind === 'unique')
    return `format('UNIQUE ${key.nullsNotDistinct ? 'NULLS NOT DISTINCT ' : ''}${list(key.columns)}${timing}', ${own})`;
  const actions = `${key.onUpdate ? ` ON UPDATE ${key.onUpdate}` : ''}${key.onDelete ? ` ON DELETE ${key.onDelete}` : ''}`;
  const shape = `'FOREIGN KEY ${list(key.columns)} REFERENCES %s${list(key.targetColumns)}'`;
  const printed = `format(${shape}, ${own}, ${relationId(key.target)}, ${textList(key.targetColumns)})`;
  return actions || timing ? `${printed} || '${actions}${timing}'` : printed;
}

/** For keys that only make way for another step, and come back as the templates have them. */
export function refuseChangedKeys(keys: readonly { table: StoredName; former: StoredConstraint }[]): Refusal[] {
  const recorded = keys.flatMap(({ table, former }) => {
    const printed = printedKey(former);
    return printed ? [`(${relationId(table)}, ${quoteText(former.name)}, ${printed})`] : [];
  });
  if (recorded.length === 0) return [];
  const query = [
    'SELECT conname, definition FROM pg_constraint',
    `JOIN (VALUES ${recorded.join(', ')}) AS known (conrelid, conname, recorded) USING (conrelid, conname), pg_get_constraintdef(oid) AS definition`,
    "WHERE regexp_replace(definition, ' MATCH FULL| NOT VALID$', '', 'g') <> recorded",
  ];
  return [{ query, ...changedByHand, facts: 'hit.conname, hit.definition' }];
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
