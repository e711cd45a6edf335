import { tokensOf } from '../../migrations/sql-tokens';

const name = String.raw`(?:"(?:[^"]|"")+"|[a-z_\x80-\uffff][\w$\x80-\uffff]*)`;

/** Matches a statement's tokens, one space apart. NAME captures a name, and QUALIFIED one that may have a schema. */
export function matchTokens(sql: string, pattern: string): (string | undefined)[] | undefined {
  const source = pattern
    .replaceAll('QUALIFIED', () => `(${name}(?: \\. ${name})*)`)
    .replaceAll('NAME', () => `(${name})`);
  return new RegExp(`^${source}$`, 's').exec(tokensOf(sql).join(' '))?.slice(1);
}
