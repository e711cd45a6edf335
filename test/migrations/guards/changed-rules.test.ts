import { expect, test } from 'vitest';
import { useOwnedProjects } from './owner';

const start = useOwnedProjects();

const check = (sql) => `ALTER TABLE t DROP CONSTRAINT k, ADD CONSTRAINT k CHECK (${sql})`;
const index = (sql) => `DROP INDEX k; CREATE ${sql}`;
const partial = 'ix (id) where [n > 0] name [k]';

test.for([
  ['ck [n > 0] name [k]', check('n > 5'), 'ck [n > 5] name [k]'],
  ['ck [n > 0] name [k]', check('n > 0 AND id > 0'), 'ck [n > 0 AND id > 0] name [k]'],
  [partial, index('UNIQUE INDEX k ON t (id) WHERE n > 0'), `${partial} unique`],
  [`${partial} unique`, index('UNIQUE INDEX k ON t (id)'), 'ix (id) unique name [k]'],
  ['ix ([n + 1]) unique name [k]', index('UNIQUE INDEX k ON t (abs(n))'), 'ix ([abs(n)]) unique name [k]'],
  ['uq (id, n) name [k]', 'ALTER TABLE t DROP CONSTRAINT k, ADD CONSTRAINT k UNIQUE (n)', 'uq (n) name [k]'],
])('%s does not come back in place of %s', async ([recorded, byHand, actual]) => {
  const { refuse, migrate } = await start(`t { id int, n int, ${recorded} }`, byHand);
  await refuse(`t { id int, n long using [n * 2], ${recorded} }`, /^k is really .*, and would come back/);
  await migrate(`t { id int, n long using [n * 2], ${actual} }`);
});

test('a rule that PostgreSQL prints otherwise than its template is the same rule', async () => {
  const printed = "(s)::text = ANY ((ARRAY['a'::character varying, 'b'::character varying])::text[])";
  const template = (size) => `date { s string type [VARCHAR(${size})], order int?, ck [${printed}] name [k],
    ix ([lower(s)], order desc) unique where [s <> '%s' AND ("order" > 0 AND true)] name [i],
    ix ([lower(s) COLLATE "C"]) name [c] }`;
  const { migrate, run } = await start(
    template(5),
    `ALTER TABLE date DROP CONSTRAINT k, ADD CONSTRAINT k CHECK (s IN ('a', 'b'));
     ALTER TABLE date ENABLE ROW LEVEL SECURITY, FORCE ROW LEVEL SECURITY; CREATE POLICY p ON date USING (true)`,
  );
  await migrate(template(9));
  await expect(run("INSERT INTO date VALUES ('c')")).rejects.toThrow('"k"');
});

test('a rule on a renamed column of a table with forced row security is judged too', async () => {
  const { refuse } = await start(
    't { n int, ck [n > 0] name [k] }',
    `${check('n > 5')}; ALTER TABLE t ENABLE ROW LEVEL SECURITY, FORCE ROW LEVEL SECURITY`,
  );
  await refuse('date was [t] { m long was [n], ck [m > 0] name [k] }', 'k is really CHECK ((m > 5))');
});
