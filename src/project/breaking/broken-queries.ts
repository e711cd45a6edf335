// Finds the base's queries that fail after the migrations, and for each the difference that is behind it.
import { valuesOf } from '../../csharp/queries/result-shape';
import { sameName } from '../../migrations/definitions';
import { bodyTokens, columnMentions, tableMentions } from '../../objects/plpgsql/mentions';
import { mentions, wordsOf } from '../../queries/database/mentions';
import type { Query, Value } from '../../queries/model';
import type { Deploy, Difference } from './differences';
import { enumDifferences, enumNameAfter } from './enum-differences';
import type { QueryDatabase } from './project-code';
import { type Complaint, queryComplaints } from './query-complaints';

export interface BrokenQuery {
  readonly query: Query;
  /** Absent if no record explains it, as after a hand-written migration. */
  readonly difference?: Difference;
}

/** In characters, on either side of the place that PostgreSQL points at. */
const nearby = 30;

/** How well a difference explains a complaint; 0 if it cannot. */
function fit({ owner, part, faultCodes }: Difference, { sql, fault, origins = [] }: Complaint): number {
  if (faultCodes && !(fault && faultCodes.includes(fault.code ?? ''))) return 0;
  if (origins.some(({ table, column }) => sameName(table, owner) && column === part)) return 10;
  const { message = '', offset = Number.NaN } = fault ?? {};
  const names = (text: string, name: string | undefined): boolean => !!name && mentions(wordsOf(text), name);
  if (!names(`${sql} ${message}`, owner.name)) return 0;
  const near = sql.slice(Math.max(0, offset - nearby), offset + nearby);
  const clues = [names(message, part ?? owner.name), names(near, part), names(sql, part ?? owner.name), !!faultCodes];
  return clues.filter(Boolean).length;
}

function bestFit(complaint: Complaint, differences: readonly Difference[]): Difference | undefined {
  const fits = differences.map((difference) => fit(difference, complaint));
  const best = fits.reduce((most, each) => Math.max(most, each), 0);
  return best > 0 ? differences[fits.indexOf(best)] : undefined;
}

/** The cause may lie beneath a view or a function that the query uses. */
function explain(complaint: Complaint, differences: readonly Difference[], { schema }: Deploy): Difference | undefined {
  const direct = bestFit(complaint, differences);
  if (direct) return direct;
  let { sql } = complaint;
  // Each comes after those that it needs.
  for (const object of schema.objects?.list.toReversed() ?? []) {
    if (!object.parent && mentions(wordsOf(sql), object.name)) sql += `\n${object.sql}`;
  }
  return bestFit({ ...complaint, sql }, differences);
}

/** The engine stops at a query's first fault, and cannot judge an unchecked one. A name that is gone needs no engine. */
function goneNamesIn({ sql }: Query, differences: readonly Difference[]): Difference[] {
  const tokens = bodyTokens(sql).filter(({ isInString }) => !isInString);
  return differences.filter(({ owner, part, faultCodes = [] }) => {
    if (!faultCodes.includes(part === undefined ? '42P01' : '42703')) return false;
    return tableMentions(tokens, owner).length > 0 && (!part || columnMentions(tokens, part, [owner]).length > 0);
  });
}

/** Labels and numbers are values, which the engine does not see. */
function ofEnums(query: Query, deploy: Deploy): Difference[] {
  const changed = (values: readonly Pick<Value, 'type'>[]): ReturnType<typeof enumDifferences> =>
    values.flatMap(({ type: { value } }) =>
      value.kind === 'enum' ? enumDifferences(value.enum, enumNameAfter(value.enum, deploy), deploy) : [],
    );
  const stores = ['insert', 'update'].some((word) => wordsOf(query.sql).has(word));
  return [
    ...changed([...valuesOf(query).values()]).filter(({ breaksReading }) => breaksReading),
    ...changed(query.parameters).filter(({ breaksStoring, breaksComparing }) =>
      stores ? breaksStoring : breaksComparing,
    ),
  ];
}

/** `readBefore` gives the branch's database without its migrations. */
export async function brokenQueries(
  queries: readonly Query[],
  databases: { readonly after: QueryDatabase; readBefore(): Promise<QueryDatabase | undefined> },
  differences: readonly Difference[],
  deploy: Deploy,
): Promise<BrokenQuery[]> {
  const after = await queryComplaints(queries, databases.after, deploy.scope);
  const doubtful = queries.filter((query) => after.get(query)?.length);
  const earlier = doubtful.length > 0 ? await databases.readBefore() : undefined;
  const before = earlier && (await queryComplaints(doubtful, earlier, deploy.scope));
  return queries.flatMap((query) => {
    const [old, now = []] = [before?.get(query), after.get(query)];
    const wasJudged = old?.every(({ id }) => id !== 'fault' && id !== 'unanswered');
    const fresh = wasJudged ? now.filter(({ id }) => id !== 'unanswered' && !old?.some((each) => each.id === id)) : [];
    const fails = now.some(({ fault }) => fault);
    return [
      ...fresh.map((complaint) => explain(complaint, differences, deploy)),
      ...(fails ? goneNamesIn(query, differences) : []),
      ...ofEnums(query, deploy),
    ].map((difference) => ({ query, difference }));
  });
}
