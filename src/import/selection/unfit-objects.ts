// Leaves out what a new database could not be given, or what `generate` would refuse.
import type { Catalog } from '../../database/catalog/catalog';
import { triggerFieldFaults } from '../../objects/plpgsql/trigger-fields';
import type { DatabaseObject } from '../../schema/database-objects';
import { quoteName } from '../../schema/names/quoting';
import { secretOptionOf } from '../objects/secrets';
import type { Inventory } from './inventory';

function faultOf(object: DatabaseObject, inventory: Inventory, catalog: Catalog): string | undefined {
  const { key, kind, parent, facts } = object;
  const secret = secretOptionOf(object);
  if (secret) return `its option ${secret} may be a secret`;
  // That of a partitioned table is invalid until every partition has it.
  if (kind === 'index' && facts?.invalid && !inventory.get(parent)?.facts?.partitionBy) return 'it is invalid';
  if (inventory.held.has(parent ?? '') && (kind === 'column' || kind === 'sequence'))
    return "its table's template lacks it";
  if (key.startsWith('grant by default ') && facts?.role) return 'it is about what another role creates';
  if (facts?.language === 'c') return 'it is written in C';
  const language = facts?.language && `language ${quoteName(facts.language)}`;
  return catalog.unread.some((unread) => unread.key === language) ? `it needs the ${language}` : undefined;
}

export function leaveOutUnfit(inventory: Inventory, catalog: Catalog): void {
  for (const object of inventory.objects) {
    const fault = faultOf(object, inventory, catalog);
    if (fault) inventory.leaveOut(object.key, fault);
  }
}

/** Triggers whose functions use a field that their table lacks. Tells whether there was one. */
export function leaveOutBrokenTriggers(inventory: Inventory): boolean {
  const present = inventory.objects.filter(({ key }) => !inventory.isLeftOut(key));
  const columnsOf = (key: string): string[] | undefined => {
    const relation = inventory.get(key);
    if (!relation || relation.columns) return relation?.columns?.map(({ name }) => name);
    const parts = inventory.childrenOf(inventory.rootOf(relation).key);
    const columns = parts.filter((part) => part.kind === 'column' && !inventory.isLeftOut(part.key));
    return columns.length > 0 ? columns.map(({ name }) => name) : undefined;
  };
  return triggerFieldFaults(present, columnsOf)
    .map(({ trigger, routine, row, field }) =>
      inventory.leaveOut(trigger.key, `${routine.key} uses ${row}.${quoteName(field)}, which the table lacks`),
    )
    .includes(true);
}
