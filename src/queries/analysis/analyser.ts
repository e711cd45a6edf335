// Judges one statement: PostgreSQL parses and types it, and its analysed tree tells the rest.
import { type Engine, SqlError } from '../../engine/engine';
import type { Token } from '../sql/tokens';
import { Catalog } from './catalog/catalog';
import { sqlTypeOf } from './catalog/types';
import type { AnalyseStatement } from './facts';
import { orderByFaults } from './faults/order-by';
import { planningFaults } from './faults/planning';
import { requiredColumnFaults } from './faults/required-columns';
import { tableRowFaults } from './faults/table-rows';
import { utilityFaults } from './faults/utility';
import { columnFacts, parameterFacts, plainInsertOf } from './gather-facts';
import { findStars } from './rewrite/find-stars';
import { inferTypes, isTypingError, sentinelTests } from './rewrite/parameter-casts';
import { portableSql } from './rewrite/portable-sql';
import { widenParameters } from './rewrite/widen-parameters';
import { faultOf, orRefusal, parseStatement, type Statement } from './statement';
import { createEvaluator, type StatementValues } from './values/statement';

interface Parsed {
  /** Absent for an empty one. */
  readonly statement?: Statement;
  /** The places of parameters that need a cast. */
  readonly untyped: readonly Token[];
}

async function parseWithCasts(engine: Engine, sql: string, ignored: readonly Token[]): Promise<Parsed | SqlError> {
  const inferred = await inferTypes(engine, sql, ignored);
  if (inferred instanceof SqlError) return inferred;
  const statement = await orRefusal(parseStatement(engine, sql, inferred.types));
  return statement instanceof SqlError ? statement : { statement, untyped: inferred.untyped };
}

function parameterTypesOf(parsed: Parsed | SqlError): string | undefined {
  return parsed instanceof SqlError ? undefined : parsed.statement?.description.parameterTypes.join();
}

/** Parameters are cast only where PostgreSQL would refuse them, or would type them by a literal and not by a column. */
async function parse(engine: Engine, sql: string): Promise<Parsed | SqlError> {
  const statement = await orRefusal(parseStatement(engine, sql));
  let parsed: Parsed | SqlError = statement instanceof SqlError ? statement : { statement, untyped: [] };
  if (parsed instanceof SqlError && isTypingError(parsed)) parsed = await parseWithCasts(engine, sql, []);
  const sentinels = sentinelTests(sql);
  if (sentinels.length === 0) return parsed;
  const byColumns = await parseWithCasts(engine, sql, sentinels);
  return byColumns instanceof SqlError || parameterTypesOf(byColumns) === parameterTypesOf(parsed) ? parsed : byColumns;
}

function placesOf(...lists: readonly (readonly Token[])[]): Token[] {
  return [...new Map(lists.flat().map((token) => [token.start, token])).values()];
}

/** An array of a domain is sent as one of its base type, which no operator takes in its place. */
function domainArrayPlaces(catalog: Catalog, { tokens, description }: Statement): Token[] {
  const isOfDomain = (oid?: number): boolean => oid !== undefined && !!sqlTypeOf(catalog, oid).isDomainArray;
  return tokens.filter(
    ({ kind, text }) => kind === 'numbered' && isOfDomain(description.parameterTypes[Number(text.slice(1)) - 1]),
  );
}

/**
 * Await each answer before the next call, and before using the engine for anything else. `hasObjects` says that the
 * engine's domains, functions and views are the project's real ones.
 */
export function createAnalyser(engine: Engine, hasObjects = false): AnalyseStatement {
  const catalog = new Catalog(engine);
  const evaluate = createEvaluator(catalog, hasObjects);
  return async ({ sql, nullable }) => {
    const parsed = await parse(engine, sql);
    if (parsed instanceof SqlError) return { faults: [faultOf(parsed)] };
    let { statement, untyped } = parsed;
    if (!statement) return { faults: [{ message: 'There is no statement here.', offset: 0 }] };
    const refusals = await utilityFaults(engine, statement);
    if (refusals.length > 0) return { faults: refusals };

    const valuesOf = async ({ tree, description }: Statement): Promise<StatementValues> => {
      await catalog.load(tree);
      await catalog.loadTypes([...description.parameterTypes, ...description.columns.map(({ type }) => type)]);
      return evaluate(tree, nullable);
    };
    let values = await valuesOf(statement);
    const wider = widenParameters(catalog, statement, values.notes);
    const widened = wider && (await orRefusal(parseStatement(engine, sql, wider.types)));
    // Another place of the parameter, such as a function's argument, may need the narrow type.
    if (widened && !(widened instanceof SqlError)) {
      statement = widened;
      untyped = placesOf(untyped, wider.untyped);
      values = await valuesOf(statement);
    }

    const faults = [
      ...requiredColumnFaults(catalog, statement),
      ...orderByFaults(statement),
      ...tableRowFaults(catalog, statement),
    ];
    if (hasObjects) untyped = placesOf(untyped, domainArrayPlaces(catalog, statement));
    const stars = findStars(statement);
    const portable = await portableSql(engine, catalog, statement, stars, untyped);
    if ('message' in portable) return { faults: [...faults, portable] };
    faults.push(...(await planningFaults(engine, catalog, statement, portable)));
    if (faults.length > 0) return { faults };
    return {
      facts: {
        sql: portable.text,
        parameters: parameterFacts(catalog, statement, values),
        columns: columnFacts(catalog, statement, values, stars),
        plainInsert: plainInsertOf(catalog, statement),
      },
    };
  };
}
