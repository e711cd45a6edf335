// Takes out the casts that PostgreSQL adds to what a person wrote. It adds the very same ones when it reads the result.
import { hasNestedLogic } from '../../catalog/kinds/nested-logic';
import { stableSql } from '../../catalog/kinds/stable-sql';
import type { CatalogColumn } from '../../database/catalog/catalog';
import { MaskedSql, namePattern, onOneLine } from './masked-sql';

const keywordOperators: Readonly<Record<string, string>> = {
  '~~': 'LIKE',
  '~~*': 'ILIKE',
  '!~~': 'NOT LIKE',
  '!~~*': 'NOT ILIKE',
};

const start = '(?<=^|\\(|\\b(?:AND|OR|NOT|WHEN) )';
const end = '(?=$|\\)| (?:AND|OR|THEN)\\b)';
const operand = `(${namePattern})(::text)?`;
const constant = `(?:'\\d+'|[\\d.]+)(?:::[a-z_"][a-z\\d_". ]*?)*`;
const comparison = new RegExp(`${start}${operand} ([<>]=?|=|<>|!?~~?\\*?) (${constant})${end}`, 'g');
const list = `${operand} (= ANY|<> ALL) \\(ARRAY\\[([^\\]]+)\\](::text\\[\\])?\\)`;
const membership = new RegExp(`${start}${list}${end}`, 'g');
const enclosedMembership = new RegExp(`${start}(?<!\\()\\(((?:${namePattern}) (?:NOT )?IN \\([^()]*\\))\\)${end}`, 'g');
/** Written out, this cast would be moved into the elements. */
const varcharList = /((?:ANY|ALL) \(ARRAY\[[^\]]*::character varying[^\],]*\])::text\[\]\)/g;
const textCall = new RegExp(`(?<![\\w.])(lower|upper|length|char_length|btrim)\\((${namePattern})::text\\)`, 'g');

/** The constant without its cast, where comparing it with a column of `type` implies that cast. */
function bareConstant(sql: MaskedSql, type: string, constant: string): string | undefined {
  const [value = '', ...casts] = constant.split('::');
  const cast = casts.join('::');
  const widened = { numeric: 'numeric', real: 'double precision', 'double precision': 'double precision' }[type];
  if (!widened && !['smallint', 'integer', 'bigint'].includes(type)) {
    return value.startsWith("'") && cast === type ? value : undefined;
  }
  const number = sql.valueOf(value);
  if (!/^(-?\d{1,9}|-?\d+\.\d+)$/.test(number) || number.startsWith('-') !== value.startsWith("'")) return undefined;
  const own = number.includes('.') ? 'numeric' : 'integer';
  const implied = [number.startsWith('-') && own, widened !== own && widened].filter(Boolean).join('::');
  return cast === implied ? number : undefined;
}

export function tidySql(expression: string, columns: readonly CatalogColumn[]): string {
  const sql = new MaskedSql(expression);
  const typeOf = (name: string): string => {
    const typeText = columns.find((column) => column.name === sql.valueOf(name))?.typeText ?? '';
    return sql
      .mask(typeText)
      .replace(/\(.*?\)/, '')
      .replace(/^character$/, 'bpchar');
  };
  const isVarchar = (name: string): boolean => typeOf(name) === 'character varying';
  const tidied = sql.text
    .replace(comparison, (whole, name: string, asText: string | undefined, operator: string, value: string) => {
      const type = asText ? 'text' : typeOf(name);
      const bare = bareConstant(sql, type, value);
      const applies = bare && isVarchar(name) === !!asText && (type === 'text' || !operator.includes('~'));
      return applies ? `${name} ${keywordOperators[operator] ?? operator} ${bare}` : whole;
    })
    .replace(membership, (whole, name: string, asText: string, test: string, items: string, asTexts: string) => {
      const type = typeOf(name);
      const values = items.split(', ').map((item) => bareConstant(sql, type, item));
      const castsAgree = isVarchar(name) === !!asText && !!asText === !!asTexts;
      // IN casts its numbers otherwise than a comparison does, but for the two narrow integer types.
      const applies = castsAgree && values.length > 1 && !/^(bigint|real)$/.test(type) && values.every(Boolean);
      return applies ? `${name} ${test === '= ANY' ? 'IN' : 'NOT IN'} (${values.join(', ')})` : whole;
    })
    .replace(enclosedMembership, '$1')
    .replace(varcharList, '$1)')
    .replace(textCall, (whole, call: string, name: string) => (isVarchar(name) ? `${call}(${name})` : whole));
  return sql.unmask(tidied);
}

/** `full` is the same with all its parentheses. It is taken where fewer would be read as another tree. */
export function tidyCondition(expression: string, full: string | null, columns: readonly CatalogColumn[]): string {
  return full && hasNestedLogic(full) ? onOneLine(stableSql(full)) : tidySql(expression, columns);
}
