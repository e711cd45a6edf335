import type { CatalogIndex } from '../../database/catalog/catalog';
import { objectKey } from '../../schema/names/object-keys';
import { inTable } from '../attempt';
import type { Scope } from '../scope';
import { MaskedSql, namePattern } from '../sql/masked-sql';
import { tidyCondition, tidySql } from '../sql/tidy-sql';
import type { TableBody } from './table-body';

const qualified = `(?:(?:${namePattern})\\.)?(?:${namePattern})`;
const partOptions = new RegExp(
  `( COLLATE ${qualified})?(?: (${qualified}))?( DESC)?(?: NULLS (FIRST|LAST))?(?:, |\\))`,
  'y',
);

/** Only the whole definition tells which collations and operator classes are not the default ones. */
function partTexts(body: TableBody, index: CatalogIndex): string[] {
  const sql = new MaskedSql(index.definition);
  let at = sql.text.indexOf('(') + 1;
  return index.parts.map(({ column, text }) => {
    partOptions.lastIndex = at + sql.mask(text).length;
    const [, collation = '', operatorClass, descending, nulls] = partOptions.exec(sql.text) ?? [];
    at = partOptions.lastIndex;
    const expression = collation ? sql.mask(text) + collation : sql.mask(text).replace(/^\((.*)\)$/, '$1');
    return [
      column === null || collation ? `[${tidySql(sql.unmask(expression), body.table.columns)}]` : body.words([column]),
      operatorClass && `ops [${sql.unmask(operatorClass)}]`,
      descending && 'desc',
      nulls && `nulls [${nulls.toLowerCase()}]`,
    ]
      .filter(Boolean)
      .join(' ');
  });
}

/** One that the template cannot say exactly is left to the objects. */
export function importIndex(scope: Scope, body: TableBody, index: CatalogIndex): void {
  const { name, method, include, where, settings } = index;
  const subject = objectKey('index', { schema: body.table.schema, name });
  scope.attempt.loseSettings(subject, settings);
  if (index.hasParameters || !scope.canHold(subject)) return;
  const columns = index.parts.flatMap(({ column }) => column ?? []);
  const text = [
    `ix (${partTexts(body, index).join(', ')})`,
    index.unique && 'unique',
    index.nullsNotDistinct && 'nulls [not distinct]',
    method !== 'btree' && `using [${method}]`,
    include.length > 0 && `include (${body.words(include)})`,
    where && `where [${tidyCondition(where, index.fullWhere, body.table.columns)}]`,
  ]
    .filter(Boolean)
    .join(' ');
  const isPlain = text === `ix (${body.words(columns)})`;
  body.place(
    { table: body.table.name, name, columns: [...columns, ...include], suffix: 'idx' },
    [...(isPlain ? body.inline('ix', 'ix', columns) : []), { slot: 'ix', text }],
    {
      subject,
      stage: 'attribute',
      holds: inTable(({ indexes }) => indexes.some((built) => built.name === name)),
    },
  );
}
