// What the steps that are done had put into their session, which a run that resumes the file needs in its own.
import { tokensOf } from '../../../migrations/sql-tokens';
import type { Statement } from '../../../migrations/statements';
import { Refusal } from '../../../syntax/diagnostic';
import { spanOf } from '../failures';
import type { MigrationFile } from '../migration-file';
import type { Step } from '../steps';
import { matchTokens } from './repair';

function shapesSession({ words }: Statement): boolean {
  return /^(set(?! (local|constraints|transaction)\b)|reset|load|prepare|deallocate|select (pg_catalog )?set_config)( |$)/.test(
    words,
  );
}

function committedStatements(steps: readonly Step[]): Statement[] {
  return steps.flatMap(({ statements, rollsBack }) => (rollsBack ? [] : statements));
}

/** The statements that change nothing but the session, and so can run again. */
export function sessionStatements(done: readonly Step[]): Statement[] {
  const statements = committedStatements(done);
  return statements.slice(statements.findLastIndex(({ words }) => words === 'discard all') + 1).filter(shapesSession);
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
