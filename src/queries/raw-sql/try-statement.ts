// Runs a change to the schema in the engine, and takes it back.
import { type Engine, SqlError } from '../../engine/engine';
import type { StatementFault } from '../analysis/facts';
import { faultOf, orRefusal } from '../analysis/statement';

/** These give built-in types more of the built-in operators, such as `%` for text. A server may have them undeclared. */
const operatorExtensions = ['pg_trgm', 'intarray'];

async function refusalOf(engine: Engine, ...statements: readonly string[]): Promise<SqlError | undefined> {
  await engine.run('BEGIN');
  let refusal: SqlError | undefined;
  for (const sql of statements) {
    const answer = refusal ?? (await orRefusal(engine.run(sql)));
    if (answer instanceof SqlError) refusal = answer;
  }
  await engine.run('ROLLBACK');
  return refusal;
}

/** Nothing, or the one fault. If only an extension is missing, the fault says so. `declared` are the project's. */
export async function tryStatement(
  engine: Engine,
  sql: string,
  declared: readonly string[],
): Promise<StatementFault[]> {
  const refusal = await refusalOf(engine, sql);
  if (!refusal) return [];
  const lacksExtension = !declared.every((name) => engine.hasExtension(name));
  for (const name of refusal.message.startsWith('operator does not exist') ? operatorExtensions : []) {
    if (await refusalOf(engine, `CREATE EXTENSION IF NOT EXISTS ${name}`, sql)) continue;
    return [{ message: `extension "${name}" does not exist`, code: '42704', lacksExtension }];
  }
  return [{ ...faultOf(refusal), lacksExtension }];
}
