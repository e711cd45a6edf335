// Refuses `ROW(…)::post`, which fills a table's row by position.
import { quoteQualified } from '../../../schema/names/quoting';
import type { Catalog } from '../catalog/catalog';
import type { StatementFault } from '../facts';
import type { Statement } from '../statement';

export function tableRowFaults(catalog: Catalog, { tree, offsetOf }: Statement): StatementFault[] {
  return tree.nodes.flatMap((node) => {
    const type = node.tag === 'ROWEXPR' ? catalog.types.get(node.row_typeid) : undefined;
    if (node.tag !== 'ROWEXPR' || type?.kind !== 't') return [];
    const table = quoteQualified(type.name);
    return {
      message: `This fills a row of ${table} by position, but a migrated database has its columns in another order.`,
      hint: `Select the table's alias for its whole row, or fill it by name: jsonb_populate_record(NULL::${table}, …).`,
      offset: offsetOf(node.location),
    };
  });
}
