// Makes the statement that is sent at run time, and has PostgreSQL confirm that it takes and gives the same.
import { type Description, type Engine, SqlError } from '../../../engine/engine';
import { applyEdits, type EditedText } from '../../sql/edits';
import type { Token } from '../../sql/tokens';
import type { Catalog } from '../catalog/catalog';
import type { StatementFault } from '../facts';
import { orRefusal, type Statement } from '../statement';
import type { Star } from './find-stars';
import { insertColumnEdits } from './insert-columns';
import { castEdits } from './parameter-casts';
import { withStarEdits } from './spell-stars';
import { subqueryAliasEdits } from './subquery-aliases';
import { wholeTableEdits } from './whole-tables';

function shapeOf({ parameterTypes, columns }: Description): string {
  return JSON.stringify([parameterTypes, columns]);
}

/** `untyped` are the places of parameters that need a cast. */
export async function portableSql(
  engine: Engine,
  catalog: Catalog,
  statement: Statement,
  stars: readonly Star[],
  untyped: readonly Token[],
): Promise<EditedText | StatementFault> {
  const { sql, tokens, description } = statement;
  // PostgreSQL does not read a statement from left to right, so another place of the parameter may come first.
  const everywhere = tokens.filter(
    (token) => token.kind === 'numbered' && untyped.some(({ text }) => text === token.text),
  );
  const names = [
    ...insertColumnEdits(statement),
    ...wholeTableEdits(catalog, statement),
    ...subqueryAliasEdits(statement),
  ];
  let fault: StatementFault = { message: '' };
  for (const places of everywhere.length > untyped.length ? [untyped, everywhere] : [untyped]) {
    const casts = castEdits(catalog, tokens, places, description.parameterTypes);
    const edits = withStarEdits(catalog, statement, stars, [...casts, ...names]);
    const edited = applyEdits(sql, edits);
    if (edits.length === 0) return edited;
    const answer = await orRefusal(engine.describe(edited.text));
    if (!(answer instanceof SqlError) && shapeOf(answer) === shapeOf(description)) return edited;
    const position = answer instanceof SqlError ? answer.fields.offset : undefined;
    fault = {
      message:
        "This statement changes its meaning when its `*` is spelled out or its parameters' types are written in.",
      detail: answer instanceof SqlError ? answer.message : undefined,
      hint: 'Name the columns instead of `*`, give each subquery and join an alias, and cast the parameters.',
      offset: position === undefined ? Math.min(...edits.map(({ start }) => start)) : edited.originalOffset(position),
    };
  }
  return fault;
}
