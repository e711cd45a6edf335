import { expect, onTestFinished, test } from 'vitest';
import { formatDiagnostic } from '../../src/project/report';
import { createDatabase } from '../support/database';
import { compile } from '../support/templates';
import { cases } from './case-folders';
import { expectNamesToMatch } from './object-names';

/** A probe is one line of SQL. It succeeds, or ends in `-- gives <value>`, `-- fails on <constraint>` or `-- fails with <code>`. */
async function runProbe({ client }, line) {
  const [, text, outcome, expected] = /^(.*?)(?: -- (gives|fails on|fails with) (.*))?$/.exec(line);
  const query = client.query({ text, rowMode: 'array' });
  if (outcome === 'fails on') await expect(query, line).rejects.toMatchObject({ constraint: expected });
  else if (outcome === 'fails with') await expect(query, line).rejects.toMatchObject({ code: expected });
  else if (outcome === 'gives') expect(String((await query).rows[0][0]), line).toBe(expected);
  else await query;
}

test.each(cases.filter(({ probes }) => probes))(
  '$name runs on PostgreSQL',
  async ({ templates, config, probes, path }) => {
    const { schema, sql, diagnostics } = compile(templates, config);
    expect(diagnostics.map((diagnostic) => formatDiagnostic(diagnostic))).toEqual([]);
    await expect(sql).toMatchFileSnapshot(path('expected.sql'));
    const database = await createDatabase();
    onTestFinished(database.close);
    await database.run(sql);
    if (config.ifNotExists) await database.run(sql);
    await expectNamesToMatch(database, schema);
    for (const line of probes.trimEnd().split('\n')) await runProbe(database, line);
  },
);

test.each(cases.filter(({ probes }) => !probes))('$name are all reported', async ({ templates, config, path }) => {
  const { diagnostics, errors } = compile(templates, config);
  expect(errors).not.toEqual([]);
  await expect(diagnostics.map((diagnostic) => `${formatDiagnostic(diagnostic)}\n`).join('\n')).toMatchFileSnapshot(
    path('errors.txt'),
  );
});
