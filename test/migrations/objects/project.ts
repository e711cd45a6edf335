// A project with templates and objects, and the database that follows it. Its owner is no superuser.
import { afterAll, beforeAll, expect, onTestFinished } from 'vitest';
import { readEngineObjects } from '../../../src/catalog/engine-objects';
import { startOwnerEngine } from '../../../src/engine/start-engine';
import { loadObjects } from '../../../src/objects/load-objects';
import { runWithStandIns } from '../../../src/objects/stand-ins';
import { schemaSql } from '../../../src/postgres/schema-file';
import { defaultConfig } from '../../../src/project/config/config';
import { errorsAmong } from '../../../src/syntax/diagnostic';
import { createDatabase } from '../../support/database';
import { compiled, History } from '../history';
import { wholeCatalogOf } from './object-catalog';

const dropSchemas = `DO $$ BEGIN EXECUTE (SELECT 'DROP SCHEMA ' || string_agg(quote_ident(nspname), ', ') || ' CASCADE'
  FROM pg_namespace WHERE nspname !~ '^(pg_|information_schema)'); END $$`;

/** Empties an engine, which is quicker than starting another. */
export async function emptied(engine) {
  await engine.run(`${dropSchemas}; CREATE SCHEMA public; GRANT USAGE ON SCHEMA public TO PUBLIC;
    COMMENT ON SCHEMA public IS 'standard public schema'`);
  return engine;
}

export async function withObjects(engine, template, text) {
  const { schema, errors } = compiled(template);
  expect(errors.map(({ message }) => message)).toEqual([]);
  const loaded = await loadObjects(await emptied(engine), {
    schema,
    objects: [{ path: 'objects/all.sql', text }],
    stubs: [],
  });
  expect(errorsAmong(loaded.diagnostics).map(({ message }) => message)).toEqual([]);
  return loaded.schema;
}

/** Roles are shared by all the databases of a run. */
export async function createRoles(database, names) {
  for (const name of names) await database.run(`CREATE ROLE ${name}`).catch(() => undefined);
}

export async function createObjectBench() {
  const [database, scratch, engine] = await Promise.all([createDatabase(), createDatabase(), startOwnerEngine()]);
  await createRoles(database, ['objects_owner', 'app', 'analyst']);
  const emptySchema = 'CREATE SCHEMA public AUTHORIZATION objects_owner; GRANT ALL ON SCHEMA public TO PUBLIC';
  await database.run(`GRANT app TO objects_owner; ALTER DATABASE ${database.name} OWNER TO objects_owner;
    SET TIME ZONE 'UTC'; SET jit = off; DROP SCHEMA public; ${emptySchema}`);
  await scratch.run("SET TIME ZONE 'UTC'; SET jit = off");
  return {
    database,
    engine,
    asOwner: (sql) => database.run(`SET LOCAL ROLE objects_owner; ${sql}`),
    reset: () => database.run(`${dropSchemas}; DROP OWNED BY objects_owner; ${emptySchema}`),
    async catalogAfter(sql) {
      try {
        await scratch.run(`BEGIN; ${sql}`);
        return await wholeCatalogOf(scratch);
      } finally {
        await scratch.run('ROLLBACK');
      }
    },
    close: () => Promise.all([database.drop(), scratch.drop(), engine.close()]),
  };
}

export function schemaSqlOf(schema, settings = {}) {
  return schemaSql(schema, { ...defaultConfig(''), ...settings });
}

async function startProject(bench, template, objects, seed = '', settings = {}) {
  const { database, engine } = bench;
  const history = new History(new Map(), { objects: ['objects'], ...settings });
  onTestFinished(() => bench.reset());
  const load = (nextTemplate, nextObjects) => withObjects(engine, nextTemplate, nextObjects);
  /** The migrations must lead to what schema.sql makes, but for the keys in `apart`, and leave nothing to plan. */
  const migrate = async (nextTemplate, nextObjects, { apart = [], ...request } = {}) => {
    const schema = await load(nextTemplate, nextObjects);
    const plan = history.generate(schema, request);
    for (const { after } of plan.scripts) await bench.asOwner(after);
    const without = (catalog) => Object.fromEntries(Object.entries(catalog).filter(([key]) => !apart.includes(key)));
    expect(without(await wholeCatalogOf(database)), plan.sql).toEqual(
      without(await bench.catalogAfter(schemaSqlOf(schema))),
    );
    expect(history.plan(schema).changes).toEqual([]);
    expect(plan.sql).not.toMatch(/\bDROP\b.*\bCASCADE\b/);
    return { ...plan, marks: plan.sql.match(/^-- [A-Z ]+: .*/gm) ?? [] };
  };
  await migrate(template, objects);
  await bench.asOwner(seed);
  return {
    history,
    load,
    migrate,
    run: bench.asOwner,
    plan: async (nextTemplate, nextObjects, request) => history.plan(await load(nextTemplate, nextObjects), request),
    values: async (text) => (await database.client.query({ text, rowMode: 'array' })).rows,
    /** Adds a hand-written migration, and gives all that the history then holds. */
    async byHand(sql) {
      history.files.set(`migrations/20260501_1200${10 + history.scripts().length}_by_hand.sql`, sql);
      await bench.asOwner(sql);
      await emptied(engine);
      for (const script of history.scripts()) await runWithStandIns(engine, script);
      return readEngineObjects(engine);
    },
  };
}

export function useObjectProjects() {
  let bench = Promise.resolve(undefined);
  beforeAll(() => {
    bench = createObjectBench();
    return bench;
  });
  afterAll(async () => (await bench).close());
  return async (template, objects, seed, settings) => startProject(await bench, template, objects, seed, settings);
}
