// Reports the values that PostgreSQL accepts and C# would fail on or misread. A `@type` comment settles each of them.

import { shown } from '../../schema/resolution';
import { typeLabel } from '../../schema/types/column-types';
import { type Diagnostic, error, warning } from '../../syntax/diagnostic';
import type { Span } from '../../syntax/source';
import type { ColumnFacts, ParameterFacts, SqlType } from '../analysis/facts';
import type { Value } from '../model';
import type { ValueTypes } from './value-types';

/** The comment that gives the value its own type, without a converter. */
function typeComment(name: string, { type, nullable }: Value): string {
  return shown(`-- @type ${name} ${typeLabel(type)}${nullable ? '?' : ''}`);
}

function isRecord({ schema, name }: SqlType): boolean {
  return schema === 'pg_catalog' && name === 'record';
}

/** `name` is the one that a comment would use. */
export function doubtOfColumn(
  facts: ColumnFacts,
  value: Value,
  name: string,
  span: Span,
  types: ValueTypes,
): Diagnostic[] {
  const converter = types.partialConverter(facts, facts.hasConstants);
  if (converter) {
    const message = `${shown(name)} mixes values that ${shown(converter)} converts with values that it does not.`;
    const hint = `Select them apart and choose in C#, or add ${typeComment(name, value)}, with \`convert [..]\` if it suits all.`;
    return [error(span, message, hint)];
  }
  if (facts.excess === 'months') {
    const hint = 'Subtract the two times, as in `now() - created_at`, or `extract` a part, or cast it to text.';
    return [error(span, `${shown(name)} is an interval with months, which a TimeSpan cannot hold.`, hint)];
  }
  if (facts.excess === 'dimensions') {
    const hint = 'Gather the elements with `unnest`, or the arrays with `jsonb_agg`.';
    return [error(span, `${shown(name)} is an array of arrays, and only one dimension can be read.`, hint)];
  }
  const { type } = facts;
  if (type.kind !== 'table' && !isRecord(type)) return [];
  const [what, hint] = type.array
    ? [
        'holds rows',
        'For a list of models, gather the alias of the table itself, as in `ARRAY(SELECT p FROM post p LIMIT 3)`.',
      ]
    : ['is a whole row', 'For a model, select `sqlc.embed(..)` of the table or its alias.'];
  const message = `${shown(name)} ${what}, and a row comes as one string of its fields.`;
  return [warning(span, message, `${hint} Other rows can travel as JSON, with a \`@type\` of \`json<T>\`.`)];
}

export function doubtOfParameter(
  facts: ParameterFacts,
  value: Value,
  name: string,
  span: Span,
  types: ValueTypes,
): Diagnostic[] {
  if (isRecord(facts.type)) {
    const hint =
      'Cast it, as in `@home::address`, or send an array for each field, as in `(a, b) IN (SELECT * FROM unnest(@a::int[], @b::text[]))`.';
    return [error(span, 'This parameter would be a row without a type, which PostgreSQL cannot receive.', hint)];
  }
  const converter = types.partialConverter(facts);
  if (!converter) return [];
  const message = `This parameter meets a column that ${shown(converter)} converts, and one that it does not.`;
  const hint = `Use a parameter for each, or add ${typeComment(name, value)}, with \`convert [..]\` if it suits both.`;
  return [error(span, message, hint)];
}
