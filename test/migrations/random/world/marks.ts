// Sorts out the disagreements between marks and locks that no planner could have foreseen without the database.

/** Gives the cause, or nothing for a mark that is wrong. */
export function excuseFor(disagreement, objects) {
  const isRebuilt = objects.some(({ kindName }) => /check|index|key|exclusion/.test(kindName));
  if (isRebuilt && /( TYPE |lazy_elephant\.columns).*: scans \S+ with no mark/s.test(disagreement))
    return 'an unknown object is checked again';
  if (/TYPE TIMESTAMP(TZ)?: is marked REWRITE, and rewrites nothing$/.test(disagreement)) return 'no rewrite in UTC';
  if (/TYPE (TEXT|citext): is marked LOCK, and scans nothing$/i.test(disagreement)) return 'no index to rebuild';
  return undefined;
}
