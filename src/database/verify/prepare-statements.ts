// Has a server parse and analyse statements without running them. That needs no right to the tables that they name.
import pg from 'pg';
import { quoteText } from '../../schema/names/quoting';
import { readingOnly, textQuery } from './read-database';

export interface StatementToPrepare {
  readonly sql: string;
  /** The SQL types of its parameters, for a server that cannot infer them. */
  readonly types: readonly string[];
}

/** The unnamed statement leaves nothing behind on a pooler's backend. The `handle` methods are what `pg` calls. */
class Parse implements pg.Submittable {
  constructor(
    private readonly text: string,
    private readonly types: readonly string[],
    private readonly done: (failure?: unknown) => void,
  ) {}

  submit(connection: pg.Connection): void {
    connection.parse({ name: '', text: this.text, types: [...this.types] }, true);
    connection.sync();
  }

  handleReadyForQuery(): void {
    this.done();
  }

  handleError(failure: unknown): void {
    this.done(failure);
  }
}

async function refusalOf(
  client: pg.Client,
  sql: string,
  types: readonly string[],
): Promise<pg.DatabaseError | undefined> {
  const failure = await new Promise((done) => client.query(new Parse(sql, types, done)));
  if (failure && !(failure instanceof pg.DatabaseError)) throw failure;
  // This also gives up the statement's locks.
  await client.query('ROLLBACK TO prepared');
  return failure instanceof pg.DatabaseError ? failure : undefined;
}

/** For each statement, the server's refusal or nothing. */
export function prepareStatements(
  client: pg.Client,
  statements: readonly StatementToPrepare[],
): Promise<(pg.DatabaseError | undefined)[]> {
  return readingOnly(client, async () => {
    await client.query('SAVEPOINT prepared');
    const refusals: (pg.DatabaseError | undefined)[] = [];
    for (const { sql, types } of statements) {
      const refusal = await refusalOf(client, sql, []);
      if (!refusal || types.length === 0 || !/^(42P18|42P08|42725|42883|42804)$/.test(refusal.code ?? '')) {
        refusals.push(refusal);
        continue;
      }
      const oids = types.map((type) => `COALESCE(pg_catalog.to_regtype(${quoteText(type)})::oid, 0)`);
      const [known = []] = await textQuery(client)(`SELECT ${oids.join(', ')}`).catch(() => []);
      await client.query('ROLLBACK TO prepared');
      refusals.push(
        await refusalOf(
          client,
          sql,
          known.map((oid) => oid ?? '0'),
        ),
      );
    }
    return refusals;
  });
}
