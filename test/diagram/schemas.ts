import { expect } from 'vitest';
import { compile } from '../support/templates';

export function schemaOf(template) {
  const { schema, errors } = compile(template);
  expect(errors.map(({ message }) => message)).toEqual([]);
  return schema;
}

/** Each is a keyword of Mermaid's, or means something in Mermaid, Markdown, HTML or a GitHub comment. */
export const awkwardNames = [
  ...['pk', 'FK', 'uk-1', 'pké', 'erDiagram', 'style', 'classDef', 'class', 'end', 'one', 'to', 'u', '1', '2fa'],
  ...['direction TB', 'accTitle: x', 'a b', 'a.b', 'a"b', "it's", 'a\\b', '%%', '%%{init: {}}%%', '{', '}', '[a]'],
  ...['a~b~', '*a*', '_a_', '__a__', '_', 'a_b', '```', '<b>a</b>', '<img src=x>', '&amp;', '#35;', 'style:#a;'],
  ...['$$a$$', 'fa:fa-user', '@someone', '::error', '1. a', '- a', 'größe', '名前', 'עברית', '😀', 'µ', 'ﬂ'],
];

/** For each name a table of that name, with a column of that name that points at the table before. */
export function templateOf(names) {
  return names
    .map((name, index) => {
      const quoted = `'${name.replaceAll("'", "''")}'`;
      return `t${index} table [${quoted}] { c int col [${quoted}] pk fk t${Math.max(0, index - 1)}(c) }`;
    })
    .join('\n');
}

export const before = `
  customer { id int pk, email string uq, name string }
  orders { id int pk, customerId int fk customer(id), total int, fax string?, placed DateTime }
  line { id int pk, orderId int fk orders(id), productId int fk product(id), quantity int }
  product { id int pk, title string }
  coupon { id int pk, orderId int? fk orders(id) }`;

export const after = before
  .replace('total int, fax string?', 'total decimal, note string?')
  .replace(/coupon.*/, 'billing.invoice { id int pk, orderId int uq fk orders(id) }');

/** `count` tables that all point at the first. */
export function star(count, columns = 12) {
  const rest = Array.from({ length: columns - 2 }, (_, index) => `column${index} string`).join(', ');
  return Array.from({ length: count }, (_, index) => `t${index} { id int pk, hub int fk t0(id), ${rest} }`).join('\n');
}
