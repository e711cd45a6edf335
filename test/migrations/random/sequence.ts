// One sequence: random edits, a migration, and a look at the database, several times over.
import { isDeepStrictEqual } from 'node:util';
import { expect } from 'vitest';
import { compiled, History } from '../history';
import { templateOf } from './model';
import { populate, rowChecks } from './rows';
import { seeded } from './seeded';
import { dropsData, editModel, settle } from './steps';
import { plantBadRow } from './world/bad-row';
import { World } from './world/world';

/** Gives the new files, in their order. */
function generate(history, template, { isLossy, mustRefuse }, random) {
  const known = new Set(history.files.keys());
  const request = { allowDestructive: true };
  const cautious = history.plan(template);
  if (mustRefuse) expect(cautious.errors).not.toEqual([]);
  if (!isLossy) expect(cautious.errors).toEqual([]);
  const { changes, errors } = cautious.errors.length > 0 ? history.plan(template, request) : cautious;
  expect(errors).toEqual([]);
  // As if `generate` were killed after one of its writes, and run again.
  const written = random.pick([0, ...changes.keys()]);
  history.write(changes.slice(0, written || undefined));
  if (written > 0) history.generate(template, request);
  expect(history.plan(template).changes).toEqual([]);
  const paths = [...history.files.keys()].filter((path) => path.endsWith('.sql') && !known.has(path));
  return paths.sort().map((path) => ({ path, name: path.slice('migrations/'.length), text: history.files.get(path) }));
}

function expectEqual(actual, expected, subject) {
  if (!isDeepStrictEqual(actual, expected)) expect(actual, subject).toEqual(expected);
}

/** The rules that the templates have both before and after a step must hold all the way through it. */
function expectLastingRules(catalog, before, after) {
  for (const [key, facts] of Object.entries(before)) {
    if (after[key] !== facts || !/^constraint |^index .*UNIQUE|^column .*NOT NULL/.test(`${key} ${facts}`)) continue;
    expect(catalog[key]?.replace(/ NOT VALID$/, ''), `${key}, part-way`).toBe(facts);
  }
}

class Sequence {
  readonly story = [];
  private readonly random;
  private readonly history;
  private readonly world;
  private readonly runner;
  private readonly crowding;
  private readonly extensions = new Set();
  private badRow;
  private last = { model: { tables: [], enums: [], lastId: 0 }, schema: undefined, fresh: {} };

  constructor(
    private readonly bench,
    seed,
    private readonly count,
  ) {
    const online = seed % 2 === 0;
    const worldRandom = seeded(seed + 0x40000000);
    this.random = seeded(seed);
    this.history = new History(new Map(), { online });
    this.world = new World(bench, worldRandom);
    this.runner = seed % 5 === 0 ? 'apply' : 'observed';
    this.crowding = worldRandom.pick([0, 2, 4, 4, 6]);
    count(`sequences, ${online ? 'online' : 'offline'}`);
    if (this.runner === 'apply') count('sequences through `apply`');
    if (this.crowding === 0) count('sequences with no unknown object');
  }

  /** A refusal must name what is in the way, and have lost nothing. Then that is removed, and the file is run again. */
  private async refused(failure, step, isFirstFile) {
    const { bench, world, last } = this;
    const said = [failure.message, failure.detail, failure.hint, failure.diagnostic?.hint].filter(Boolean).join(' ');
    if (this.badRow?.mentionedAs.test(said)) {
      this.count(`refusals: ${this.badRow.name}`);
      await this.badRow.mend();
      this.badRow = undefined;
      return;
    }
    const obstacle = world.obstacleIn(said, step);
    if (!obstacle) throw new Error(`Refused for no object that is in the way: ${said}`, { cause: failure });
    const { objects } = await bench.catalog();
    if (isFirstFile) expectEqual(objects, last.fresh, 'the catalog after a refusal');
    else expectLastingRules(objects, last.fresh, step.fresh);
    // A value that is lost part-way does not come back, so the check at the end of the step finds it.
    const ofRows = isFirstFile && !this.badRow ? rowChecks(last.model, last.schema) : [];
    await bench.verify([...ofRows, ...world.checks(step, { isFinished: false })]);
    this.count(`refusals: ${obstacle.kindName}`);
    if (!isFirstFile) this.count('refusals part-way');
    this.story.push(`-- Removed ${obstacle.name} after: ${said}`);
    await world.remove(obstacle);
  }

