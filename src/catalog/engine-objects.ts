// Reads the objects of the embedded PostgreSQL.
import type { Engine } from '../engine/engine';
import type { DatabaseObject } from '../schema/database-objects';
import { type ReadOptions, readObjects } from './read-objects';
import type { Query } from './reading';

/** Gives `work` a transaction of its own, whose settings end with it. */
export async function inEngineTransaction<Result>(
  engine: Engine,
  work: (query: Query) => Promise<Result>,
): Promise<Result> {
  await engine.run('BEGIN');
  try {
    return await work(async (sql) => (await engine.run(sql)).rows);
  } finally {
    await engine.run('ROLLBACK');
  }
}

export function readEngineObjects(engine: Engine, options?: ReadOptions): Promise<DatabaseObject[]> {
  return inEngineTransaction(engine, (query) => readObjects(query, options));
}
