import { readFileSync } from 'node:fs';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { compile } from '../support/templates';
import { roundTrip } from './round-trip';

test('templates come back from their own SQL as they were written', async () => {
  const templates = {
    'schema/auth.mood.elephant': "enum auth.Mood native {\n  Happy\n  VerySad\n  NotSure ['not sure']\n}\n",
    'schema/team.elephant': 'team {\n  id long pk identity [always]\n  code string type [VARCHAR(8)] uq\n}\n',
    'schema/legacy_item.elephant': 'LegacyItem naming [pascal] {\n  itemId int pk ag col [ItemID]\n}\n',
    'schema/member.elephant': `member {
  teamId long pk fk team(id) ondelete [cascade]
  userId Guid pk fk auth.users(id) ix name [by_user]
  address_1 string? [80]
}
`,
    'schema/auth.users.elephant': `/// A person who can sign in.
auth.users {
  id Guid pk ag
  /// Lower case.
  email string [5..254] uq
  balance decimal type [NUMERIC(12,4)] df [0] min [-5] max [1000000]
  doubled decimal? generated [balance * 2.0]
  status string type [VARCHAR(9)] df ['it''s new'] ck [status IN ('it''s new', 'closed')]
  createdAt DateTimeOffset df [now] ix
  expiresAt DateTime df sql [CURRENT_TIMESTAMP]
  born DateOnly df [today]
  mood auth.Mood? df [VerySad]
  payload json df ['{}']
  tags string[] df []
  active bool df [false]

  uq (status, email)
  ix (status, createdAt desc) where [status <> 'closed'] name [open_users]
  ix ([lower(status)]) unique
  ck [balance > 0 OR email LIKE '%.org']
}
`,
  };
  const { project, listed, differences } = await roundTrip(compile(templates).sql);
  expect(Object.fromEntries(project.files('schema').map((path) => [path, project.read(path)]))).toEqual(templates);
  expect({ listed, differences }).toEqual({ listed: [], differences: [] });
});

test('a check without its casts is the same check', async () => {
  const numbers = ['0', '-5', '1.5', '-0.25', "'7'", '16777217', '3000000000', '2::bigint', '0.1::real'];
  const texts = ["'a'", "'it''s'", "'a'::text", "'a'::varchar", "'a'::bpchar", '\'a\' COLLATE "C"'];
  const constants = {
    ...Object.fromEntries(['int2', 'int4', 'int8', 'numeric(5,2)', 'float4', 'float8'].map((type) => [type, numbers])),
    ...Object.fromEntries(['text', 'varchar(9)', 'char(2)', 'char', 'name', 'citext'].map((type) => [type, texts])),
    timestamptz: ["'2030-01-01'", "'2030-01-01'::date"],
    '"Mood"': ["'a'", "'b'"],
  };
  const tables = Object.entries(constants).map(([type, values], table) => {
    const tests = values.flatMap((value) => [
      `@ >= ${value}`,
      `@ >= ${value} AND @ <= ${value}`,
      `@ IN (${value}, ${value}) AND NOT @ <> ${value}`,
      `@ NOT IN (${value}, ${values[0]}) OR @ = ANY (ARRAY[${values[0]}::${type}])`,
      `CASE WHEN @ < ${value} THEN true END`,
      ...(values === texts ? [`@ LIKE ${value} AND @ !~* ${value} AND lower(@) <> ''`, 'char_length(@) <= 5'] : []),
    ]);
    const columns = tests.map((text, index) => `"C${index}" ${type} CHECK (${text.replaceAll('@', `"C${index}"`)})`);
    return `CREATE TABLE t${table} (${columns.join()});`;
  });
  const { listed, differences } = await roundTrip(
    `CREATE EXTENSION citext; CREATE TYPE "Mood" AS ENUM ('a', 'b'); ${tables.join('\n')}`,
  );
  expect({ listed, differences }).toEqual({ listed: [], differences: [] });
});

test('any printable names come over exactly', async () => {
  const unit = fc.constantFrom(
    ...'aAbB__1éÉßİı名-. \'"[]{}\\/$,;😀',
    'id',
    'ID',
    'pk',
    'null',
    'enum',
    'value',
    'time',
  );
  const name = fc.string({ unit, minLength: 1, maxLength: 3 });
  const seed = Number(process.env.SEED ?? 1);
  const [schemas] = fc.sample(fc.uniqueArray(name, { minLength: 4, maxLength: 4 }), { seed, numRuns: 1 });
  const bags = fc.sample(fc.uniqueArray(name, { minLength: 30, maxLength: 30 }), { seed, numRuns: 4 });
  const quote = (text) => `"${text.replaceAll('"', '""')}"`;
  let previous = '';
  const statements = bags.flatMap((bag, at) => {
    const schema = quote(schemas[at]);
    const names = bag.map(quote);
    const labels = bag.map((label) => `'${label.replaceAll("'", "''")}'`);
    const type = `${schema}.${names[0]}`;
    const tables = names.slice(1, 12).map((table, index) => {
      const [key, parent, kind, stamp, ...rest] = names.slice(index, index + 12);
      const statement = `CREATE TABLE ${schema}.${table} (${key} serial PRIMARY KEY, ${parent} int ${previous},
        ${kind} ${type} DEFAULT ${labels[index]} CONSTRAINT ${key} CHECK (${kind} <> ${labels[29]}),
        ${stamp} timestamp CHECK (${stamp} > now()::timestamp), ${rest.map((column) => `${column} int UNIQUE`)});
        CREATE INDEX ${names[12 + index]} ON ${schema}.${table} (${rest[0]}, (${key} + 1)) WHERE ${parent} > 0`;
      previous = `REFERENCES ${schema}.${table} (${rest[1]})`;
      return statement;
    });
    return [`CREATE SCHEMA ${schema}`, `CREATE TYPE ${type} AS ENUM (${labels})`, ...tables];
  });
  const { listed, differences } = await roundTrip(statements.join(';\n'));
  expect({ listed, differences }).toEqual({ listed: [], differences: [] });
});

test('the example in the docs is what import writes', async () => {
  const page = readFileSync(new URL('../../docs/import.md', import.meta.url), 'utf8').replaceAll('\r', '');
  const [, sql, template] = /```sql\n(.*?)```\s+```elephant\n(.*?)```/s.exec(page);
  const { project } = await roundTrip(`CREATE TABLE customer (id int PRIMARY KEY); ${sql}`);
  expect(project.read('schema/invoice.elephant')).toBe(template);
});