  private async migrate(files, step) {
    const run = this.bench.runners[this.last.schema ? this.runner : 'plain'];
    let refusals = 0;
    for (const [index, file] of files.entries()) {
      const isWhole = index === 0 && !file.text.startsWith('-- lazy-elephant: no transaction');
      const attempt = () => run(file).catch((failure) => this.refused(failure, step, isWhole));
      let disagreements = await attempt();
      for (; !disagreements; refusals++) disagreements = await attempt();
      for (const disagreement of disagreements) {
        const excuse = this.world.excuse(disagreement);
        if (!excuse) throw new Error(`A mark is wrong: ${disagreement}`);
        this.count(`marks that differ: ${excuse}`);
      }
    }
    return refusals;
  }

  /** Gives the number of refusals. */
  async step() {
    const { bench, random, world, count } = this;
    const migrated = this.last.model;
    const isFirst = !this.last.schema;
    const { model, made, isLossy } = editModel(migrated, isFirst, random);
    const template = templateOf(model);
    const { schema, sql } = compiled(template);
    this.story.splice(
      0,
      this.story.length,
      templateOf(migrated),
      ...world.objects.map((each) => `${each.sql};`),
      template,
    );
    const files = generate(this.history, template, { isLossy, mustRefuse: dropsData(model, migrated) }, random);
    this.story.push(...files.map(({ name, text }) => `-- ${name}\n${text}`));
    const step = { model, migrated, schema, fresh: await bench.freshCatalog(sql) };
    this.badRow = this.crowding > 0 ? await plantBadRow(bench, step, world) : undefined;
    if (this.badRow) this.story.push(`-- Before these files: ${this.badRow.sql}`);
    const refusals = await this.migrate(files, step);
    expect(this.badRow?.name, 'what has been let through').toBeUndefined();
    const { objects, extensions } = await bench.catalog();
    expectEqual(objects, step.fresh, 'the catalog');
    for (const name of schema.extensions) this.extensions.add(name);
    expectEqual(new Set(extensions), this.extensions, 'the extensions');
    await bench.verify([...world.checks(step, { isFinished: true }), ...rowChecks(model, schema, migrated)]);
    if (!isFirst) {
      count('steps');
      count('edits', made);
      count('files', files.length);
      count('unknown objects kept through a step', world.objects.length);
      if (refusals > 0) count('steps refused');
    }
    settle(model, files.length > 0, random);
    this.last = { ...step, migrated };
    return refusals;
  }

  /** What happens to a database between two migrations. */
  async liveIn() {
    const { model, migrated, schema } = this.last;
    await this.world.removeChildren();
    await this.bench.all([populate(model, migrated, schema, this.random)]);
    const added = await this.world.grow(model, schema, this.crowding * (migrated.tables.length === 0 ? 2 : 0.5));
    this.count('unknown objects', added.length);
  }
}

/** `count` adds to a total. A failure's message holds the templates, objects and files of the step that failed. */
export async function runSequence(bench, seed, count, steps = 5) {
  const sequence = new Sequence(bench, seed, count);
  try {
    let refusals = await sequence.step();
    for (let step = 0; step < steps; step++) {
      await sequence.liveIn();
      refusals += await sequence.step();
    }
    if (refusals > 0) count('sequences with a refusal');
  } catch (failure) {
    const values = failure.showDiff ? `\n${differences(failure.actual, failure.expected)}` : '';
    failure.message = `Seed ${seed}: ${failure.message}${values}\n\n${sequence.story.join('\n\n')}`;
    throw failure;
  } finally {
    await bench.reset();
  }
}

/** For the report of a long run, which has no other place for a diff. */
function differences(actual, expected) {
  const show = (found, wanted) => `${JSON.stringify(found)}, and not ${JSON.stringify(wanted)}`;
  if (actual?.constructor !== Object) return show(actual, expected);
  const keys = Object.keys({ ...actual, ...expected }).filter((key) => actual[key] !== expected[key]);
  return keys.map((key) => `${key}: ${show(actual[key], expected[key])}`).join('\n');
}
