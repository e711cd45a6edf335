// Stops an online migration at its start if it meets a partitioned table whose template does not say so.
import { keyOf } from '../../../schema/model';
import { dollarQuoted, quoteQualified, quoteText } from '../../../schema/names/quoting';
import type { Step } from '../migration-builder';
import { plainStep } from './online-steps';
import type { Schedule } from './schedule';

/** PostgreSQL builds and drops no index concurrently there, and before version 18 adds no foreign key NOT VALID. */
export function refusePartitioned({ built, retired, early, late, isNewTable }: Schedule, indent: string): Step[] {
  const foreignKeys = [...early, ...late].filter(
    ({ step, table, constraint }) => constraint.kind === 'foreign key' && !step.isOnPartitioned && !isNewTable(table),
  );
  const tables = new Map([...built, ...retired, ...foreignKeys].map(({ table }) => [keyOf(table), table]));
  if (tables.size === 0) return [];
  const list = [...tables.values()].map((table) => quoteText(quoteQualified(table))).join(', ');
  const body = ` DECLARE partitioned regclass; BEGIN
${indent}FOR partitioned IN SELECT partrelid FROM pg_partitioned_table WHERE partrelid = ANY (ARRAY[${list}]::regclass[]) LOOP
${indent}${indent}RAISE '% is partitioned, so this migration cannot be online', partitioned
${indent}${indent}${indent}USING HINT = 'Turn \`online\` off for this change, and run \`generate --replan\`.';
${indent}END LOOP;
END `;
  return [plainStep(`DO ${dollarQuoted(body)};`)];
}
