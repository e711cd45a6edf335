// Refuses ON CONFLICT on a deferrable key, which PostgreSQL notices only when it has a row to insert.
import type { Engine } from '../../../engine/engine';
import { quoteName, quoteQualified, quoteText } from '../../../schema/names/quoting';
import type { StatementFault } from '../facts';

/** The parts that we read of a node in `EXPLAIN (VERBOSE, FORMAT JSON)`. */
export interface PlanNode {
  readonly Plans?: readonly PlanNode[];
  readonly Schema?: string;
  readonly 'Relation Name'?: string;
  readonly 'Conflict Resolution'?: string;
  /** Absent when the statement names no key, and so means all. */
  readonly 'Conflict Arbiter Indexes'?: readonly string[];
}

function upserts(node: PlanNode): PlanNode[] {
  return [...(node['Conflict Resolution'] ? [node] : []), ...(node.Plans ?? []).flatMap(upserts)];
}

export async function deferredArbiterFault(engine: Engine, plan: PlanNode): Promise<StatementFault | undefined> {
  for (const { Schema: schema = '', 'Relation Name': name = '', 'Conflict Arbiter Indexes': named } of upserts(plan)) {
    const { rows } = await engine.run(
      `SELECT (SELECT relname FROM pg_class WHERE oid = indexrelid) FROM pg_index
       WHERE indrelid = ${quoteText(quoteQualified({ schema, name }))}::regclass AND NOT indimmediate ORDER BY 1`,
    );
    const key = rows.flatMap(([index]) => index ?? []).find((index) => named?.includes(index) ?? true);
    if (key === undefined) continue;
    return {
      code: '55000',
      message: `ON CONFLICT cannot use the key ${quoteName(key)}, since it is deferrable.`,
      hint: 'Name a key that is not, or write the statement as a MERGE.',
    };
  }
  return undefined;
}
