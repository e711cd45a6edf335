// Picks the repair for a statement. One without a repair, such as VACUUM or a DO that commits, simply runs again.
import { nameIn } from '../../../migrations/sql-tokens';
import { quoteText } from '../../../schema/names/quoting';
import { matchTokens } from '../match-tokens';
import { createIndexRepair, reindexRepair } from './index-repairs';
import type { Repair } from './repair';

/** For a statement that is done once `condition` has turned true. */
function doneWhen(condition: string): Repair {
  return {
    prepare: async ({ session }) => ((await session.value(condition)) ? ['done'] : []),
    settle: async ({ session }, before) => before.length === 0 && (await session.value<boolean>(condition)),
  };
}

/** Half dropped, an index is invalid, and the same statement drops the rest of it. */
function dropIndexRepair(sql: string): Repair | undefined {
  const [index] = matchTokens(sql, 'drop index concurrently (?:if exists )?QUALIFIED(?: restrict)?') ?? [];
  return index ? doneWhen(`to_regclass(${quoteText(index)}) IS NULL`) : undefined;
}

function detachRepair(sql: string): Repair | undefined {
  const pattern = 'alter table (?:if exists )?(?:only )?QUALIFIED detach partition QUALIFIED concurrently';
  const [parent, partition] = matchTokens(sql, pattern) ?? [];
  if (!parent || !partition) return undefined;
  const link = `SELECT FROM pg_catalog.pg_inherits
    WHERE inhparent = to_regclass(${quoteText(parent)}) AND inhrelid = to_regclass(${quoteText(partition)})`;
  const detached = doneWhen(`NOT EXISTS (${link})`);
  return {
    prepare: detached.prepare,
    async settle(context, before) {
      if (await context.session.value(`EXISTS (${link} AND inhdetachpending)`)) {
        await context.session.send(`ALTER TABLE ${parent} DETACH PARTITION ${partition} FINALIZE`);
      }
      return detached.settle(context, before);
    },
  };
}

const nameColumns: Readonly<Record<string, string>> = {
  database: 'datname',
  tablespace: 'spcname',
  subscription: 'subname',
};

function sharedObjectRepair(sql: string): Repair | undefined {
  const [verb, kind = '', name] =
    matchTokens(sql, '(create|drop) (database|tablespace|subscription) (?:if exists )?NAME.*') ?? [];
  if (!name) return undefined;
  const exists = `EXISTS (SELECT FROM pg_catalog.pg_${kind} WHERE ${nameColumns[kind]} = ${quoteText(nameIn(name))}::name)`;
  return doneWhen(verb === 'create' ? exists : `NOT ${exists}`);
}

export function repairFor(sql: string): Repair | undefined {
  return (
    createIndexRepair(sql) ?? dropIndexRepair(sql) ?? reindexRepair(sql) ?? detachRepair(sql) ?? sharedObjectRepair(sql)
  );
}
