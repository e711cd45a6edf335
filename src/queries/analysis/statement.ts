// A statement that PostgreSQL has analysed, with the means to find the tree's nodes in its text.
import { type Description, type Engine, SqlError } from '../../engine/engine';
import { codeTokens, type Token } from '../sql/tokens';
import type { StatementFault } from './facts';
import { readTree, type Tree, unwrapLines } from './tree/read-tree';

export interface Statement {
  readonly sql: string;
  readonly tokens: readonly Token[];
  readonly description: Description;
  /** As it was written: no view is expanded, and no default filled in. */
  readonly tree: Tree;
  /** The index into `sql` for a location in the tree, which counts bytes. */
  offsetOf(location: number): number | undefined;
}

/** Gives nothing for an empty statement. Throws `SqlError` for one that PostgreSQL refuses. */
export async function parseStatement(
  engine: Engine,
  sql: string,
  parameterTypes: readonly number[] = [],
): Promise<Statement | undefined> {
  // Left on, it would print a tree for everything else that the engine runs.
  const [, description] = await Promise.all([
    engine.run('SET debug_pretty_print = off; SET client_min_messages = log; SET debug_print_parse = on'),
    engine.describe(sql, parameterTypes),
    engine.run('SET debug_print_parse = off'),
  ]);
  const printed = description.notices.find(({ message }) => message === 'parse tree:')?.detail;
  if (printed === undefined) return undefined;
  const bytes = Buffer.from(sql);
  return {
    sql,
    tokens: codeTokens(sql),
    description,
    tree: readTree(unwrapLines(printed)),
    offsetOf(location) {
      if (location < 0) return undefined;
      return bytes.length === sql.length ? location : bytes.toString('utf8', 0, location).length;
    },
  };
}

/** The result of a call to the engine, or PostgreSQL's refusal. Any other failure is thrown. */
export async function orRefusal<Result>(call: Promise<Result>): Promise<Result | SqlError> {
  try {
    return await call;
  } catch (error) {
    if (error instanceof SqlError) return error;
    throw error;
  }
}

export function faultOf({ message, fields }: SqlError): StatementFault {
  return { message, ...fields };
}
