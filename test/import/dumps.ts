// Compares what pg_dump prints for two databases, statement by statement.
import { execFile } from 'node:child_process';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { splitStatements } from '../../src/migrations/statements';
import { serverBinaries } from '../support/postgres-server';

/** Each statement comes with the heading that pg_dump puts above it: the object's name, type and schema. */
export async function dumpOf(database, args = []) {
  const flags = ['--schema-only', '--no-owner', '--exclude-schema=lazy_elephant', ...args, database.url];
  const { stdout } = await promisify(execFile)(join(serverBinaries(), 'pg_dump'), flags, { maxBuffer: 1 << 28 });
  const [, ...parts] = stdout.replace(/^\\(un)?restrict .*$/gm, '').split(/^--\n-- Name: (.*); Owner: .*\n--$/m);
  return parts.flatMap((text, index) => {
    if (index % 2 === 0) return [];
    const [, name, type, schema] = /^(.*); Type: (.*); Schema: (.*)$/.exec(parts[index - 1]);
    return splitStatements(text)
      .map((statement) => ({ name, type, schema, sql: statement.sql.trim() }))
      .filter(({ sql }) => !sql.startsWith('SET '));
  });
}

function without(statements, others) {
  const known = new Set(others.map(({ sql }) => sql));
  return statements.filter(({ sql }) => !known.has(sql));
}

/** `missing` are the original's statements that the copy lacks, and `extra` the copy's that the original lacks. */
export async function compareDumps(original, copy, args = []) {
  const [before, after] = [await dumpOf(original, args), await dumpOf(copy, args)];
  return { total: before.length, missing: without(before, after), extra: without(after, before) };
}

const name = '(?:"(?:[^"]|"")*"|[^\\s".:(]+)';
const unquoted = (text) => text.replace(/^"|"$/g, '').replaceAll('""', '"').replaceAll('\\n', ' ');

/** What a line of import's list is about: a table with all that it has, or the name in one of pg_dump's headings. */
function subjectOf(line) {
  const [, part] = new RegExp(`^(?:constraint|trigger|policy|rule) (${name}) on `).exec(line) ?? [];
  const [, schema, own] = new RegExp(` (${name})\\.(${name})`).exec(line.split(': ')[0]) ?? [];
  const [, plain] = new RegExp(`^(?:extension|language|schema) (${name})`).exec(line) ?? [];
  const hasParts = /^(partition |(table|view|materialized view) (?!.*: without ))/.test(line);
  const [, table, column] = new RegExp(`^(?:column|default) (${name}\\.${name})\\.(${name})`).exec(line) ?? [];
  return {
    altered: column && `${table} ALTER COLUMN ${column} `,
    word: unquoted(part ?? own ?? plain ?? ''),
    whole: hasParts ? `${schema}.${own}` : undefined,
  };
}

/** Whether one of the lines that import printed is about this statement. */
export function isExplained({ name: heading, type, sql }, listed) {
  return listed.map(subjectOf).some(({ word, whole, altered }) => {
    if (altered && sql.includes(altered)) return true;
    if (` ${heading.replaceAll('"', '').replace(/[.(]/g, ' ')} `.includes(` ${word} `)) return true;
    if (!whole) return false;
    if (type === 'INDEX ATTACH' && listed.some((line) => line.includes(`its index ${heading}`))) return true;
    if (type === 'INDEX ATTACH') return heading.startsWith(`${word}_`);
    return sql.split(/[\s(;]/).includes(whole) || (type.startsWith('SEQUENCE') && heading.startsWith(`${word}_`));
  });
}
