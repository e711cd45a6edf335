// The databases of the sequences with objects, with `verify` at hand.
import { runsOutsideTransaction } from '../../../../src/migrations/no-transaction';
import { splitStatements } from '../../../../src/migrations/statements';
import { DatabaseVerifier } from '../../../../src/verify/verify-database';
import { createObjectBench } from '../../objects/project';

export async function createVerifiedBench() {
  const bench = await createObjectBench();
  const { client } = bench.database;
  const verifier = new DatabaseVerifier();
  const asOwner = async (work) => {
    await client.query('SET ROLE objects_owner');
    try {
      return await work();
    } finally {
      await client.query('ROLLBACK; RESET ROLE');
    }
  };
  return {
    ...bench,
    runFile: (text) =>
      asOwner(async () => {
        const parts = runsOutsideTransaction(text) ? splitStatements(text).map(({ sql }) => sql) : [text];
        for (const sql of parts) await client.query(sql);
      }),
    verify({ files }) {
      const paths = [...files.keys()].filter((path) => path.endsWith('.sql')).sort();
      const migrations = paths.map((name) => ({ name, text: files.get(name) }));
      return asOwner(() =>
        verifier.verify(migrations, async (text) => (await client.query({ text, rowMode: 'array' })).rows),
      );
    },
    close: () => Promise.all([bench.close(), verifier.close()]),
  };
}
