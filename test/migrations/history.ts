import { expect, onTestFinished } from 'vitest';
import { schemaSql } from '../../src/postgres/schema-file';
import { defaultConfig } from '../../src/project/config/config';
import { planMigrations } from '../../src/project/migrations/migration-plan';
import { surveyMigrations } from '../../src/project/migrations/migration-survey';
import { buildSchema } from '../../src/schema/build';
import { errorsAmong } from '../../src/syntax/diagnostic';
import { catalogOf } from '../support/catalog';
import { createDatabase } from '../support/database';

const baseConfig = { ...defaultConfig(''), migrations: 'migrations' };

const recent = new Map();

/** A test plans one template several times in a row. Most need no schema.sql, so that is made on demand. */
export function compiled(template, unmanaged = undefined) {
  const key = unmanaged ? JSON.stringify([template, unmanaged]) : template;
  if (recent.has(key)) return recent.get(key);
  if (recent.size > 8) recent.delete(recent.keys().next().value);
  const { schema, diagnostics } = buildSchema([{ path: 'schema.elephant', text: template }], {
    ...baseConfig,
    unmanaged,
  });
  const result = {
    schema,
    errors: errorsAmong(diagnostics),
    get sql() {
      return schemaSql(schema, baseConfig);
    },
  };
  recent.set(key, result);
  return result;
}

/** A migrations folder in memory. */
export class History {
  constructor(
    readonly files = new Map(),
    readonly settings = {},
  ) {}

  /** `template` may also be a Schema. `existing` is what hand-written migrations have made. */
  plan(template, { existing = [], ...request } = {}) {
    const { schema, errors } =
      typeof template === 'string' ? compiled(template, this.settings.unmanaged) : { schema: template, errors: [] };
    expect(errors.map(({ message }) => message)).toEqual([]);
    const now = new Date('2026-05-01T12:00:00Z');
    const config = { ...baseConfig, ...this.settings };
    const survey = surveyMigrations({ schema, config, files: this.files, request: { directory: '', now, ...request } });
    const plan = 'changes' in survey ? survey : planMigrations(survey, existing);
    const scripts = plan.changes.filter(({ role }) => role === 'migration');
    const said = (severity) =>
      plan.diagnostics.filter((each) => each.severity === severity).map(({ message, hint }) => `${message} ${hint}`);
    const sql = scripts.map(({ after }) => after.replace(/\n-- lazy-elephant: checksum.*\n$/, '')).join('');
    return { ...plan, scripts, sql, errors: said('error'), warnings: said('warning') };
  }

  write(changes) {
    for (const { path, kind, after } of changes) {
      if (kind === 'orphaned') this.files.delete(path);
      else this.files.set(path, after);
    }
  }

  generate(template, request = {}) {
    const plan = this.plan(template, request);
    expect(plan.errors).toEqual([]);
    this.write(plan.changes);
    return plan;
  }

  branch() {
    return new History(new Map(this.files), this.settings);
  }

  mergedWith(other) {
    return new History(new Map([...this.files, ...other.files]), this.settings);
  }

  /** The texts of the .sql files, in name order. */
  scripts() {
    const paths = [...this.files.keys()].filter((path) => path.endsWith('.sql'));
    return paths.sort().map((path) => this.files.get(path));
  }
}

/** Two databases that serve test after test, since making one takes longer than most tests. */
export async function createBench() {
  const [database, scratch] = await Promise.all([createDatabase(), createDatabase()]);
  await database.run("SET TIME ZONE 'UTC'");
  return {
    database,
    async reset() {
      const schemas = await database.rows(
        "SELECT quote_ident(nspname) AS name FROM pg_namespace WHERE nspname !~ '^(pg_|information_schema)'",
      );
      await database.run(`DROP SCHEMA ${schemas.map(({ name }) => name)} CASCADE; CREATE SCHEMA public`);
    },
    /** The catalog that the template's schema.sql makes in an empty database. */
    async freshCatalog(template) {
      try {
        await scratch.run(`BEGIN; ${compiled(template).sql}`);
        return await catalogOf(scratch);
      } finally {
        await scratch.run('ROLLBACK');
      }
    },
    close: () => Promise.all([database.close(), scratch.close()]),
  };
}

/** No migration drops an extension, so a database may have more of them than a new one. */
function withoutSpareExtensions(catalog, fresh) {
  return Object.fromEntries(Object.entries(catalog).filter(([key]) => key in fresh || !key.startsWith('extension ')));
}

/** A history and the database that follows it, starting from `template` with the rows that `seed` inserts. */
export async function startProject(bench, template, seed = '') {
  const { database } = bench;
  const history = new History();
  onTestFinished(() => bench.reset());
  /** Plans and runs the migrations, which must lead to just what schema.sql makes, and leave nothing to plan. */
  const migrate = async (next, request = {}) => {
    const plan = history.generate(next, request);
    // The statements of one query share one transaction.
    for (const { after } of plan.scripts) await database.run(after);
    const fresh = await bench.freshCatalog(next);
    expect(withoutSpareExtensions(await catalogOf(database), fresh)).toEqual(fresh);
    expect(history.plan(next).changes).toEqual([]);
    expect(plan.sql).not.toMatch(/^DROP .*CASCADE|DROP (COLUMN|CONSTRAINT) .*CASCADE/m);
    return plan;
  };
  await migrate(template);
  await database.run(seed);
  const values = async (text) => (await database.client.query({ text, rowMode: 'array' })).rows;
  return { history, migrate, values, run: database.run };
}
