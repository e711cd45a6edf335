import { expect, test } from 'vitest';
import { customer, withMigrations } from '../support/generated-workspace';
import { hosted } from './hosted';

const template = 'schema/customer.elephant';
const retyped = { [template]: customer.replace('name string', 'name string type [citext]') };
const view = (stamp) => ({
  [`migrations/${stamp}_000000_names.sql`]: 'CREATE VIEW names AS SELECT name FROM customer;\n',
});

test("fix mode pushes no migration that the base's hand-written view would stop", async () => {
  const repository = await hosted(withMigrations);
  const head = repository.push('topic', retyped);
  repository.push('main', view('20260102'));
  // The head alone does not have the view.
  for (const ref of [undefined, 'refs/heads/topic']) {
    const { code, log } = await repository.pullRequest({ ref }).run({ mode: 'fix' });
    expect([code, repository.github.tip('topic')]).toEqual([1, head]);
    expect(log).toMatch(/would fail.*view/);
  }
});

test("a migration that sorts before the base's is still tried after them", async () => {
  const repository = await hosted(withMigrations);
  await repository.pushGenerated('topic', retyped, { now: new Date('2026-01-02T00:00:00Z'), migrationName: 'retype' });
  repository.push('main', view('20260103'));
  const { code, errors } = await repository.pullRequest().run();
  const message = expect.stringMatching(/would fail on a database that has had the base branch's.*names/);
  expect([code, errors]).toMatchObject([1, [{ file: 'migrations/20260102_000000_retype.sql', message }]]);
});
