// Finds the keys that the old application makes itself, as EF Core does for a Guid and with HiLo.
import type { Catalog, CatalogTable } from '../database/catalog/catalog';
import type { DatabaseObject } from '../schema/database-objects';
import { displayName, keyOf, type Table } from '../schema/model';
import { quoteQualified, quoteText } from '../schema/names/quoting';
import { shown } from '../schema/resolution';
import { type Diagnostic, warning } from '../syntax/diagnostic';
import { historyToolOf } from './selection/history-tables';

/** HiLo takes a block of keys at a time, from a sequence that nothing in the database uses. */
function hiLoSequences({ objects, tables }: Catalog): DatabaseObject[] {
  const isEntityFramework = tables.some((table) => historyToolOf(table) === 'EF Core');
  const used = new Set(objects.flatMap(({ kind, needs }) => (kind === 'column' ? needs : [])));
  return objects.filter(({ kind, key, name, parent, sql }) => {
    if (kind !== 'sequence' || parent || used.has(key)) return false;
    return /hi_?lo/i.test(name) || (isEntityFramework && !sql.includes(' INCREMENT BY 1 '));
  });
}

/** The one whose name starts most like the table's, as `orderseq` does for `orders`. */
function likeliest(sequences: readonly DatabaseObject[], table: Table): DatabaseObject | undefined {
  const letters = (name: string): string => name.toLowerCase().replaceAll('_', '');
  const score = ({ name }: DatabaseObject): number => {
    const shared = [...letters(name)].findIndex((letter, at) => letter !== letters(table.name)[at]);
    return shared < 0 || shared >= 4 ? Math.abs(shared) + 4 : Number(name === 'EntityFrameworkHiLoSequence');
  };
  return sequences.toSorted((left, right) => score(right) - score(left))[0];
}

function isBorrowed({ constraints }: CatalogTable, column: string): boolean {
  return constraints.some(({ kind, columns }) => kind === 'foreign key' && columns.includes(column));
}

/** A warning at the key of each of these tables that `Create` would store as zero. */
export function clientKeyWarnings(imported: readonly Table[], catalog: Catalog): Diagnostic[] {
  const sequences = hiLoSequences(catalog);
  const originals = new Map(catalog.tables.map((table) => [keyOf(table), table]));
  return imported.flatMap((table) => {
    const [name, second] = table.primaryKey?.columns ?? [];
    const column = table.columns.find((each) => each.name === name);
    const original = originals.get(keyOf(table));
    if (!column || !original || second || table.unmanaged || column.type.array) return [];
    if (column.default || column.sequence || column.generated || isBorrowed(original, column.name)) return [];
    const sequence = /^int[248]$/.test(column.type.storage.name) ? likeliest(sequences, table) : undefined;
    if (column.type.storage.name !== 'uuid' && !sequence) return [];
    const sql = sequence ? `nextval(${quoteText(quoteQualified(sequence))})` : 'gen_random_uuid()';
    const value = sequence ? '0' : 'all zeros';
    const when = sequence ? 'If EF Core fills it with HiLo, then after' : 'After';
    const choice = sequence && sequences.length > 1 ? ', with the sequence that its `UseHiLo` names' : '';
    return warning(
      column.span,
      `The database does not fill the key of ${shown(displayName(table))}, so \`Create\` stores ${value} unless you set ${shown(column.property)}, and a second call fails.`,
      `${when} \`apply --baseline\`, add \`df sql [${sql}]\` to this line${choice}; then \`generate\` and \`apply\`.`,
    );
  });
}
