import { expect, test } from 'vitest';
import { History } from '../history';

const template = (columns) => `team { code int pk }, task { id int pk, title string, ${columns} }`;

test.for([
  ['a new column', 'x int?', 'x int?, y int?', 1],
  ['a new type', 'x int?', 'x long?', 18],
  ['a new type under a check', 'x int? min [0]', 'x long? min [0]', 48],
  ['a dropped column', 'x int?, y int?', 'y int?', 15],
  ['a new foreign key', 'x int?', 'x int? fk team(code)', 16],
  ['another ondelete', 'x int? fk team(code)', 'x int? fk team(code) ondelete [cascade]', 18],
  ['a fill', 'x int?', 'x int?, y int? fill sql [x]', 28],
  ['another default', 'x int df [1]', 'x int df [2]', 16],
])('the file for %s is short enough to review', ([, before, after, most]) => {
  const history = new History();
  history.generate(template(before));
  const { sql } = history.generate(template(after), { allowDestructive: true });
  expect(sql.trim().split('\n').length).toBeLessThanOrEqual(most);
  // A hazard's mark is one line, however long.
  expect(sql.match(/^(?!-- [A-Z ]+:).{121,}/gm)).toBeNull();
});
