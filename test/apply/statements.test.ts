import { expect, test } from 'vitest';
import { splitStatements } from '../../src/migrations/statements';

test.for([
  "SELECT ';', 'it''s;', \"a;\"\"b\"",
  String.raw`SELECT E'\';', 'ends in \', e'\\'`,
  'SELECT 1 -- a; comment\n, 2 /* one; /* two; */ still; */ + 1',
  'DO $$ BEGIN PERFORM 1; END $$',
  'SELECT $a$ ; $$ ; $a$, price$a$, $1',
  'CREATE RULE r AS ON INSERT TO t DO (NOTIFY a; NOTIFY b)',
  'CREATE FUNCTION f() RETURNS int BEGIN ATOMIC SELECT CASE WHEN true THEN 1 END; SELECT 2; END',
  "SELECT date'2020-01-01', 'a\\'",
])('a semicolon ends nothing inside %s', (sql) => {
  expect(splitStatements(`-- First.\n${sql};;\nSELECT 2`)).toMatchObject([{ sql, start: 10 }, { sql: 'SELECT 2' }]);
});

test.for(["SELECT 'open; SELECT 2", '/* open; SELECT 2', 'SELECT $$; SELECT 2'])(
  'what is left open is not dropped: %s',
  (sql) => {
    expect(splitStatements(sql)).toMatchObject([{ sql }]);
  },
);
