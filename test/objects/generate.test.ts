import { expect, test } from 'vitest';
import { databaseWith } from '../catalog/support';
import { workspace } from '../support/workspace';

const config = JSON.stringify({ objects: 'objects', migrations: 'migrations' });

test('a project of objects alone is generated, checked and applied', async () => {
  const project = workspace({
    'lazy-elephant.json': config,
    'objects/twice.sql': 'CREATE FUNCTION maths.twice(n int) RETURNS int RETURN 2 * n;',
  });
  expect(await project.cli(['generate'])).toMatchObject({ code: 0 });
  expect(await project.cli(['check'])).toMatchObject({ code: 0 });
  const database = await databaseWith();
  expect(await project.cli(['apply', '--connection', database.url])).toMatchObject({ code: 0 });
  expect(await database.rows('SELECT maths.twice(2)')).toEqual([{ twice: 4 }]);
});
