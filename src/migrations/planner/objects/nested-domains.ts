// PostgreSQL cannot check the values of a domain that a column holds inside an array, a composite type or a range.
import { displayName } from '../../../schema/model';
import { quoteQualified } from '../../../schema/names/quoting';
import { error } from '../../../syntax/diagnostic';
import type { MigrationBuilder } from '../migration-builder';
import type { ObjectPair } from './object-pairs';
import { subjectOf } from './renamed-objects';

/** The column types that hold the domain of this key inside something else. */
function containersOf(domain: string, pairs: readonly ObjectPair[]): Set<string> {
  const plain = new Set([subjectOf(domain)]);
  const containers = new Set([`${subjectOf(domain)}[]`]);
  const holdsIt = (key: string): boolean => plain.has(subjectOf(key)) || containers.has(subjectOf(key));
  for (const { desired } of pairs) {
    if (!desired || !/^(domain|type)$/.test(desired.kind) || !desired.needs.some(holdsIt)) continue;
    const name = quoteQualified(desired);
    (desired.kind === 'domain' && plain.has(desired.facts?.type ?? '') ? plain : containers).add(name);
    containers.add(`${name}[]`);
  }
  return containers;
}

/** Call it as the pair's statement is added. */
export function refuseNestedDomain(
  migration: MigrationBuilder,
  { former, desired }: ObjectPair,
  pairs: readonly ObjectPair[],
): void {
  if (!desired) return;
  const { kind, key, parent = '', sql, facts, span } = desired;
  const isCheck = kind === 'constraint' && parent.startsWith('domain ') && !/\bNOT VALID$/i.test(sql);
  const isTightened = kind === 'domain' && facts?.notNull === 'true' && former?.facts?.notNull === 'false';
  if (!isCheck && !isTightened) return;
  const domain = isCheck ? parent : key;
  const containers = containersOf(domain, pairs);
  for (const table of migration.state.tables.values()) {
    const column = table.columns.find(({ type }) => containers.has(type));
    if (!column) continue;
    const message = `PostgreSQL cannot check the values of the ${domain} against this, since ${displayName(table)}.${column.name} holds them inside ${column.type}.`;
    const hint = `Write it as \`ALTER DOMAIN ${subjectOf(domain)} ADD CONSTRAINT .. CHECK (..) NOT VALID\`, which checks only new values.`;
    migration.diagnostics.push(error(span, message, hint));
    return;
  }
}
