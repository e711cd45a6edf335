// Stub files tell the engine about what is made outside the templates. They are never migrated.
import { splitStatements } from '../../migrations/statements';
import type { Source } from '../../syntax/source';
import { codeTokens, isToken, nameOfToken } from '../sql/tokens';

export interface StubStatement {
  readonly source: Source;
  readonly start: number;
  readonly sql: string;
  /** A template's column may be of a `type`, which may in turn need a `function`. */
  readonly makes: 'type' | 'function' | 'other';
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

export function readStubs(sources: readonly Source[]): StubStatement[] {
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
