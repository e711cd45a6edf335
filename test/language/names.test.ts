import { expect, onTestFinished, test } from 'vitest';
import { pascalCase, snakeCase } from '../../src/schema/names/casing';
import { createDatabase } from '../support/database';
import { compile, generateFiles } from '../support/templates';

test.each([
  ['addressLine1', 'address_line1', 'AddressLine1'],
  ['userID', 'user_id', 'UserId'],
  ['userIDs', 'user_ids', 'UserIds'],
  ['HTMLBody', 'html_body', 'HtmlBody'],
  ['company_id', 'company_id', 'CompanyId'],
  ['Company_Id', 'company_id', 'CompanyId'],
  ['CUSTOMER', 'customer', 'Customer'],
  ['sha256Hash', 'sha256_hash', 'Sha256Hash'],
  ['ÉtatCivil', 'état_civil', 'ÉtatCivil'],
  ['TITLE', 'title', 'Title'],
  ['2fa', '2fa', '_2fa'],
])('%s is %s in SQL and %s in C#', (written, sql, csharp) => {
  expect([snakeCase(written), pascalCase(written)]).toEqual([sql, csharp]);
});

test("every one of the server's keywords works as the schema of a table and of a type, a table and a column", async () => {
  const database = await createDatabase();
  onTestFinished(database.close);
  const words = (await database.rows('SELECT word FROM pg_get_keywords()')).map(({ word }) => word);
  const tables = words.map(
    (word, index) => `enum ${word}.kind native class [E${index}] { A }
      ${word}.${word} class [T${index}] { ${word} int pk min [0] ix fk ${word}.${word}(${word}), kind ${word}.kind }`,
  );
  const { sql, errors } = compile(tables.join('\n'));
  expect(errors).toEqual([]);
  await database.run(sql);
  expect(await database.rows(`SELECT count(*)::int FROM pg_constraint WHERE contype = 'f'`)).toEqual([
    { count: words.length },
  ]);
});

test('a reference finds its table and column in any case', () => {
  const { schema, diagnostics } = compile(
    'myShop.orderItem { itemId int pk }\nb { x int fk MYSHOP.ORDERITEM(ITEMID), y int fk my_shop.order_item(item_id) }',
  );
  expect(diagnostics).toEqual([]);
  const link = { target: { schema: 'my_shop', name: 'order_item' }, targetColumns: ['item_id'] };
  expect(schema.tables[1].foreignKeys).toMatchObject([link, link]);
});

test('a foreign key to a table made elsewhere is a warning', () => {
  const { sql, diagnostics } = compile('task { userId guid fk user(id) }');
  expect(diagnostics).toMatchObject([{ severity: 'warning', message: 'No template defines `public.user`.' }]);
  expect(sql).toContain('user_id UUID NOT NULL REFERENCES public.user(id)');
});

test("a table's object names do not depend on other tables or on its own order", () => {
  const namesOf = (text) => {
    const { uniques, checks, indexes } = compile(text).schema.tables.find(({ name }) => name === 'order_item');
    return [...uniques, ...checks, ...indexes].map(({ name }) => name).sort();
  };
  const lines = ['a int uq', 'ck [a > 1]', 'ck [a > 2]', 'ix (a) where [a > 5]', 'ix (a desc)', 'ix (a)'];
  const alone = namesOf(`order_item { ${lines.join(', ')} }`);
  expect(alone).toEqual(expect.arrayContaining(['order_item_a_key', 'order_item_a_idx']));
  expect(namesOf(`order { item int uq, ck [item > 1] }\norder_item { ${lines.toReversed().join(', ')} }`)).toEqual(
    alone,
  );
});

test('1,600 columns are accepted and 1,601 refused', () => {
  const table = (count) => `wide { ${Array.from({ length: count }, (_, index) => `c${index} bool`).join(', ')} }`;
  expect(compile(table(1600)).errors).toEqual([]);
  expect(compile(table(1601)).errors).toMatchObject([
    { message: 'This table has 1601 columns, and PostgreSQL allows 1600.' },
  ]);
});

test('a long chain of foreign keys is created from its far end', () => {
  const chain = Array.from({ length: 8000 }, (_, index) => `t${index} { id int pk fk t${index + 1}(id) }`);
  const { sql } = compile(`${chain.join('\n')}\nt8000 { id int pk }`);
  expect(sql).toMatch(/^CREATE TABLE public\.t8000 /);
  expect(sql).not.toContain('ALTER TABLE');
});

test('the order of files changes nothing', async () => {
  const files = [
    ['b.elephant', 'b { id int pk fk a(id) }'],
    ['a.elephant', 'a { id int pk fk b(id) }'],
  ];
  expect([...(await generateFiles(Object.fromEntries(files)))]).toEqual([
    ...(await generateFiles(Object.fromEntries(files.toReversed()))),
  ]);
});

test('file names work on Windows and macOS too', async () => {
  const files = await generateFiles('aux.con {}\nupper table [Up] {}\nlower table [up] {}\nslash table [../a:b] {}');
  expect([...files.keys()]).toEqual(
    expect.arrayContaining([
      'generated/sql/tables/_aux.con.sql',
      'generated/csharp/Models/_Con.cs',
      'generated/sql/tables/public.%55p.sql',
      'generated/sql/tables/public.up.sql',
      'generated/sql/tables/public.%2E%2E%2Fa%3Ab.sql',
    ]),
  );
});

test('SQL in brackets mentions a column only where the word is not part of a type or a function', () => {
  const columns = 'time DateTime col [Time], zone string, precision int, year int, length int, end int, a DateTime';
  const sql = `a::timestamp without time zone AT TIME ZONE zone > "Time" AND extract(year from a)::double precision > length(CASE WHEN true THEN '' END)`;
  const { schema, errors } = compile(`t { ${columns}, ck [${sql}] }`);
  expect(errors).toEqual([]);
  expect(schema.tables[0].checks[0].expression.columns).toEqual(['Time', 'zone', 'a']);
});

test('a foreign key can point at a junction table', () => {
  const grant = 'grant { userId int, role Role, fk (userId, role) user_roles(user_id, role_id) }';
  const { diagnostics, sql } = compile(`enum Role table { A }\nuser { id int pk, roles Role flags }\n${grant}`);
  expect(diagnostics).toEqual([]);
  expect(sql).toContain('REFERENCES public.user_roles(user_id, role_id)');
});
