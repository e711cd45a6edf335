import { startEngine } from '../../src/engine/start-engine';
import { typeLabel } from '../../src/schema/types/column-types';
import { locate } from '../../src/syntax/source';
import { checkProject } from '../support/queries';

export const blog = `
enum State native { Draft, Live }
enum Rank { Low, High }
enum Role table { Reader, Writer }

author {
  id long pk ag,
  name string,
  email string uq convert [Masked],
  role Role,
  mentorId long? fk author(id),
}

post {
  id long pk ag,
  authorId long? fk author(id),
  title string [80],
  state State df [Draft],
  rank Rank df [Low],
  tags string[] df [],
  settings json<Settings>?,
  address string? type [inet],
}

event table [Event] { id int pk, bornAt DateTime col [BornAt], roles Role flags }

shop.order { id int pk identity [always], total decimal, doubled decimal generated [total * 2] }
`;

/** An engine starts for each call, so a test file puts its queries in as few as it can. */
export function check(queries, more = {}) {
  return checkProject({ templates: blog, queries, ...more });
}

/** For queries that must be refused or answered without it. */
export const noEngine = { start: () => Promise.reject(new Error('The engine was started.')) };

export function countingEngine() {
  const engine = {
    starts: 0,
    answers: new Map(),
    start() {
      engine.starts++;
      return startEngine();
    },
  };
  return engine;
}

function valueText({ type, nullable, nullableElements, converter }) {
  const element = typeLabel({ ...type, array: false }) + (nullableElements ? '?' : '');
  return `${element}${type.array ? '[]' : ''}${nullable ? '?' : ''}${converter ? ` via ${converter}` : ''}`;
}

function partText(part, columns) {
  if (part.kind === 'value') return valueText(columns[part.ordinal]);
  if (part.kind === 'list') return `List<${part.table.className}>`;
  if (part.kind === 'model') return part.table.className + (part.nullable ? '?' : '');
  return `{ ${part.members.map((member) => `${partText(member.part, columns)} ${member.property}`).join(', ')} }`;
}

/** A query as a C# reader would sum it up. */
export function signature({ parameters, result, columns }) {
  const given = parameters.map((parameter) => `${valueText(parameter)} ${parameter.name}`).join(', ');
  return `(${given})${result ? ` ${partText(result, columns)}` : ''}`;
}

/** The diagnostics of one file: the text that each marks, its message and its hint. */
export function faultsIn({ diagnostics }, path) {
  return diagnostics
    .filter((diagnostic) => diagnostic.path === path)
    .map(({ severity, span, message, hint }) => ({
      severity,
      at: span.source.text.slice(span.start, span.end),
      line: locate(span).line,
      text: `${message} ${hint}`,
    }));
}
