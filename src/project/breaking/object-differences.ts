// The views, routines and types of the base that the migrations drop or change.
import type { Deploy, Difference } from './differences';

const seenByQueries = ['view', 'materialized view', 'function', 'procedure', 'aggregate', 'domain', 'type', 'sequence'];

export function objectDifferences({ before, after }: Deploy): Difference[] {
  return [...before.objects.values()].flatMap(({ key, kind, schema, name, parent = '', fingerprint }) => {
    const now = after.objects.get(key);
    if (now?.fingerprint === fingerprint) return [];
    const step = `${now ? 'Changing' : 'Dropping'} ${key}`;
    if (seenByQueries.includes(kind)) return { step, owner: { schema, name }, key };
    // A concurrent refresh needs a unique index.
    const view = kind === 'index' && after.objects.get(parent);
    return view ? { step, owner: view, key, faultCodes: [''] } : [];
  });
}
