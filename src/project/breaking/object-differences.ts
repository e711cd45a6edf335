// The views, routines and types of the base that the migrations drop or change.
import type { Deploy, Difference } from './differences';

const seenByQueries = ['view', 'materialized view', 'function', 'procedure', 'aggregate', 'domain', 'type', 'sequence'];

export function objectDifferences({ before, after }: Deploy): Difference[] {
  return [...before.objects.values()].flatMap(({ key, kind, schema, name, fingerprint }) => {
    const now = after.objects.get(key);
    if (!seenByQueries.includes(kind) || now?.fingerprint === fingerprint) return [];
    return { step: `${now ? 'Changing' : 'Dropping'} ${key}`, owner: { schema, name }, key };
  });
}
