// Reads an ALTER. An object file may hold those whose effect the catalog's entries keep, and no others.
import type { QualifiedName } from '../../schema/model';
import { shown } from '../../schema/resolution';
import type { Cursor } from './cursor';
import { type Action, inMigration, inTemplate, kindWords, type Meaning, type Objection } from './meaning';

type Reading = Pick<Action, 'setting' | 'part'> | Objection;

const inCreate = 'Write it into the CREATE statement.';

const tableSettings: Readonly<Record<string, string>> = {
  'enable row level security': 'row level security',
  'disable row level security': 'row level security',
  'force row level security': 'force row level security',
  'no force row level security': 'force row level security',
  'replica identity': 'replica identity',
  'cluster on': 'cluster',
  'set (': 'storage parameters',
  inherit: 'inherit',
};

const columnSettings: Readonly<Record<string, string>> = {
  'set storage': 'storage',
  'set statistics': 'statistics',
  'set compression': 'compression',
  'set (': 'options',
  'set default': 'default',
  'drop default': 'default',
  'set not null': 'not null',
};

function refused(cursor: Cursor, hint: string): Objection {
  const words = cursor.tokens.slice(cursor.at, cursor.at + 2).map(({ text }) => text);
  return { message: `An ALTER in an object file cannot have ${shown(words.join(' '))}.`, hint, token: cursor.token };
}

function readColumnAction(cursor: Cursor): Reading {
  cursor.take('column');
  const part = cursor.name();
  const setting = columnSettings[cursor.take(...Object.keys(columnSettings)) ?? ''];
  if (setting) return { setting, part };
  const isOfSequence = ['increment', 'start', 'minvalue', 'maxvalue', 'cache', 'cycle', 'no'].some((word) =>
    cursor.sees(`set ${word}`),
  );
  return refused(cursor, isOfSequence ? "Write ALTER SEQUENCE, with the name of the column's sequence." : inTemplate);
}

function readAddition(cursor: Cursor): Reading {
  const start = cursor.at - 1;
  const part = cursor.take('constraint') ? cursor.name() : undefined;
  const type = cursor.take('check', 'exclude', 'foreign key', 'primary key', 'unique');
  if (type && !cursor.sees('using index')) return { setting: 'constraint', part };
  if (type) return refused(cursor, 'Name the columns, and leave the index to the constraint.');
  cursor.at = start;
  return refused(cursor, inTemplate);
}

function readFiring(cursor: Cursor): Reading | undefined {
  if (!cursor.take('enable always', 'enable replica', 'enable', 'disable')) return undefined;
  const kind = cursor.take('trigger', 'rule');
  if (!kind || cursor.sees('all') || cursor.sees('user')) return refused(cursor, 'Name each trigger or rule.');
  return { setting: 'firing', part: `${kind} ${cursor.name()}` };
}

function readRelationAction(cursor: Cursor, kind: string): Reading {
  if (cursor.take('owner to')) return { setting: 'owner' };
  if (kind.endsWith('view') && cursor.sees('set (')) return refused(cursor, inCreate);
  const setting = tableSettings[cursor.take(...Object.keys(tableSettings)) ?? ''];
  if (setting) return { setting };
  if (cursor.take('alter')) return readColumnAction(cursor);
  if (cursor.take('add')) return readAddition(cursor);
  if (cursor.sees('attach')) return refused(cursor, 'Write the partition as `CREATE TABLE .. PARTITION OF ..`.');
  if (cursor.sees('set unlogged')) return refused(cursor, 'Write `unlogged` in the template.');
  return readFiring(cursor) ?? refused(cursor, 'State only what should exist. What it takes to get there is planned.');
}

function readSequenceActions(cursor: Cursor): Reading[] {
  const wrong = ['rename', 'set', 'restart with'].map((phrase) => cursor.find(phrase)).find((at) => at >= 0);
  const restart = cursor.find('restart');
  const numbered = restart >= 0 && cursor.tokens[restart + 1]?.kind === 'number' ? restart : undefined;
  if ((wrong ?? numbered) !== undefined) {
    cursor.at = wrong ?? numbered ?? 0;
    return [refused(cursor, cursor.sees('restart') ? `That is data. ${inMigration}` : inCreate)];
  }
  const hasOptions = ['as', 'increment', 'minvalue', 'maxvalue', 'start', 'cache', 'cycle', 'restart'].some(
    (word) => cursor.find(word) >= 0 && !cursor.sees('.', cursor.find(word) - 1),
  );
  const settings = [...(cursor.find('owned by') >= 0 ? ['owned by'] : []), ...(hasOptions ? ['sequence options'] : [])];
  return settings.length > 0 ? settings.map((setting) => ({ setting })) : [refused(cursor, inCreate)];
}

function readOtherActions(cursor: Cursor, kind: string): Reading[] {
  // Routines of one name differ in what stands between it and OWNER.
  if (cursor.find('owner to') >= 0) return [{ setting: 'owner' }];
  if (kind === 'sequence') return readSequenceActions(cursor);
  if (kind === 'domain' && cursor.take('add')) return [readAddition(cursor)];
  if (kind === 'domain' && cursor.take('set default', 'set not null')) return [{ setting: 'definition' }];
  if (kind === 'statistics' && cursor.sees('set statistics')) return [{ setting: 'statistics' }];
  if (kind === 'event trigger' && cursor.take('enable', 'disable')) return [{ setting: 'firing' }];
  if (kind === 'publication' && cursor.sees('add')) return [{ setting: 'member' }];
  if (kind === 'operator family' && cursor.find('add') >= 0) return [{ setting: 'definition' }];
  if (kind === 'text search configuration' && cursor.find('mapping') >= 0) return [{ setting: 'definition' }];
  if (cursor.take('on')) cursor.qualifiedName();
  while (cursor.token && (cursor.token.depth > 0 || cursor.sees('(') || cursor.sees(')'))) cursor.at++;
  return [refused(cursor, inCreate)];
}

function meaningOf(kind: string, target: QualifiedName, readings: readonly [Cursor, Reading][]): Meaning {
  const objection = readings.map(([, reading]) => reading).find((reading) => 'message' in reading);
  const actions = readings.flatMap(([{ tokens }, reading]) =>
    'setting' in reading ? [{ ...reading, target, token: tokens[0] }] : [],
  );
  return { verb: 'alter', altered: kind, actions, objection };
}

/** The cursor stands after ALTER. */
export function readAlteration(cursor: Cursor): Meaning {
  if (cursor.take('default privileges')) return { verb: 'default privileges' };
  const kind = cursor.take(...kindWords);
  if (!kind) return { verb: 'other', objection: refused(cursor, inMigration) };
  if (cursor.sees('if exists'))
    return { verb: 'other', objection: refused(cursor, 'Remove it, so that a wrong name does not pass unnoticed.') };
  cursor.take('only');
  const target = cursor.qualifiedName();
  if (!/^(table|index|foreign table|(materialized )?view)$/.test(kind))
    return meaningOf(
      kind,
      target,
      readOtherActions(cursor, kind).map((reading) => [cursor, reading]),
    );
  cursor.take('*');
  return meaningOf(
    kind,
    target,
    cursor.items().map((item) => [item, readRelationAction(item, kind)]),
  );
}
