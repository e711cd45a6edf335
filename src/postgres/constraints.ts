import type { Deferral, ForeignKey, Key, Named } from '../schema/model';
import { quoteName, quoteNames, quoteQualified } from '../schema/names/quoting';

type UniqueKey = Pick<Key, 'columns' | 'deferral' | 'nullsNotDistinct'>;
type Link = Pick<ForeignKey, 'columns' | 'target' | 'targetColumns' | 'onDelete' | 'onUpdate' | 'deferral'>;

/** Leaves out a name that PostgreSQL would pick by itself. */
export function named({ name, implicitName }: Named, body: string): string {
  return implicitName ? body : `CONSTRAINT ${quoteName(name)} ${body}`;
}

export function deferralClause(deferral: Deferral | undefined): string {
  if (!deferral) return '';
  return deferral === 'deferred' ? ' DEFERRABLE INITIALLY DEFERRED' : ' DEFERRABLE';
}

export function primaryKeyBody({ columns }: Pick<Key, 'columns'>): string {
  return `PRIMARY KEY (${quoteNames(columns)})`;
}

/** With no columns, as it stands on a column's line. */
export function uniqueBody({ columns, deferral, nullsNotDistinct }: UniqueKey): string {
  const list = columns.length > 0 ? ` (${quoteNames(columns)})` : '';
  return `UNIQUE${nullsNotDistinct ? ' NULLS NOT DISTINCT' : ''}${list}${deferralClause(deferral)}`;
}

export function referencesClause({ target, targetColumns, onDelete, onUpdate, deferral }: Link): string {
  const deleting = onDelete === 'NO ACTION' ? '' : ` ON DELETE ${onDelete}`;
  const updating = onUpdate === 'NO ACTION' ? '' : ` ON UPDATE ${onUpdate}`;
  return `REFERENCES ${quoteQualified(target)}(${quoteNames(targetColumns)})${deleting}${updating}${deferralClause(deferral)}`;
}

export function foreignKeyBody(key: Link): string {
  return `FOREIGN KEY (${quoteNames(key.columns)}) ${referencesClause(key)}`;
}

export function checkBody({ expression }: { readonly expression: { readonly sql: string } }): string {
  return `CHECK (${expression.sql})`;
}
