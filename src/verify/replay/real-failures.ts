// Tells a statement that fails on every server from one that only the engine cannot run. When in doubt, it is the engine.
import type { Statement } from '../../migrations/statements';
import { isNamed, type LooseName, missingName } from './sql-names';

export interface EngineFault {
  readonly code: string;
  readonly message: string;
  readonly detail?: string;
  readonly hint?: string;
  /** The functions that were running. */
  readonly context?: string;
  /** Into the statement. */
  readonly offset?: number;
}

/** Syntax that an earlier PostgreSQL takes, or that psql or another tool replaces before a server sees it. */
const syntaxOfElsewhere =
  /\b(system_user|merge_action|graph_table|json(_(array|object)(agg)?|_exists|_query|_value|_table|_scalar|_serialize)?\s*\(|with\s+oids|(left|right)arg)|[\d)]\s*!(?![=~])|\$\{|\$\w+\$(?![\s\S]*\$)|\{\{/i;

export function isSyntaxError({ sql }: Statement, { code, message, context = '', offset = 0 }: EngineFault): boolean {
  // SQL that is put together at run time may lack a value only because the engine has no rows.
  if (/ line \d+ at /.test(context)) return false;
  if (code !== '42601' || !/^(syntax error|unterminated)/.test(message)) return false;
  // Where a type does not exist, PL/pgSQL stumbles over its %TYPE.
  if (/^syntax error at or near "[:%$]/.test(message)) return false;
  return !syntaxOfElsewhere.test(sql.slice(Math.max(0, sql.lastIndexOf('\n', offset - 1)), offset + 40));
}

/** It is about the server or the session, where the engine is bound to differ, and changes no schema. */
export function isAboutServer({ words }: Statement): boolean {
  return (
    /^((create|alter|drop) (role|user(?! mapping)|group|database|tablespace|subscription|system)|(re)?set|load)( |$)/.test(
      words,
    ) ||
    /^(grant|revoke|comment)\b.* on (database|tablespace|role|parameter)( |$)/.test(words) ||
    /^(grant|revoke)\b(?!.* on )/.test(words)
  );
}

export interface FailureContext {
  /** The statement is in a file that `generate` wrote. */
  readonly isPlanned: boolean;
  /** Tables that generated migrations have made, and that are gone or have other names by now. */
  readonly formerTables: readonly LooseName[];
}

export const duplicateCodes = ['42P07', '42701', '42710', '42723'];

/** Something that is there, and stands in the statement's way. */
export function isObstacle({ code, message }: EngineFault): boolean {
  return (
    code === '2BP01' || (code === '0A000' && /^cannot alter (type of a column|table .* because column)/.test(message))
  );
}

/** For a statement that has nothing to do with what was left out or stood in for. */
export function failsEverywhere({ sql, words }: Statement, fault: EngineFault, context: FailureContext): boolean {
  const { code, message } = fault;
  const isGuard = context.isPlanned && words === 'do' && sql.includes('hit record;');
  // Code may take another branch on a server, and the system's own tables differ between versions.
  if (!isGuard && (/^(do|call)( |$)/.test(words) || /\b(pg_(?!catalog\b)\w+|information_schema)\b/i.test(sql)))
    return false;
  if (!isGuard && !words.startsWith('create') && fault.context?.includes('function')) return false;
  // A later PostgreSQL may have taken the name of a function, such as `uuidv7`.
  if (message.endsWith('required by the database system')) return false;
  if (isObstacle(fault) || ['42703', '42702', '42803'].includes(code)) return true;
  // Since PostgreSQL 18, a NOT NULL has a name that another constraint may want.
  if (duplicateCodes.includes(code)) return !/_not_null\d*"|^(extension|role|collation)/.test(message);
  if (code === '42P13' && context.isPlanned && message.startsWith('return type mismatch')) return true;
  if (code === '42P16' || code === '42P13') return /^cannot (drop columns from view|change )/.test(message);
  const missing = missingName(message);
  if (code === '42P01' && missing) {
    return context.formerTables.some((table) => isNamed(table, { ...missing, schema: missing.schema ?? 'public' }));
  }
  if (!context.isPlanned) return false;
  if (code === '42704') return /^(constraint|index) "/.test(message) && !message.includes('_not_null');
  const isRetype = /^alter table .* alter column .*\btype\b/.test(words);
  return isGuard ? code === 'P0001' : isRetype && (code === '42804' || message.startsWith('operator does not exist'));
}
