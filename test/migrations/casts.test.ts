import { expect, test } from 'vitest';
import { allowed, useProjects } from './bench';

const start = useProjects();

/** Each type with a value that is awkward for the others. */
const samples = [
  ['bool', 'true'],
  ['short', '32767'],
  ['int', '16777217'],
  ['long', '9007199254740993'],
  ['float', '0.12345678'],
  ['double', '0.1234567890123456'],
  ['decimal', '1.000000000000000000001'],
  ['decimal type [NUMERIC(5,2)]', '1.25'],
  ['decimal type [money]', '1.25'],
  ['char', ' '],
  ['string', '012'],
  ['string type [VARCHAR(40)]', 'a '],
  ['string type [CHAR(3)]', '1'],
  ['string type [inet]', '10.0.0.1/8'],
  ['string type [cidr]', '10.0.0.0/8'],
  ['string type [BIT(2)]', '10'],
  ['string type [xml]', '<a/>'],
  ['json', '{"a": 1}'],
  ['json type [json]', '{"a":1,"a":2}'],
  ['byte[]', '\\x41'],
  ['Guid', '00000000-0000-0000-0000-000000000001'],
  ['DateOnly', '2026-01-02'],
  ['DateTime', '2026-01-02 03:04:05.678'],
  ['DateTime type [TIMESTAMP(0)]', '2026-01-02 03:04:05'],
  ['DateTimeOffset', '2026-01-02 03:04:05.678+00'],
  ['TimeOnly', '03:04:05.678'],
  ['TimeSpan', '2 days'],
  ['int[]', '{1,NULL,3}'],
  ['bool[]', '{t,f}'],
  ['string[]', '{01,2}'],
  ['E', 'a'],
  ['E[]', '{a}'],
];

const tables = (types) =>
  `enum E native { A }, ${types.map((type, index) => `t${index} { v ${type} null }`).join(', ')}`;

test.for(samples)('%s changes to every other type, and only a marked step fails or loses', async ([from, value]) => {
  const { history, run, values } = await start(tables([from]), `INSERT INTO t0 VALUES ('${value}'), (NULL)`);
  const read = async () => (await values('SELECT v::text FROM t0 ORDER BY v IS NULL')).flat();
  const original = await read();
  for (const [to] of samples.filter(([type]) => type !== from)) {
    const branch = history.branch();
    const { sql } = branch.generate(tables([to]), allowed);
    await run('BEGIN');
    try {
      const failure = await run(sql).then(
        () => undefined,
        (thrown) => thrown,
      );
      // Class 22 is about a value. Any other failure would also stop an empty table from changing.
      if (failure)
        expect([to, failure.code.slice(0, 2), sql], failure.message).toEqual([
          to,
          '22',
          expect.stringContaining('-- MAY FAIL'),
        ]);
      if (failure || sql.includes('-- DESTRUCTIVE')) continue;
      const converted = await read();
      expect(converted, to).toEqual([expect.any(String), null]);
      // What is called lossless must come back, unless there is no way back without `using`.
      const back = branch.generate(tables([from]), allowed).sql;
      if (/json/.test(from) && /json/.test(to) && !/\[\]/.test(to)) expect(converted, to).toEqual(original);
      if (
        back.includes('assumes that the text of') ||
        /json/.test(from + to) ||
        (/\[\]/.test(from) && !/\[\]/.test(to))
      )
        continue;
      await run(back);
      expect(await read(), to).toEqual(original);
    } finally {
      await run('ROLLBACK');
    }
  }
});
