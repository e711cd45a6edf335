// Sorts out the disagreements between marks and locks that no planner could have foreseen without the database.

/** As in `reads and writes of public.a, public.b; writes to public.c`, without the tables that `isExcused`. */
function blockedTables(text, isExcused) {
  return text.split('; ').flatMap((list) => {
    const [, level, names] = /^(reads and writes of|writes to) (.*)/.exec(list) ?? [];
    return names?.split(', ').flatMap((name) => (isExcused(name) ? [] : `${level} ${name}`)) ?? [];
  });
}

/** A guard locks a table to suspend its triggers, rules or row security. `names` are both steps' names of those. */
function isGuardsLock(disagreement, names) {
  const isExcused = (name) => names.has(name) || (names.size > 0 && name.endsWith('_tmp'));
  const [, said = '', blocked] =
    /: (?:says "(.*)"|scans \S+ with no mark), and blocks "?([^"]*)"?$/.exec(disagreement) ?? [];
  return blocked !== undefined && String(blockedTables(said, isExcused)) === String(blockedTables(blocked, isExcused));
}

/** Gives the cause, or nothing for a mark that is wrong. */
export function excuseFor(disagreement, objects, tablesBeforeAndAfter) {
  const guarded = objects.filter(({ kindName }) => /row security|trigger|rule|publication|replica/.test(kindName));
  const tables = tablesBeforeAndAfter.filter(({ tableId }) => guarded.some((object) => object.tableId === tableId));
  if (isGuardsLock(disagreement, new Set(tables.map(({ table }) => table.replaceAll('"', '')))))
    return "a guard's lock that no mark mentions";
  const isRebuilt = objects.some(({ kindName }) => /check|index|key|exclusion/.test(kindName));
  if (isRebuilt && /( TYPE |lazy_elephant\.columns).*: scans \S+ with no mark/s.test(disagreement))
    return 'an unknown object is checked again';
  if (/TYPE TIMESTAMP(TZ)?: is marked REWRITE, and rewrites nothing$/.test(disagreement)) return 'no rewrite in UTC';
  if (/TYPE (TEXT|citext): is marked LOCK, and scans nothing$/i.test(disagreement)) return 'no index to rebuild';
  return undefined;
}
