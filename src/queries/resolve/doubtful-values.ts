// Reports the values that PostgreSQL accepts and C# would fail on or misread. A `@type` comment settles each of them.

import { shown } from '../../schema/resolution';
import { typeLabel } from '../../schema/types/column-types';
import { type Diagnostic, error, warning } from '../../syntax/diagnostic';
import type { Span } from '../../syntax/source';
import type { ColumnFacts, ParameterFacts } from '../analysis/facts';
import type { Value } from '../model';
import type { ValueTypes } from './value-types';

/** The comment that gives the value its own type, without a converter. */
function typeComment(name: string, { type, nullable }: Value): string {
  return shown(`-- @type ${name} ${typeLabel(type)}${nullable ? '?' : ''}`);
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
  if (facts.type.array || facts.type.kind !== 'table' || !types.entity(facts.type)) return [];
  const message = `${shown(name)} is a whole row, which comes as one string with its fields in the live table's order.`;
  return [warning(span, message, 'For its model, select `sqlc.embed(..)` of the table or its alias.')];
}

export function doubtOfParameter(
  facts: ParameterFacts,
  value: Value,
  name: string,
  span: Span,
  types: ValueTypes,
): Diagnostic[] {
  const converter = types.partialConverter(facts);
  if (!converter) return [];
  const message = `This parameter meets a column that ${shown(converter)} converts, and one that it does not.`;
  const hint = `Use a parameter for each, or add ${typeComment(name, value)}, with \`convert [..]\` if it suits both.`;
  return [error(span, message, hint)];
}
