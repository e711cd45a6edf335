import { expect, test } from 'vitest';
import { databaseWith, roundTrip } from './round-trip';

test('a constraint that existing rows may break is an object or is listed, and is not taken for true', async ({
  skip,
}) => {
  const [{ version }] = await (await databaseWith('')).rows(
    "SELECT current_setting('server_version_num')::int AS version",
  );
  skip(version < 180000, 'PostgreSQL 18 brought these constraints.');
  const { project, listed } = await roundTrip(`
    CREATE TABLE t (id int PRIMARY KEY, a int, b int CONSTRAINT c CHECK (b > 0) NOT ENFORCED,
      up int CONSTRAINT f REFERENCES t NOT ENFORCED);
    INSERT INTO t VALUES (1, NULL, 0, 9);
    ALTER TABLE t ADD NOT NULL a NOT VALID`);
  expect(project.read('schema/t.elephant')).toBe('t {\n  id int pk\n  a int?\n  b int?\n  up int?\n}\n');
  expect(project.read('objects/tables/t.sql').match(/NOT ENFORCED;/g)).toHaveLength(2);
  expect(listed).toEqual(['column public.t.a: without NOT NULL NOT VALID']);
});
