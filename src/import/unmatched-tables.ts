// Finds the project's own tables that do not match the database that is imported.
import type { Catalog } from '../database/catalog/catalog';
import { displayName, keyOf, type Schema } from '../schema/model';
import { shown } from '../schema/resolution';
import { type Diagnostic, error, warning } from '../syntax/diagnostic';
import { sqlName } from './declarations/template-names';

/**
 * Reports the project's own tables that are not the database's, such as the sample that `init` writes. One of them
 * must not stand in for a real table of its name, and `apply --baseline` would take the others for existing.
 */
export function unmatchedTables(existing: Schema, catalog: Catalog): Diagnostic[] {
  const tables = new Map(catalog.tables.map((table) => [keyOf(table), table]));
  const others = new Set(catalog.others.map(({ name }) => name));
  return existing.tables.flatMap((table) => {
    if (!catalog.schemas.includes(table.schema) || others.has(sqlName(table))) return [];
    const name = shown(displayName(table));
    const real = tables.get(keyOf(table));
    if (!real) {
      const hint = 'Remove it until after `apply --baseline`, which would record it as created.';
      return warning(table.span, `The database has no table ${name}.`, hint);
    }
    const unmatched = table.columns.find((column) => !real.columns.some((other) => other.name === column.name));
    if (!unmatched) return [];
    const hint = "Remove this table from the template to import the database's, or apply the pending migrations first.";
    return error(unmatched.span, `The database's ${name} has no column ${shown(unmatched.name)}.`, hint);
  });
}
