// From PostgreSQL's refusals to errors at the user's own text: one for each cause, and none for what merely follows.
import type { SqlError } from '../../engine/engine';
import { changeBehind, type SchemaChange } from '../../queries/faults/schema-changes';
import { sentence, spanAt } from '../../queries/faults/wording';
import { closingOf, isToken } from '../../queries/sql/tokens';
import type { Schema } from '../../schema/model';
import { quoteName, quoteQualified } from '../../schema/names/quoting';
import { shown } from '../../schema/resolution';
import { closest, type Diagnostic, error } from '../../syntax/diagnostic';
import { locate, placeOf, type Span } from '../../syntax/source';
import type { DatabaseLoader } from '../loading/database-loader';
import type { LoadPlan } from '../loading/plan-load';
import type { Step } from '../loading/step';
import { nameInFailure } from '../loading/step-runner';
import { hasOutsideType } from '../loading/template-steps';
import { namesMadeBy } from '../statements/meaning';
import { meaningOfTokens, type ObjectStatement, placeIn } from '../statements/read-statements';

interface Fault {
  readonly step: Step;
  readonly failure: SqlError;
  readonly span?: Span;
  readonly sql: string;
}

export interface ErrorContext {
  readonly schema: Schema;
  readonly plan: LoadPlan;
  readonly loader: DatabaseLoader;
  readonly changes: readonly SchemaChange[];
}

const elsewhere = 'If it is made elsewhere, describe it in a file that `stubs` in lazy-elephant.json names.';
const isTaken = ({ fields }: SqlError): boolean => /^42(P07|710|723)$/.test(fields.code);
const isMissing = ({ fields }: SqlError): boolean => /^(42(P01|704|883)|3F000)$/.test(fields.code);

export function twiceError(place: Span, what: string, other: Span): Diagnostic {
  return error(place, `${what} is stated twice: here and at ${placeOf(other)}.`, 'Remove or rename one of them.');
}

function placeOfStep({ span, statement, origin, shift = 0 }: Step, failure?: SqlError): Span | undefined {
  if (!span || (origin !== 'object' && origin !== 'stub')) return span;
  const { offset } = failure?.fields ?? {};
  const missing =
    failure && (nameInFailure(failure) ?? /^column "(.*?)"/.exec(failure.message)?.[1])?.replace(/^.*\./, '');
  const named = statement?.tokens.findLast(({ text }) => text === missing || text === `"${missing}"`);
  if (offset === undefined)
    return statement
      ? placeIn(statement, failure && !isTaken(failure) ? named : undefined)
      : spanAt(span.source, span.start);
  const last = statement?.tokens.at(-1)?.start ?? span.end - span.start - 1;
  const isPastEnd = offset - shift >= span.end - span.start;
  return spanAt(span.source, span.start + (isPastEnd ? last : Math.max(offset - shift, 0)));
}

function missingHint(failure: SqlError, { schema, plan, loader }: ErrorContext): string {
  const written = nameInFailure(failure) ?? '';
  const name = written.replace(/^.*\./, '');
  const stated = plan.statements.flatMap(({ creation }) => (creation && !creation.on ? [creation.name] : []));
  const known = [...(failure.fields.code === '42883' ? [] : [...schema.tables, ...schema.enums]), ...stated];
  const meant = closest(
    name,
    known.map((each) => each.name),
  )?.word;
  const match = known.find((each) => each.name === meant);
  const isSame =
    match?.name === name && [`${match.schema}.${name}`, match.schema === 'public' && name].includes(written);
  if (match?.name === name && failure.fields.context && !written.includes('.')) {
    const why = 'As it builds an index or a materialized view, PostgreSQL 17 and later look only in pg_catalog.';
    return `A function that this calls names it. Write ${shown(quoteQualified(match))} there. ${why}`;
  }
  if (isSame) return 'Check the kind of the object, and the types of any arguments.';
  if (match?.name === name) return `Write ${shown(quoteQualified(match))}: a name without a schema means \`public\`.`;
  const lacking = loader.lacking.map((each) => quoteName(each.name)).join(', ');
  const ofExtension = lacking
    ? `The embedded PostgreSQL lacks ${lacking}, so describe what you use of that in a file that \`stubs\` in lazy-elephant.json names.`
    : elsewhere;
  return match ? `Did you mean ${shown(quoteQualified(match))}? ${ofExtension}` : ofExtension;
}

function ownHint({ failure, step }: Fault, context: ErrorContext): string | undefined {
  if (failure.message.startsWith('language ')) return 'Check its spelling. Most functions are in `sql` or `plpgsql`.';
  if (isMissing(failure) && !failure.message.startsWith('operator')) return missingHint(failure, context);
  const isSecondStatement = /^syntax error at or near "(create|alter|grant|revoke|comment)"/i.test(failure.message);
  if (isSecondStatement) return 'End the statement before it with `;`.';
  if (failure.fields.code === '58P01' && step.statement) return 'A function in C belongs in a hand-written migration.';
  return undefined;
}

/** Of the steps that have made something of the same name, the one that says most nearly the same. */
function rivalOf(step: Step, makers: readonly Step[]): Step | undefined {
  const likeness = ({ statement, table }: Step): number => {
    const [own, other] = [step.statement?.creation, statement?.creation];
    const facts = [
      (own?.name.schema ?? step.table?.schema) === (other?.name.schema ?? table?.schema),
      own?.on?.name === other?.on?.name,
      argumentsOf(step.statement) === argumentsOf(statement),
    ];
    return facts.reduce((sum, isSame) => 2 * sum + Number(isSame), 0);
  };
  return makers
    .filter((maker) => maker !== step && maker.span)
    .sort((left, right) => likeness(right) - likeness(left))[0];
}

