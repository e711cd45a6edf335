import { expect, test } from 'vitest';
import { committed } from '../hook/committer';
import { createDatabase } from '../support/database';
import { generateIn } from '../support/generated-workspace';
import { renamed, shouting, touch, view, withObjects } from '../support/object-project';

test('`--replan` joins changes of objects, and leaves out those that were undone', async () => {
  const project = await committed(withObjects);
  const database = await createDatabase();
  const apply = async () =>
    expect(await project.cli(['apply', '--connection', database.url])).toMatchObject({ code: 0 });
  await apply();
  await database.run("INSERT INTO post VALUES (1, 'First')");
  await generateIn(project.write({ ...view('id, title, 1 AS one'), ...shouting }));
  const last = { ...renamed, ...view('id, headline'), ...touch('headline'), 'objects/shout.sql': null };
  await generateIn(project.write(last));

  const { code, output } = await project.cli(['generate', '--replan']);
  expect(code, output).toBe(0);
  const scripts = project.files('migrations').filter((path) => path.endsWith('.sql'));
  expect(scripts).toHaveLength(2);
  expect(project.read(scripts[1])).not.toMatch(/shout|AS one/);
  expect((await project.cli(['generate', '--replan'])).output).toContain('No migration is replaced');
  await apply();
  expect(await database.rows('TABLE titles')).toEqual([{ id: 1, headline: 'First' }]);
  expect(await database.rows('UPDATE post SET id = 2 RETURNING headline')).toEqual([{ headline: 'touched' }]);
  await database.close();
});
