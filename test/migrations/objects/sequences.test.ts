// A sequence never gives a number twice, whoever states it and wherever it moves.
import { expect, test } from 'vitest';
import { useObjectProjects } from './project';

const start = useObjectProjects();
const rights = "GRANT USAGE ON SEQUENCE t_id_seq TO app; CREATE VIEW next AS SELECT currval('t_id_seq');";

test.each(['ag', 'identity'])('a sequence passes from `%s` to an object file, and back', async (word) => {
  const numbered = `t { id int pk ${word} }`;
  const project = await start(numbered, rights, "SELECT setval('t_id_seq', 40)");
  const next = () => project.values('INSERT INTO t DEFAULT VALUES RETURNING id');
  const stated = 'CREATE SEQUENCE t_id_seq OWNED BY t.id INCREMENT 2;';
  await project.migrate("t { id int pk df sql [nextval('t_id_seq')] }", stated + rights);
  expect(await next()).toEqual([[42]]);
  await project.run('DELETE FROM t');
  await project.migrate(numbered, rights);
  expect(await next()).toEqual([[43]]);
});

test('a sequence follows the column that owns it to another schema and name', async () => {
  const template = (head, sequence) => `${head} { n long df sql [nextval('${sequence}')] }`;
  const objects = (table, sequence) =>
    `CREATE SEQUENCE ${sequence} OWNED BY ${table}.n; GRANT USAGE ON SEQUENCE ${sequence} TO app;`;
  const project = await start(template('a.t', 'a.s'), objects('a.t', 'a.s'), "SELECT setval('a.s', 40)");
  await project.migrate(template('b.t was [a.t]', 'b.s'), objects('b.t', 'b.s'));
  await project.migrate(template('b.t', 'b.counter'), objects('b.t', 'b.counter'));
  expect(await project.values('INSERT INTO b.t DEFAULT VALUES RETURNING n::int')).toEqual([[41]]);
});
