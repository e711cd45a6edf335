// The steps that make what the stubs describe.
import { tokensWithBodies } from '../../migrations/sql-tokens';
import { readStubs } from '../../queries/database/stubs';
import { codeTokens, isToken, type Token } from '../../queries/sql/tokens';
import { keyOf } from '../../schema/model';
import type { Source } from '../../syntax/source';
import { Cursor } from '../statements/cursor';
import { kindWords, type Meaning, namesMadeBy } from '../statements/meaning';
import { blankedSql, meaningOfTokens, type ObjectStatement } from '../statements/read-statements';
import { extensionOf, type Step } from './step';

/** Tells what a stub makes from what an object does. */
function identitiesOf({ creation, actions = [] }: Meaning): string[] {
  if (creation?.name.name) {
    const isPart = /^(trigger|rule|policy)$/.test(creation.kind);
    return [keyOf(creation.name) + (isPart && creation.on ? `\0${creation.on.name}` : '')];
  }
  return actions.flatMap(({ setting, target, part }) =>
    setting === 'constraint' && part ? [`${keyOf({ ...target, name: part })}\0${target.name}`] : [],
  );
}

/** What a DROP or an ALTER is about, and any constraint that it drops. */
function identitiesChangedBy(tokens: readonly Token[]): string[] {
  const cursor = new Cursor(tokens);
  if (!cursor.take('drop', 'alter') || !cursor.take(...kindWords)) return [];
  for (const phrase of ['concurrently', 'if exists', 'only']) cursor.take(phrase);
  const name = cursor.qualifiedName();
  if (cursor.take('on')) {
    const table = cursor.qualifiedName();
    return [`${keyOf({ ...table, name: name.name })}\0${table.name}`];
  }
  if (!cursor.skipPast('drop constraint')) return [keyOf(name)];
  cursor.take('if exists');
  return [`${keyOf({ ...name, name: cursor.name() })}\0${name.name}`];
}

/** Whether a stub drops or alters an object, or is a DO that makes one. */
function touchesObject(sql: string, tokens: readonly Token[], taken: ReadonlySet<string>): boolean {
  if (!isToken(tokens[0], 'do')) return identitiesChangedBy(tokens).some((identity) => taken.has(identity));
  const inner = codeTokens(tokensWithBodies(sql).join(' '));
  return inner.some((token, at) => {
    if (!isToken(token, 'create', 'alter')) return false;
    const end = inner.findIndex((each, index) => index > at && isToken(each, ';'));
    return identitiesOf(meaningOfTokens(inner.slice(at, end))).some((identity) => taken.has(identity));
  });
}

interface StubStep extends Step {
  readonly meaning: Meaning;
}

/** A stub may be a hand-written migration that also makes what has since moved to an object file. The object wins. */
export function stubSteps(stubs: readonly Source[], objects: readonly ObjectStatement[]): StubStep[] {
  const taken = new Set(objects.flatMap(identitiesOf));
  const paths = new Map<Source, string>();
  return readStubs(stubs).flatMap(({ source, start, sql, makes }): StubStep[] => {
    const tokens = codeTokens(sql);
    const [, path] = /^set\s+(?:session\s+)?(search_path.*)/is.exec(sql) ?? [];
    if (path) paths.set(source, `SET LOCAL ${path}\n;`);
    if (path || touchesObject(sql, tokens, taken)) return [];
    const meaning = meaningOfTokens(tokens);
    const extension = extensionOf(meaning, tokens);
    const isShadowed = identitiesOf(meaning).some((identity) => taken.has(identity));
    const stage = ({ type: 'type', function: 'routine', overload: 'routine', other: 'stub' } as const)[makes];
    const prefix = paths.get(source) ?? '';
    const step = {
      stage: isShadowed ? 'shadowed stub' : extension ? 'extension' : stage,
      origin: 'stub',
      sql: prefix + (isShadowed ? blankedSql({ sql, creation: meaning.creation }) : sql),
      makes: isShadowed && meaning.creation?.kind !== 'function' ? [] : namesMadeBy(meaning),
      span: { source, start, end: start + sql.length },
      shift: prefix.length,
      mayFail: true,
    } as const;
    return [{ ...step, extension, meaning }];
  });
}
