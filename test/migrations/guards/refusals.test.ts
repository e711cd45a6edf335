import { expect, test } from 'vitest';
import { useOwnedProjects } from './owner';

const start = useOwnedProjects();

test.for([
  ['ALTER TABLE t ADD CONSTRAINT k CHECK (r > 0)', 'constraint k', 'ALTER TABLE t DROP CONSTRAINT k'],
  ['ALTER TABLE t ADD CONSTRAINT k EXCLUDE (r WITH =)', 'constraint k', 'ALTER TABLE t DROP CONSTRAINT k'],
  ['CREATE UNIQUE INDEX k ON t (r)', 'index k', 'DROP INDEX k'],
  ['GRANT SELECT (r) ON t TO $reader', 'its grants', 'REVOKE SELECT (r) ON t FROM $reader'],
])('a column does not become generated at the cost of %s', async ([setup, lost, remedy]) => {
  const { refuse, run, migrate } = await start('t { a int, r int ag uq min [0] }', setup);
  const next = 't { a int, r int generated [a] uq min [0] }';
  await refuse(next, `Making public.t.r generated would lose ${lost}`);
  await run(remedy);
  await migrate(next);
});

test.for([
  ['ON DELETE CASCADE', 'ondelete [cascade]'],
  ['DEFERRABLE INITIALLY DEFERRED', 'deferred'],
])('a foreign key that was given %s by hand does not lose it to a change of type', async ([clause, attribute]) => {
  const template = (type, more = '') => `p { id ${type} pk }, t { x ${type} fk p(id) ${more} }`;
  const { refuse, migrate } = await start(
    template('int'),
    `ALTER TABLE t DROP CONSTRAINT t_x_fkey, ADD FOREIGN KEY (x) REFERENCES p ${clause}`,
  );
  await refuse(template('long'), `t_x_fkey is really FOREIGN KEY (x) REFERENCES p(id) ${clause}`);
  await migrate(template('long', attribute));
  await migrate(template('int', attribute));
});

test.for(['t (id)', 't WHERE (id > 0)'])('a new key must suit a publication of %s', async (published) => {
  const { refuse, admin, migrate, run } = await start('t { id int pk, n int }', 'INSERT INTO t VALUES (1, 1)');
  await admin(`CREATE PUBLICATION feed FOR TABLE ${published}`);
  await refuse('t { id int, n int pk }', 'publication feed would not suit the new key of t');
  await admin('ALTER PUBLICATION feed SET TABLE t (id, n)');
  await migrate('t { id int, n int pk }');
  await run('UPDATE t SET id = 2');
});

test('rounding makes no orphans behind row security', async () => {
  const { refuse } = await start(
    't { x decimal }, u { x decimal pk }',
    `CREATE TABLE p (x numeric PRIMARY KEY); INSERT INTO p VALUES (1.55); INSERT INTO u VALUES (1.55);
     INSERT INTO t VALUES (1.55); ALTER TABLE t ADD FOREIGN KEY (x) REFERENCES p;
     CREATE TABLE o (x numeric REFERENCES u); INSERT INTO o VALUES (1.55);
     ALTER TABLE t ENABLE ROW LEVEL SECURITY, FORCE ROW LEVEL SECURITY;
     ALTER TABLE o ENABLE ROW LEVEL SECURITY, FORCE ROW LEVEL SECURITY`,
  );
  await refuse('t { x decimal type [NUMERIC(4,1)] }, u { x decimal pk }', 't_x_fkey');
  await refuse('t { x decimal }, u { x decimal pk type [NUMERIC(4,1)] }', 'o_x_fkey');
});

test("a foreign key may point at another owner's table with row security, and is checked", async () => {
  const { admin, refuse, run, migrate } = await start(
    'p { id int pk }, t { x int }',
    'INSERT INTO p VALUES (1); INSERT INTO t VALUES (1), (2)',
  );
  await admin(`ALTER TABLE p OWNER TO $reader, ENABLE ROW LEVEL SECURITY; GRANT USAGE ON SCHEMA public TO $reader;
    GRANT SELECT, REFERENCES ON p TO $owner`);
  const next = 'p { id int pk }, t { x int fk p(id) }';
  await refuse(next, 'violates foreign key');
  await run('DELETE FROM t WHERE x = 2');
  await migrate(next);
});

test('a default that was changed by hand is not lost when its enum is made again', async () => {
  const template = (members, member) => `enum E native { ${members} } t { e E df [${member}] }`;
  const { refuse, migrate, rows } = await start(template('A, B', 'A'), "ALTER TABLE t ALTER e SET DEFAULT 'b'");
  await refuse(template('B, A', 'A'), "The default of public.t.e is really 'b'");
  await migrate(template('B, A', 'B'));
  await migrate(template('A, B', 'B'));
  expect(await rows('INSERT INTO t DEFAULT VALUES RETURNING e')).toEqual([['b']]);
});

test("the remedy for a domain keeps the domain's check", async () => {
  const { refuse, run, migrate } = await start(
    't { n int }',
    'CREATE DOMAIN positive AS int CHECK (VALUE > 0); ALTER TABLE t ALTER n TYPE positive',
  );
  await refuse('t { n long }', 'public.t.n is really positive');
  await run('ALTER TABLE t ALTER n TYPE int, ADD CHECK (n > 0)');
  await migrate('t { n long }');
  await expect(run('INSERT INTO t VALUES (0)')).rejects.toThrow('t_n_check');
});

test.for([
  ['CREATE UNIQUE INDEX k ON t (id) WHERE e = 2', 'index k', 'DROP INDEX k'],
  ['ALTER TABLE t ADD CONSTRAINT k CHECK (e = 1 OR id > 0)', 'constraint k', 'ALTER TABLE t DROP CONSTRAINT k'],
  ['ALTER TABLE t ALTER e SET DEFAULT 2', 'default value for column e', 'ALTER TABLE t ALTER e DROP DEFAULT'],
])('a renumbering does not change the meaning of %s', async ([setup, rule, remedy]) => {
  const template = (members) => `enum E { ${members} } t { id int, e E, f E df [A], ck [f > 0] }`;
  const { refuse, run, migrate } = await start(
    template('A = 1, B = 2'),
    `${setup}; CREATE INDEX ON t (e) WHERE id > 0`,
  );
  await refuse(template('A = 2, B = 1'), `would change the meaning of ${rule}`);
  await run(remedy);
  await migrate(template('A = 2, B = 1'));
});

test('a renumbering does not change the meaning of an index on a junction table', async () => {
  const template = (members) => `enum Role table { ${members} } t { id int pk, roles Role flags }`;
  const { refuse, rows, run, migrate } = await start(template('A = 1, B = 2'));
  const [[junction, column]] = await rows(`SELECT attrelid::regclass::text, attname::text FROM pg_constraint
    JOIN pg_attribute ON attrelid = conrelid AND attnum = conkey[1] WHERE confrelid = 'role'::regclass`);
  await run(`CREATE UNIQUE INDEX k ON ${junction} ((1)) WHERE ${column} = 2`);
  await refuse(template('A = 2, B = 1'), 'would change the meaning of index k');
  await run('DROP INDEX k');
  await migrate(template('A = 2, B = 1'));
});
