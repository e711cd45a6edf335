// The shape of lazy-elephant.json. `npm run bundle` writes lazy-elephant.schema.json from it.
import * as v from 'valibot';
import { uuidFunctions } from '../../schema/resolution';

function described<Schema extends v.GenericSchema>(
  schema: Schema,
  text: string,
): v.OptionalSchema<v.GenericSchema<v.InferInput<Schema>, v.InferOutput<Schema>>, undefined> {
  return v.optional(v.pipe(schema, v.description(text)));
}

function text(expected: string): v.GenericSchema<string> {
  return v.pipe(v.string(expected), v.nonEmpty(expected));
}

function patterns(example: string): v.GenericSchema<string | string[]> {
  return v.union([text('a pattern'), v.array(text('a pattern'))], `a list of folders or patterns, such as ${example}`);
}

const folder = text('a folder, relative to this file');
const onOff = v.boolean('true or false');
const dottedName = text('a C# namespace such as "Shop.Data"');
const indentation = 'a number of spaces from 1 to 8, or "tab"';

export const outputSchema = v.strictObject(
  {
    sql: described(folder, 'Folder for schema.sql and tables/. Default: generated/sql.'),
    models: described(folder, 'Folder for classes and enums. Default: generated/csharp/Models.'),
    repositories: described(folder, 'Folder for repositories. Default: generated/csharp/Repositories.'),
  },
  'an object such as { "sql": "db", "models": "src/Models", "repositories": "src/Data" }',
);

export const configSchema = v.strictObject(
  {
    $schema: described(v.string('a URL'), 'Lets an editor check this file.'),
    sources: described(
      patterns('["schema/**/*.elephant"]'),
      'Folders or glob patterns of templates; a leading ! excludes, and [] means none. Default: every *.elephant below this file.',
    ),
    queries: described(
      patterns('["queries"]'),
      'Folders or glob patterns of .sql files with named queries, which become the class Queries. Default: none.',
    ),
    objects: described(
      patterns('["objects"]'),
      'Folders or glob patterns of .sql files that state views, functions, triggers, policies and the like. Default: none.',
    ),
    stubs: described(
      patterns('["stubs.sql"]'),
      'Files, folders or glob patterns of SQL that tells the query checker about objects made elsewhere. It is never migrated.',
    ),
    unmanaged: described(
      v.array(text('a table such as "public.other"'), 'a list of tables, such as ["public.other", "auth.*"]'),
      'SQL names of tables that another tool owns; * stands for any text. They are never created, changed or dropped.',
    ),
    output: described(outputSchema, 'Where generated files go.'),
    namespace: described(dottedName, 'Namespace of the classes and enums. Default: LazyElephant.'),
    repositoryNamespace: described(dottedName, 'Namespace of the repositories. Default: the same as namespace.'),
    repositorySuffix: described(
      text('the end of a class name, such as "Store"'),
      'Ends the name of each repository. Default: Repository.',
    ),
    defaultSchema: described(text('a schema name'), 'Schema of the tables that name none. Default: public.'),
    indent: described(
      v.union(
        [
          v.pipe(v.number(), v.integer(indentation), v.minValue(1, indentation), v.maxValue(8, indentation)),
          v.pipe(v.string(), v.regex(/^(tab|\t| {1,8})$/, indentation)),
        ],
        indentation,
      ),
      'A number of spaces, or "tab". Default: 4.',
    ),
    ifNotExists: described(onOff, 'Makes schema.sql safe to run twice. Default: false.'),
    uuidFunction: described(
      v.picklist(uuidFunctions, `one of ${uuidFunctions.map((name) => `"${name}"`).join(', ')}`),
      'Makes the Guids of `ag` and `df [random]`. Default: uuid_generate_v4.',
    ),
    builders: described(onOff, 'Generates Insert(), Update() and Delete() for each class. Default: true.'),
    interfaces: described(onOff, 'Generates an interface for each repository. Default: false.'),
    migrations: described(folder, 'Folder for migrations. Without it, none are written.'),
    online: described(onOff, 'Plans migrations without long locks, wherever PostgreSQL can. Default: false.'),
    diagram: described(text('a file such as "docs/schema.md"'), 'A .md or .mmd file to keep a Mermaid diagram in.'),
  },
  'an object such as { "namespace": "Shop" }',
);

export type ConfigInput = v.InferOutput<typeof configSchema>;
