// Decides what the engine's refusal of a template's SQL means. What the engine merely lacks may be made elsewhere.
import type { Schema } from '../../schema/model';
import { shown } from '../../schema/resolution';
import { type Diagnostic, error, warning } from '../../syntax/diagnostic';
import type { Source, Span } from '../../syntax/source';
import type { StatementFault } from '../analysis/facts';
import { isMadeElsewhere } from '../database/definitions';
import { mentions, type Words, wordsOf } from '../database/mentions';
import { sentence, spanAt } from '../faults/wording';
import type { Probe } from './probes';

/** The texts of a project's migrations, which may make what the templates use. */
export interface OtherSql {
  readonly handWritten: readonly string[];
  /** A function may have been added to one by hand. */
  readonly generated: readonly string[];
}

/** A fault of the engine's role or build, which says nothing about a server. */
const engineFaults = /^(42501|58P01|XX000)$/;

const creation =
  /\bcreate\s+(?:or\s+replace\s+)?(?:function|type|domain|sequence)\s+(?:if\s+not\s+exists\s+)?([^\s(;]+)/gi;

function lastPart(name: string): string {
  return name.replace(/^.*\./, '').replaceAll('"', '').replace(/\[\]$/, '');
}

/** The name of what the engine has nothing of, as opposed to nothing that fits. */
function unknownName({ message, detail = '', code }: StatementFault): string | undefined {
  if (code === '42883') {
    const [, name] = /^(?:function ([^(]+)\(|operator does not exist)/.exec(message) ?? [];
    const [, operator] = /^operator does not exist: (?:.* )?([-+*/<>=~!@#%^&|`?]+) /.exec(message) ?? [];
    return /^There is no \w+ of that name|not in the search_path/.test(detail) ? (name ?? operator) : undefined;
  }
  const [, method] = /has no default operator class for access method "(.*)"/.exec(message) ?? [];
  if (method !== undefined) return method === 'btree' ? undefined : `btree_${method}`;
  return /^(42704|42P01|3F000)$/.test(code ?? '')
    ? /"(.*?)"(?: for encoding.*)? does not exist/.exec(message)?.[1]
    : undefined;
}

/** The token in the template, if the expression stands there as it was sent. */
function placeOf({ span, sql, expressions }: Probe, { offset = -1 }: StatementFault): Span {
  const text = span.source.text.slice(span.start, span.end);
  const places = expressions.map((each) => ({
    sent: sql.lastIndexOf(each),
    at: text.lastIndexOf(each),
    size: each.length,
  }));
  const hit = places.find(({ sent, at, size }) => at >= 0 && offset >= sent && offset < sent + size);
  if (hit) return spanAt(span.source, span.start + hit.at + offset - hit.sent);
  const [only, other] = places;
  return only && !other && only.at >= 0
    ? { ...span, start: span.start + only.at, end: span.start + only.at + only.size }
    : span;
}

export class RawSqlJudge {
  private readonly text: string;
  private readonly words: Words;
  /** Functions and types of which the engine has at most a stand-in, whose volatility and casts may be untrue. */
  private readonly foreignNames: readonly string[];
  private readonly hasOwnOperators: boolean;
  private readonly createsExtensions: boolean;

  constructor(schema: Schema, stubs: readonly Source[], migrations?: OtherSql) {
    const handWritten = [...stubs.map(({ text }) => text), ...(migrations?.handWritten ?? [])];
    const all = [...handWritten, ...(migrations?.generated ?? [])].join('\n');
    const types = schema.tables
      .flatMap(({ columns }) => columns.filter(isMadeElsewhere))
      .map(({ type }) => type.storage.name);
    this.foreignNames = [...[...all.matchAll(creation)].map(([, name = '']) => name), ...types].map(lastPart);
    this.text = handWritten.join('\n');
    this.words = wordsOf(`${this.text} ${this.foreignNames.join(' ')}`);
    this.hasOwnOperators = /\bcreate\s+(operator|cast)\b/i.test(all);
    this.createsExtensions = /\bcreate\s+extension\b/i.test(this.text);
  }

  judge(probe: Probe, fault: StatementFault): Diagnostic[] {
    const { message, detail, hint, code = '' } = fault;
    const place = placeOf(probe, fault);
    const name = unknownName(fault);
    if (name !== undefined)
      return fault.lacksExtension || this.mayBeMade(name) ? [] : [unknownWarning(place, probe, fault)];
    if (engineFaults.test(code) || (code !== '42601' && this.isInDoubt(probe, fault))) return [];
    const remedy = hint ? sentence(hint).replace(/\?\.$/, '?') : 'Mend the SQL between the brackets.';
    return [error(place, sentence(`PostgreSQL refuses this ${probe.subject}: ${message}`, detail), remedy)];
  }

  private mayBeMade(name: string): boolean {
    if (this.createsExtensions) return true;
    return wordsOf(name).size > 0
      ? mentions(this.words, lastPart(name))
      : this.hasOwnOperators && this.text.includes(name);
  }

  /** Whether the fault may stem from a stand-in, or from what the project's other SQL adds. */
  private isInDoubt({ table, columns, expressions }: Probe, { code = '', message }: StatementFault): boolean {
    const [, column] = /^column "(.*)" does not exist/s.exec(message) ?? [];
    if (column !== undefined) return mentions(this.words, column);
    const used = table.columns.filter(({ name }) => columns.includes(name));
    const words = wordsOf(expressions.join(' '));
    return (
      used.some((each) => isMadeElsewhere(each) || each.type.isDomain) ||
      this.foreignNames.some((name) => mentions(words, name)) ||
      (this.hasOwnOperators && /^(42883|42804|42846)$/.test(code))
    );
  }
}

function unknownWarning(place: Span, { subject }: Probe, { message }: StatementFault): Diagnostic {
  const [, extension] = /^extension "(.*)"/.exec(message) ?? [];
  const remedy = extension
    ? `Add ${shown(`extension [${extension}]`)} to a template.`
    : 'Mend the name. If it is made elsewhere, declare its extension with `extension [..]`, or describe it in a file that `stubs` in lazy-elephant.json names.';
  return warning(place, sentence(`this ${subject} was not checked: ${message}`), remedy);
}