function argumentsOf(statement: ObjectStatement | undefined): string {
  const tokens = statement?.tokens ?? [];
  const open = tokens.findIndex(({ text }) => text === '(');
  return tokens
    .slice(open, closingOf(tokens, open))
    .map(({ text }) => text.toLowerCase())
    .join(' ');
}

/** What statements would make that are refused before PostgreSQL knows their names, as after a missing `;`. */
function unreadNames(plan: LoadPlan, failures: ReadonlyMap<Step, SqlError>): Set<string> {
  const unread = [
    ...plan.statements.filter(({ objection }) => objection),
    ...[...failures].flatMap(([{ statement }, { fields }]) =>
      statement && fields.code === '42601' ? [statement] : [],
    ),
  ];
  return new Set(
    unread.flatMap(({ tokens }) =>
      tokens.flatMap((token, at) =>
        at === 0 || isToken(token, 'create') ? namesMadeBy(meaningOfTokens(tokens.slice(at))) : [],
      ),
    ),
  );
}

function faultError(fault: Fault, context: ErrorContext): Diagnostic {
  const { failure, step, span, sql } = fault;
  const { runner } = context.loader;
  const other = isTaken(failure)
    ? rivalOf(
        step,
        runner.makersOf(failure).filter((maker) => !runner.failures.has(maker)),
      )
    : undefined;
  const otherPlace = other && placeOfStep(other);
  if (span && otherPlace) {
    const what = shown(nameInFailure(failure) ?? '');
    return step.origin === 'object' ? twiceError(span, what, otherPlace) : twiceError(otherPlace, what, span);
  }
  const message = sentence(failure.message, failure.fields.detail);
  const given = failure.fields.hint && sentence(failure.fields.hint).replace(/\?\.$/, '?');
  const near = span ? locate(span).lineText : '';
  const change =
    step.statement && changeBehind({ ...failure.fields, message: failure.message }, sql, near, context.changes);
  if (change) {
    const { creation } = step.statement ?? {};
    const subject = creation?.name.name ? `${creation.kind} ${quoteName(creation.name.name)}` : 'this statement';
    const hint = [given, 'Bring the SQL in line with the change, or take the change back.'].filter(Boolean).join(' ');
    return { ...error(span, `${message} ${change.description} breaks ${subject}.`, hint), cause: change.span };
  }
  const hint = [given, ownHint(fault, context)].filter(Boolean).join(' ');
  return error(span, message, hint || 'PostgreSQL refuses this. Mend its SQL.');
}

/** What the engine lacks is no fault of a template's. */
function isExcused({ step, failure }: Fault, { loader }: ErrorContext): boolean {
  const hasStandIn = loader.types.made.size > 0 && step.table?.columns.some(hasOutsideType);
  const isStated = loader.runner.makersOf(failure).some(({ origin }) => origin === 'object');
  const mayBeLacking = isMissing(failure) && !isStated && Boolean(loader.lacking.length > 0 || hasStandIn);
  return step.origin === 'unmanaged' || mayBeLacking;
}

/** `bodies` holds the routines that are there, but whose bodies are refused. */
export function loadErrors(bodies: ReadonlyMap<Step, SqlError>, context: ErrorContext): Diagnostic[] {
  const { loader, plan } = context;
  const { runner } = loader;
  const faultOf = ([step, failure]: [Step, SqlError]): Fault => ({
    step,
    failure,
    span: placeOfStep(step, failure),
    sql: step.sql,
  });
  const failed = new Map([...runner.failures].map((each) => [each[0], faultOf(each)]));
  const objected = unreadNames(plan, runner.failures);
  const errors = new Map<Fault, Diagnostic>();
  const seen = new Set<Fault>();
  const follow = (fault: Fault, path: readonly Fault[]): void => {
    if (path.includes(fault)) errors.set(fault, cycleError(fault, path.slice(path.indexOf(fault) + 1)));
    if (seen.has(fault)) return;
    seen.add(fault);
    const makers = isMissing(fault.failure) ? runner.makersOf(fault.failure) : [];
    if (isMissing(fault.failure) && objected.has(nameInFailure(fault.failure)?.replace(/^.*\./, '') ?? '')) return;
    const cause = makers
      .flatMap((maker) => (maker === fault.step ? [] : (failed.get(maker) ?? [])))
      .find(({ failure }) => !isTaken(failure));
    // It is there now, so it was waiting for this very table.
    const awaited =
      fault.step.table && !failed.has(fault.step) && /^(function|type|relation)/.test(fault.failure.message)
        ? makers.find((maker) => loader.madeAfter(maker, fault.step))
        : undefined;
    if (cause) follow(cause, [...path, fault]);
    else if (awaited) errors.set(fault, cycleError(fault, [{ ...fault, span: placeOfStep(awaited) }]));
    else errors.set(fault, faultError(fault, context));
  };
  for (const fault of loader.tableFaults) if (!isExcused(fault, context)) follow(fault, []);
  for (const fault of failed.values()) if (!fault.step.mayFail && fault.step.origin !== 'unmanaged') follow(fault, []);
  for (const each of bodies) follow(faultOf(each), []);
  return [...errors.values()];
}

function cycleError({ span, failure }: Fault, others: readonly Fault[]): Diagnostic {
  const places = others.flatMap((other) => (other.span ? [placeOf(other.span)] : [])).join(', ');
  return error(
    span,
    `This needs ${shown(nameInFailure(failure) ?? '')}, which in turn needs this, at ${places}. Neither can be made first.`,
    'Break the circle. A function whose body is a string needs only the types of its arguments and result.',
  );
}
