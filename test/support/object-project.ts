// A small project with a view and a trigger, for the tests of the front ends. Each export holds files by path.

export const template = 'schema/post.elephant';
export const renamed = { [template]: 'post {\n  id int pk\n  headline string was [title]\n}\n' };

export const view = (columns) => ({ 'objects/titles.sql': `CREATE VIEW titles AS\nSELECT ${columns}\nFROM post;\n` });

export const touch = (column) => ({
  'objects/touch.sql': `CREATE FUNCTION touch() RETURNS trigger LANGUAGE plpgsql AS $$
BEGIN
  NEW.${column} := 'touched';
  RETURN NEW;
END $$;
CREATE TRIGGER touch BEFORE UPDATE ON post FOR EACH ROW EXECUTE FUNCTION touch();
`,
});

export const shouting = {
  'objects/shout.sql': `CREATE PROCEDURE shout() LANGUAGE plpgsql AS $$
BEGIN
  EXECUTE 'UPDATE post SET title = upper(title)';
END $$;
`,
};

export const withObjects = {
  'lazy-elephant.json': { migrations: 'migrations', objects: 'objects' },
  [template]: 'post {\n  id int pk\n  title string\n}\n',
  ...view('id, title'),
  ...touch('title'),
};
