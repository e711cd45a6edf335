import type { CatalogIndex } from '../../database/catalog/catalog';
import { inTable } from '../attempt';
import type { Scope } from '../scope';
import { MaskedSql, namePattern } from '../sql/masked-sql';
import { tidySql } from '../sql/tidy-sql';
import type { TableBody } from './table-body';

const qualified = `(?:(?:${namePattern})\\.)?(?:${namePattern})`;
const partOptions = new RegExp(
  `( COLLATE ${qualified})?(?: (${qualified})( \\([^)]*\\))?)?( DESC)?(?: NULLS (FIRST|LAST))?(?:, |\\))`,
  'y',
);

/** Only the whole definition tells which collations and operator classes are not the default ones. */
function partTexts(scope: Scope, body: TableBody, index: CatalogIndex, settings: string[]): string[] {
  const sql = new MaskedSql(index.definition);
  let at = sql.text.indexOf('(') + 1;
  return index.parts.map(({ column, text }) => {
    partOptions.lastIndex = at + sql.mask(text).length;
    const [, collation = '', operatorClass, parameters, descending, nulls] = partOptions.exec(sql.text) ?? [];
    at = partOptions.lastIndex;
    if (parameters) settings.push(sql.unmask(`${operatorClass}${parameters}`));
    const adopted = (masked: string): string => scope.adopt(sql.unmask(masked), index.dependencies);
    const expression = collation ? sql.mask(text) + collation : sql.mask(text).replace(/^\((.*)\)$/, '$1');
    return [
      column === null || collation ? `[${tidySql(adopted(expression), body.table.columns)}]` : body.words([column]),
      operatorClass && `ops [${adopted(operatorClass)}]`,
      descending && 'desc',
      nulls && `nulls [${nulls.toLowerCase()}]`,
    ]
      .filter(Boolean)
      .join(' ');
  });
}

export function importIndex(scope: Scope, body: TableBody, index: CatalogIndex): void {
  const { name, method, include, where, dependencies } = index;
  const original = body.databaseObject('index', name);
  const columns = index.parts.flatMap(({ column }) => column ?? []);
  const mentioned = [...index.parts.map(({ text }) => text), where ?? 'true'].join(' AND ');
  const missing =
    body.missingColumn(include) ?? body.missingFrom(mentioned, []) ?? scope.missingFrom(index.definition, dependencies);
  if (missing) {
    scope.attempt.leaveOut(original, `it needs ${missing}`);
    return;
  }
  for (const { extension } of dependencies) scope.need(extension);
  const settings = [...index.settings];
  const text = [
    `ix (${partTexts(scope, body, index, settings).join(', ')})`,
    index.unique && 'unique',
    index.nullsNotDistinct && 'nulls [not distinct]',
    method !== 'btree' && `using [${method}]`,
    include.length > 0 && `include (${body.words(include)})`,
    where && `where [${tidySql(scope.adopt(where, dependencies), body.table.columns)}]`,
  ]
    .filter(Boolean)
    .join(' ');
  const isPlain = text === `ix (${body.words(columns)})`;
  body.place(
    { table: body.table.name, name, columns: [...columns, ...include], suffix: 'idx' },
    [...(isPlain ? body.inline('ix', 'ix', columns) : []), { slot: 'ix', text }],
    {
      original,
      stage: 'attribute',
      settings,
      holds: inTable(({ indexes }) => indexes.some((built) => built.name === name)),
    },
  );
}
