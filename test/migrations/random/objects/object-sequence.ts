// One sequence with objects: random edits of tables and objects, a migration, and a look at the database.
import { isDeepStrictEqual } from 'node:util';
import { expect } from 'vitest';
import { compiled, History } from '../../history';
import { wholeCatalogOf } from '../../objects/object-catalog';
import { schemaSqlOf, withObjects } from '../../objects/project';
import { templateOf } from '../model';
import { populate, rowChecks } from '../rows';
import { seeded } from '../seeded';
import { editModel, settle } from '../steps';
import { ObjectModel } from './object-model';

function expectEqual(actual, expected, subject) {
  const keys = Object.keys({ ...actual, ...expected }).filter((key) => !isDeepStrictEqual(actual[key], expected[key]));
  const differing = keys.map((key) => `${key}: ${actual[key]}, and not ${expected[key]}`);
  if (differing.length > 0) throw new Error(`${subject} differs:\n${differing.join('\n')}`);
}

class ObjectSequence {
  story = [];
  private readonly random;
  private readonly objects;
  private readonly history;
  private model = { tables: [], enums: [], lastId: 0 };
  /** The views on which a right was granted by hand. */
  private granted = [];

  constructor(
    private readonly bench,
    seed,
    private readonly count,
  ) {
    this.random = seeded(seed);
    this.objects = new ObjectModel(seeded(seed + 0x20000000));
    this.history = new History(new Map(), { objects: ['objects'], online: seed % 4 === 0 });
  }

  private async rowsOf(text) {
    return (await this.bench.database.client.query({ text, rowMode: 'array' })).rows;
  }

  /** The right is taken back at once, so that the catalogs can be compared. */
  private async expectGrantsKept() {
    for (const name of this.granted.filter((each) => this.objects.viewNames().includes(each))) {
      expect(await this.rowsOf(`SELECT has_table_privilege('analyst', '${name}', 'SELECT')`), name).toEqual([[true]]);
      await this.bench.asOwner(`REVOKE SELECT ON ${name} FROM analyst`);
    }
  }

  async step(isFirst) {
    const { bench, random, objects, history, count } = this;
    const migrated = this.model;
    const keepsTables = !isFirst && random.chance(0.2);
    const { model, made } = editModel(migrated, isFirst, random, keepsTables ? 0 : undefined);
    const edits = objects.edit(model, isFirst);
    const [template, statements] = [templateOf(model), objects.statements(model)];
    this.story = [...this.story.slice(-3, -1), template, statements.join('\n'), ''];
    const schema = await withObjects(bench.engine, template, random.shuffle(statements).join('\n'));
    const { scripts, sql } = history.generate(schema, { allowDestructive: true });
    this.story.splice(-1, 1, sql);
    expect(history.plan(schema).changes).toEqual([]);
    for (const script of scripts) await bench.runFile(script.after);

    await this.expectGrantsKept();
    const expected = await bench.catalogAfter(`${compiled(template).sql}\n${statements.join('\n')}`);
    expectEqual(await wholeCatalogOf(bench.database), expected, 'The migrated catalog');
    expectEqual(await bench.catalogAfter(schemaSqlOf(schema)), expected, 'The catalog of schema.sql');
    for (const { sql: check, verify } of rowChecks(model, schema, migrated)) verify(await this.rowsOf(check));
    const { differences, unverified } = await bench.verify(history);
    expect({ differences, unverified }).toEqual({ differences: [], unverified: [] });
    if (!isFirst) {
      count('steps with objects');
      count('edits beside objects', made);
      count('edits of objects', edits);
      count('objects dropped by a step', sql.match(/^DROP (VIEW|MATERIALIZED|FUNCTION|TRIGGER|POLICY)/gm)?.length ?? 0);
      count('objects replaced in place', sql.match(/^(CREATE OR REPLACE|ALTER POLICY)/gm)?.length ?? 0);
    }

    settle(model, scripts.length > 0, random);
    this.model = model;
    await bench.database.run(populate(model, migrated, schema, random));
    this.granted = objects.viewNames().filter(() => random.chance(0.5));
    if (this.granted.length > 0) await bench.asOwner(`GRANT SELECT ON ${this.granted} TO analyst`);
  }
}

/** `count` adds to a total. A failure's message holds the templates, objects and files of the step that failed. */
export async function runObjectSequence(bench, seed, count, steps = 5) {
  const sequence = new ObjectSequence(bench, seed, count);
  try {
    for (let step = 0; step <= steps; step++) await sequence.step(step === 0);
  } catch (failure) {
    const values = failure.showDiff ? `\n${JSON.stringify(failure.actual)}` : '';
    failure.message = `Seed ${seed}: ${failure.message}${values}\n\n${sequence.story.join('\n\n')}`;
    throw failure;
  } finally {
    await bench.reset();
  }
}
