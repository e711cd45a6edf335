// Tells which of the catalog's entries the object files have caused, and by which statement.
import type { MadeObject } from '../../catalog/read-objects';
import { mentions, wordsOf } from '../../queries/database/mentions';
import { codeTokens } from '../../queries/sql/tokens';
import type { DatabaseObject } from '../../schema/database-objects';
import type { Schema } from '../../schema/model';
import { columnObjectKey } from '../../schema/names/object-keys';
import { isManaged } from '../../schema/unmanaged';
import type { Step } from '../loading/step';
import { Cursor } from '../statements/cursor';
import { actionKey } from '../statements/meaning';
import { meaningOfTokens, type ObjectStatement } from '../statements/read-statements';

export interface Entries {
  /** All that the engine holds, by key. */
  readonly all: ReadonlyMap<string, DatabaseObject>;
  /** The objects' share of that, in the catalog's order. */
  readonly own: ReadonlyMap<DatabaseObject, ObjectStatement>;
  /** The keys of those and of what the managed templates make. */
  readonly managed: ReadonlySet<string>;
}

/** A setting is known by what its own SQL does. */
export function actionKeysOf({ sql }: DatabaseObject): string[] {
  return meaningOfTokens(codeTokens(sql)).actions?.map(actionKey) ?? [];
}

/** Finds the statement that gives a right. The catalog only knows the last one that changed any on the same subject. */
export class GrantStatements {
  private readonly byWord = new Map<string, ObjectStatement[]>();
  private readonly onAll: ObjectStatement[] = [];

  constructor(statements: readonly ObjectStatement[]) {
    for (const statement of statements.filter(({ verb }) => verb === 'grant')) {
      if (new Cursor(statement.tokens).find('on all') >= 0) this.onAll.push(statement);
      for (const word of wordsOf(statement.sql)) {
        const known = this.byWord.get(word) ?? [];
        known.push(statement);
        this.byWord.set(word, known);
      }
    }
  }

  /** The last that names both the subject and the grantee. */
  naming({ key, facts }: DatabaseObject): ObjectStatement | undefined {
    const subject = key.replace(/\(.*\)$/, '');
    const name = [...wordsOf(subject.slice(subject.lastIndexOf('.') + 1))].at(-1) ?? '';
    return this.byWord.get(name)?.findLast(({ sql }) => mentions(wordsOf(sql), facts?.grantee ?? ''));
  }

  /** `ON ALL TABLES` and the like reach only what the project manages. */
  of(grant: DatabaseObject, last: ObjectStatement, managed: ReadonlySet<string>): ObjectStatement | undefined {
    if (grant.facts?.default) return last;
    const isReached = grant.parent !== undefined && managed.has(grant.parent) && !grant.parent.startsWith('extension ');
    const onAll = this.onAll.findLast(({ sql }) => mentions(wordsOf(sql), grant.facts?.grantee ?? ''));
    return this.naming(grant) ?? (onAll && !isReached ? undefined : (onAll ?? last));
  }
}

export function findOwnEntries(
  made: readonly MadeObject[],
  done: ReadonlyMap<number, Step>,
  { tables }: Schema,
): Entries {
  const statements = [...done.values()].flatMap(({ statement }) => statement ?? []);
  const setters = new Map(
    statements.flatMap((each) => each.actions?.map((action) => [actionKey(action), each] as const) ?? []),
  );
  const grants = new GrantStatements(statements);
  const all = new Map(made.map(({ object }) => [object.key, object]));
  const makers = new Map<string, ObjectStatement>();
  const managed = new Set<string>();
  const columns = new Set(
    tables.filter(isManaged).flatMap((table) => table.columns.map(({ name }) => columnObjectKey(table, name))),
  );
  for (const { object, transaction } of made) {
    const step = done.get(transaction ?? 0);
    if (/^(grant|setting|schema)$/.test(object.kind)) continue;
    if (step?.statement) makers.set(object.key, step.statement);
    // A column has no record of its maker, and a stub may add one to a template's table.
    const isOfTemplate = object.kind === 'column' ? columns.has(object.key) : step?.origin === 'template';
    if (step?.statement || (isOfTemplate && object.kind !== 'extension')) managed.add(object.key);
  }
  for (const { object, transaction } of made) {
    const last = done.get(transaction ?? 0)?.statement;
    let statement: ObjectStatement | undefined;
    if (object.kind === 'setting')
      statement =
        actionKeysOf(object)
          .map((key) => setters.get(key))
          .find(Boolean) ?? makers.get(object.parent ?? '');
    if (object.kind === 'grant' && last && /^(grant|default privileges)$/.test(last.verb))
      statement = grants.of(object, last, managed);
    if (!statement) continue;
    makers.set(object.key, statement);
    managed.add(object.key);
  }
  const own = made.flatMap(({ object }) => {
    const statement = makers.get(object.key);
    return statement ? [[object, statement] as const] : [];
  });
  return { all, own: new Map(own), managed };
}
