// Finds the project's own tables that do not match the database that is imported.
import type { Catalog } from '../database/catalog/catalog';
import { displayName, keyOf, type Schema } from '../schema/model';
import { columnObjectKey, objectKey } from '../schema/names/object-keys';
import { shown } from '../schema/resolution';
import { type Diagnostic, error, warning } from '../syntax/diagnostic';
import type { Omission } from './attempt';
import { sqlName } from './declarations/template-names';

/**
 * Reports the project's own tables that are not the database's, such as the sample that `init` writes. One of them
 * must not stand in for a real table of its name, and `apply --baseline` would take the others for existing.
 */
export function unmatchedTables(existing: Schema, catalog: Catalog): Diagnostic[] {
  const tables = new Map(catalog.tables.map((table) => [keyOf(table), table]));
  const others = new Set(catalog.objects.filter(({ kind }) => /^(partition|other|.*view)$/.test(kind)).map(keyOf));
  return existing.tables.flatMap((table) => {
    if (!catalog.schemas.includes(table.schema) || others.has(keyOf(table))) return [];
    const name = shown(displayName(table));
    const real = tables.get(keyOf(table));
    if (!real) {
      if (table.unmanaged) return [];
      const hint = 'Remove it until after `apply --baseline`, which would record it as created.';
      return warning(table.span, `The database has no table ${name}.`, hint);
    }
    const unmatched = table.columns.find((column) => !real.columns.some((other) => other.name === column.name));
    if (!unmatched) return [];
    const hint = "Remove this table from the template to import the database's, or apply the pending migrations first.";
    return error(unmatched.span, `The database's ${name} has no column ${shown(unmatched.name)}.`, hint);
  });
}

/** What the database's tables have and the project's own templates lack, where no object can say it in their place. */
export function templateShortfalls(existing: Schema, catalog: Catalog): Omission[] {
  const tables = new Map(catalog.tables.map((table) => [keyOf(table), table]));
  const serials = new Set(catalog.objects.filter(({ facts }) => facts?.serial).map(({ key }) => key));
  const lacking = (subject: string, what: string | false | null): Omission[] =>
    what ? [{ subject, extent: 'part', reason: `its template lacks ${what}` }] : [];
  return existing.tables.flatMap((table) => {
    const real = table.unmanaged || !catalog.schemas.includes(table.schema) ? undefined : tables.get(keyOf(table));
    if (!real) return [];
    const key = objectKey('table', table);
    const ofColumns = real.columns.flatMap(({ name, typeId, expression, generated }) => {
      const [column, type] = [table.columns.find((own) => own.name === name), catalog.types.get(typeId)];
      if (!column) return [];
      const subject = columnObjectKey(table, name);
      const lacksDefault = !generated && !serials.has(subject) && !column.default;
      const lacksDomain = type?.kind === 'domain' && column.type.sql !== sqlName(type);
      return [
        ...lacking(
          subject,
          lacksDefault && expression && `\`df sql [${expression}]\`${column.sequence ? ' in place of `ag`' : ''}`,
        ),
        ...lacking(subject, lacksDomain && `\`type [${sqlName(type)}]\``),
      ];
    });
    return [
      ...lacking(key, !table.partitionBy && real.partitionBy && `\`partition [${real.partitionBy}]\``),
      ...lacking(key, !table.unlogged && real.unlogged && '`unlogged`'),
      ...ofColumns,
    ];
  });
}
