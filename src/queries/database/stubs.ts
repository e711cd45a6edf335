// Stub files tell the engine about what is made outside the templates. They are never migrated.
import { splitStatements } from '../../migrations/statements';
import type { Schema } from '../../schema/model';
import type { Source } from '../../syntax/source';
import { codeTokens, isToken, nameOfToken } from '../sql/tokens';
import { stubFates } from './superseded-stubs';

export interface StubStatement {
  readonly source: Source;
  readonly start: number;
  readonly sql: string;
  /**
   * A template's column may be of a `type`, which may in turn need a `function`. An `overload` is a routine with the
   * name of an object, and counts only if its arguments differ.
   */
  readonly makes: 'type' | 'function' | 'other' | 'overload';
  readonly extension?: string;
  /** A trigger only tells that it may fill a column, and its function need not be among the stubs. */
  readonly mayFail?: boolean;
}

/** What changes no query's types, so that a hand-written migration or a dump can serve as it is. */
const irrelevant = new RegExp(
  `^(${[
    'begin|start transaction|commit|end|reset|set(?! (session )?search_path)|select pg_catalog set(_config|val)',
    'grant|revoke|comment|insert|update|delete|copy|truncate|refresh|analyze|vacuum|lock|alter default privileges',
    '(create|alter|drop) (policy|event trigger|role|user|publication|subscription)',
    'alter .* (owner to|attach partition|row level security|(en|dis)able( always| replica)? trigger)',
  ].join('|')})( |$)`,
);

function extensionIn(sql: string): string | undefined {
  const name = codeTokens(sql).find((token, at) => at >= 2 && !isToken(token, 'if', 'not', 'exists'));
  return name && nameOfToken(name);
}

function statementsOf(sources: readonly Source[]): StubStatement[] {
  return sources.flatMap((source) =>
    splitStatements(source.text)
      .filter(({ words, sql }) => !irrelevant.test(words) && !sql.startsWith('\\'))
      .map(({ sql, start, words }): StubStatement => {
        const statement = { source, start, sql };
        if (/^create extension\b/.test(words)) return { ...statement, makes: 'type', extension: extensionIn(sql) };
        if (/^create (schema|type|domain|collation)\b/.test(words)) return { ...statement, makes: 'type' };
        if (/^\w+( or replace)?( constraint)? trigger\b/.test(words))
          return { ...statement, makes: 'other', mayFail: true };
        return { ...statement, makes: /^create( or replace)? function\b/.test(words) ? 'function' : 'other' };
      }),
  );
}

/** Without what the Schema's objects or unmanaged enums describe too. */
export function readStubs(sources: readonly Source[], schema?: Schema): StubStatement[] {
  const stubs = statementsOf(sources);
  if (!schema?.objects && !schema?.unmanaged) return stubs;
  const fateOf = stubFates(schema);
  return stubs.flatMap((stub): StubStatement[] => {
    const fate = fateOf(stub.sql);
    if (fate !== 'overload') return fate === 'kept' ? [stub] : [];
    // Spaces keep an error's position true to the file.
    const sql = stub.sql.replace(/(?<=^create\s+)or\s+replace/i, (words) => ' '.repeat(words.length));
    return [{ ...stub, sql, makes: 'overload' }];
  });
}
