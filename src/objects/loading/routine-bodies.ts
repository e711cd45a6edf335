// Has PostgreSQL look at the bodies of routines, once all that they may name is there.
import { type Engine, SqlError } from '../../engine/engine';
import { blankedSql, withOrReplace } from '../statements/read-statements';
import type { DatabaseLoader } from './database-loader';
import type { Step } from './step';
import { failureOfTrial } from './table-faults';

const checking = 'SET LOCAL check_function_bodies = on;';

/** A body's names are looked up on its caller's path, which may hold any schema. */
const onAnyPath = `SELECT set_config('search_path', 'public, ' || string_agg(quote_ident(nspname), ', ' ORDER BY nspname), true)
  FROM pg_namespace WHERE nspname !~ '^pg_|^information_schema$';`;

/** Offsets are those of the step's own SQL. */
export async function bodyFailures(engine: Engine, loader: DatabaseLoader): Promise<Map<Step, SqlError>> {
  const failures = new Map<Step, SqlError>();
  for (const step of loader.runner.done.values()) {
    const { statement } = step;
    if (!statement || !/^(function|procedure)$/.test(statement.creation?.kind ?? '')) continue;
    loader.runner.running = step;
    const sql = checking + withOrReplace(blankedSql(statement));
    let failure = await failureOfTrial(engine, sql);
    while (failure && (await loader.makeMissingType(failure))) failure = await failureOfTrial(engine, sql);
    if (!failure || !(await failureOfTrial(engine, onAnyPath + sql))) continue;
    const { offset } = failure.fields;
    const shift = sql.length - statement.sql.length;
    failures.set(
      step,
      new SqlError(failure.message, { ...failure.fields, context: undefined, offset: offset && offset - shift }),
    );
  }
  return failures;
}
