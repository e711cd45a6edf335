// A new column goes at the end of its table, wherever its template has it. That matters to SQL that counts positions.
import type { SchemaObject } from '../../../schema/database-objects';
import { displayName, keyOf } from '../../../schema/model';
import { quoteName } from '../../../schema/names/quoting';
import { warning } from '../../../syntax/diagnostic';
import { same } from '../../definitions';
import { meaningOf } from '../../object-fingerprint';
import { selectsAll, subjectOfKey } from '../../objects/stored-objects';
import type { TableState } from '../../state';
import type { MigrationBuilder } from '../migration-builder';
import type { ObjectPair } from './object-pairs';

/** A body that is a string is read anew at each call. */
function isParsedOnce({ kind, facts }: SchemaObject): boolean {
  return (
    /view$|^(policy|rule)$/.test(kind) ||
    (facts?.language === 'sql' && /^(BEGIN ATOMIC|RETURN )/.test(facts.body ?? ''))
  );
}

/** `replace` in the catalog's words. */
function speltReplace({ kind, definition, drop, facts: { roles, using, check } = {} }: SchemaObject): string {
  if (kind !== 'policy') return definition.replace('CREATE', 'CREATE OR REPLACE');
  const clauses = [`TO ${roles}`, using && `USING (${using})`, check && `WITH CHECK (${check})`];
  return [drop.replace('DROP', 'ALTER'), ...clauses].filter(Boolean).join(' ');
}

export class ColumnOrder {
  constructor(
    private readonly migration: MigrationBuilder,
    private readonly byKey: ReadonlyMap<string | undefined, ObjectPair>,
  ) {}

  /** The table of this key, if the steps so far have left its columns in another order than its template's. */
  private reordered(key: string): TableState | undefined {
    const owner = key.startsWith('table ') ? subjectOfKey(key)?.owner : undefined;
    const [table, desired] = [this.migration.state, this.migration.desired].map(
      ({ tables }) => owner && tables.get(keyOf(owner)),
    );
    if (!table || !desired) return undefined;
    const shared = (one: TableState, other: TableState): string[] =>
      one.columns.map(({ name }) => name).filter((name) => other.columns.some((column) => column.name === name));
    return same(shared(table, desired), shared(desired, table)) ? undefined : table;
  }

  private reorderedResult(object: SchemaObject): TableState | undefined {
    const result = / returns (?:SETOF )?(.*)$/.exec(object.kind === 'function' ? (object.fixed ?? '') : '')?.[1];
    return result === undefined ? undefined : this.reordered(`table ${result}`);
  }

  /** `sql` makes or replaces the object. A `*` is spelt out where the database would read it in another order. */
  inTemplatesOrder(object: SchemaObject, sql: string): string {
    const tokens = isParsedOnce(object) ? meaningOf(object) : [];
    if (!selectsAll(tokens) || this.reorderedResult(object)) return sql;
    const reached = new Set(object.needs);
    for (const key of reached) {
      const under = this.byKey.get(key)?.desired;
      if (!under?.kind.endsWith('view')) for (const need of under?.needs ?? []) reached.add(need);
    }
    if (![...reached].some((key) => this.reordered(key))) return sql;
    const spelt = sql === object.sql ? object.definition : speltReplace(object);
    return tokens.slice(-3).join(' ') === 'with no data' ? `${spelt} WITH NO DATA` : spelt;
  }

  /** PostgreSQL fills the row that a function returns by position, and objects only if a type differs. */
  warnOfPositions(object: SchemaObject): void {
    const table = this.reorderedResult(object);
    if (!table || meaningOf(object).includes('*')) return;
    const order = table.columns.map(({ name }) => quoteName(name)).join(', ');
    const message = `The ${object.key} returns rows of ${displayName(table)}, whose columns the migrations leave in another order than its template has: ${order}.`;
    const hint = 'If it lists them, write `*` instead, or put them in that order here and in the template.';
    this.migration.diagnostics.push(warning(object.span, message, hint));
  }
}
