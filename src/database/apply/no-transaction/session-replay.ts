// What the steps that are done had put into their session, which a run that resumes the file needs in its own.
import { tokensOf, tokensWithBodies } from '../../../migrations/sql-tokens';
import type { Statement } from '../../../migrations/statements';
import type { Step } from '../../../migrations/steps/file-steps';
import { spanOf } from '../../../migrations/steps/statement-places';
import { quoteText } from '../../../schema/names/quoting';
import { Refusal } from '../../../syntax/diagnostic';
import { matchTokens } from '../match-tokens';
import type { MigrationFile } from '../migration-file';
import type { SqlRunner } from '../session/sql-runner';
import type { DoneStep } from './progress-table';

/** It changes nothing but the session, and so can run again. */
export function shapesSession({ words }: Statement): boolean {
  return /^(set(?! (local|constraints|transaction)\b)|reset|load|prepare|deallocate|discard)( |$)/.test(words);
}

export function committedStatements(steps: readonly Step[]): Statement[] {
  return steps.flatMap(({ statements, rollsBack }) => (rollsBack ? [] : statements));
}

/** Whether the last argument of the call whose `(` is at `open` is `false`. */
function endsInFalse(tokens: readonly string[], open: number): boolean {
  for (let at = open, depth = 0; at < tokens.length; at++) {
    if (tokens[at] === '(') depth++;
    if (tokens[at] === ')' && --depth === 0) return tokens[at - 1] === 'false';
  }
  return false;
}

/** The settings that a statement which must not run again may have made: by `set_config(.., false)`, or in a DO. */
function settingsNamedBy({ sql, words }: Statement): string[] {
  const isDo = /^do\b/.test(words);
  if (!isDo && !/^(select|with) .*\bset_config\b/.test(words)) return [];
  const tokens = tokensWithBodies(sql);
  return tokens.flatMap((token, at) => {
    const next = tokens
      .slice(at + 1, at + 5)
      .join(' ')
      .replaceAll(' . ', '.');
    if (token === 'set_config') return (endsInFalse(tokens, at + 1) && /^\( '([\w.]+)'/.exec(next)?.[1]) || [];
    if (!isDo || !/^(re)?set$/.test(token)) return [];
    return /^(?:session )?([\w.]+)/.exec(next.replace('time zone', 'timezone'))?.[1] ?? [];
  });
}

/** Call it when the step has just run. */
export async function computedSettings(session: SqlRunner, step: Step): Promise<DoneStep['settings']> {
  const names = committedStatements([step]).flatMap(settingsNamedBy);
  if (names.length === 0) return undefined;
  return session.value(`SELECT json_strip_nulls(json_object_agg(name, current_setting(name, true)))
    FROM unnest(ARRAY[${names.map(quoteText).join(', ')}]) AS name`);
}

function temporaryMadeBy({ sql, words }: Statement): string | undefined {
  if (!/\b(temp|temporary|pg_temp)\b/.test(words) || / on commit drop\b/.test(words)) return undefined;
  const patterns = [
    'create (?:or replace )?(?:global |local )?temp(?:orary)? (?:table|view|sequence) (?:if not exists )?NAME.*',
    'create .*?pg_temp \\. NAME.*',
    '.* into temp(?:orary)? (?:table )?NAME.*',
  ];
  return patterns.map((pattern) => matchTokens(sql, pattern)?.[0]).find(Boolean);
}

/** A temporary table is gone with its session, and its name might now find a real one. */
export function requireNoLostTemporaries(file: MigrationFile, done: readonly Step[], rest: readonly Step[]): void {
  for (const name of committedStatements(done).flatMap((statement) => temporaryMadeBy(statement) ?? [])) {
    const user = rest.flatMap(({ statements }) => statements).find(({ sql }) => tokensOf(sql).includes(name));
    if (!user || temporaryMadeBy(user) === name) continue;
    throw new Refusal(
      spanOf(file, user),
      `${file.name} cannot go on: this statement needs the temporary ${name}, which ended with an earlier run's session.`,
      'Create it again just above this statement, best in one BEGIN ... COMMIT block with all that uses it.',
    );
  }
}
