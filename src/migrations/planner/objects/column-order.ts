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

  /** `sql` makes or replaces the object. A view's `*` is spelt out where the database would read it in another order. */
  inTemplatesOrder(object: SchemaObject, sql: string): string {
    const tokens = object.kind.endsWith('view') ? meaningOf(object) : [];
    if (!selectsAll(tokens)) return sql;
    const reached = new Set(object.needs);
    for (const key of reached) {
      const under = this.byKey.get(key)?.desired;
      if (!under?.kind.endsWith('view')) for (const need of under?.needs ?? []) reached.add(need);
    }
    if (![...reached].some((key) => this.reordered(key))) return sql;
    const spelt = sql === object.sql ? object.definition : object.definition.replace('CREATE', 'CREATE OR REPLACE');
    return tokens.slice(-3).join(' ') === 'with no data' ? `${spelt} WITH NO DATA` : spelt;
  }

  /** PostgreSQL fills the row that a function returns by position, and objects only if a type differs. */
  warnOfPositions(object: SchemaObject): void {
    const result = / returns (?:SETOF )?(.*)$/.exec(object.kind === 'function' ? (object.fixed ?? '') : '')?.[1];
    const table = result === undefined ? undefined : this.reordered(`table ${result}`);
    if (!table || meaningOf(object).includes('*')) return;
    const order = table.columns.map(({ name }) => quoteName(name)).join(', ');
    const message = `The ${object.key} returns rows of ${displayName(table)}, whose columns the migrations leave in another order than its template has: ${order}.`;
    const hint = 'If it lists them, write `*` instead, or put them in that order here and in the template.';
    this.migration.diagnostics.push(warning(object.span, message, hint));
  }
}
