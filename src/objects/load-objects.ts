// Loads the templates' tables, the stubs and the object files into the engine, and reads back what the objects are.
import { inEngineTransaction } from '../catalog/engine-objects';
import { readMadeObjects } from '../catalog/read-objects';
import { type Engine, EngineStopped, ownerRole } from '../engine/engine';
import { type SchemaPast, schemaChanges } from '../queries/faults/schema-changes';
import { limitError, spanAt } from '../queries/faults/wording';
import type { SchemaObjects } from '../schema/database-objects';
import type { Schema } from '../schema/model';
import { type Diagnostic, hasErrors } from '../syntax/diagnostic';
import { compareText } from '../syntax/source';
import { DatabaseLoader } from './loading/database-loader';
import { type LoadPlan, type ObjectInputs, planLoad } from './loading/plan-load';
import { bodyFailures } from './loading/routine-bodies';
import { triggerFieldErrors, triggerFieldFaults } from './plpgsql/trigger-fields';
import { loadErrors } from './results/load-errors';
import { lostEffectErrors, systemGrantErrors } from './results/lost-effects';
import { type Entries, findOwnEntries } from './results/own-entries';
import { readWithRevokes } from './results/revoked-rights';
import { schemaObjects } from './results/schema-objects';
import { newSqlWarnings, unknownTypeWarning } from './results/warnings';
import { objectionErrors } from './statements/read-statements';

export interface LoadRequest extends ObjectInputs {
  /** Asked only after an error, to name the change to the templates that is behind it. */
  past?(): Promise<SchemaPast>;
}

export interface LoadedObjects {
  /** After an error its `objects` are those that could be made. */
  readonly schema: Schema;
  readonly diagnostics: readonly Diagnostic[];
}

export function withObjects(schema: Schema, objects: SchemaObjects, schemas: readonly string[]): Schema {
  return { ...schema, objects, schemas: [...new Set([...schema.schemas, ...schemas])].sort(compareText) };
}

/** Only for what the project manages: a stub need not have all the columns of what it describes. */
function columnsByKey({ all, managed }: Entries): (key: string) => readonly string[] | undefined {
  const columns = new Map<string, string[]>();
  for (const { kind, parent = '', name } of all.values())
    if (kind === 'column') columns.set(parent, [...(columns.get(parent) ?? []), name]);
  const columnsOf = (key: string): readonly string[] | undefined => {
    const object = managed.has(key) ? all.get(key) : undefined;
    if (object?.kind === 'partition') return columnsOf(object.parent ?? '');
    return object && (object.columns?.map(({ name }) => name) ?? columns.get(key));
  };
  return columnsOf;
}

function inFileOrder(left: Diagnostic, right: Diagnostic): number {
  return compareText(left.path ?? '', right.path ?? '') || (left.span?.start ?? 0) - (right.span?.start ?? 0);
}

async function load(
  engine: Engine,
  loader: DatabaseLoader,
  plan: LoadPlan,
  request: LoadRequest,
): Promise<LoadedObjects> {
  const { schema } = request;
  const { done, failures } = loader.runner;
  await loader.load();
  const bodies = await bodyFailures(engine, loader);
  await loader.grant();
  loader.runner.running = undefined;
  const isFreeSequence = (transaction: number): boolean => done.get(transaction)?.origin === 'object';
  const made = await inEngineTransaction(engine, (query) =>
    readWithRevokes(query, done, () =>
      readMadeObjects(query, { owners: 'other', isFreeSequence, migrator: ownerRole }),
    ),
  );
  const entries = findOwnEntries(made, done, schema);
  const withModifiers = await loader.types.modifierSpelling();
  const respell = (text: string): string => withModifiers(text).replaceAll(ownerRole, 'CURRENT_USER');
  const objects = schemaObjects(entries, plan.statements, respell);

  const hasFailed = bodies.size > 0 || [...failures.keys()].some(({ statement }) => statement);
  const past = hasFailed ? await request.past?.() : undefined;
  const changes = past ? schemaChanges(schema, past) : [];
  const diagnostics = [
    ...objectionErrors(plan.statements),
    ...loadErrors(bodies, { schema, plan, loader, changes }),
    ...lostEffectErrors(entries, done, schema),
    ...(await systemGrantErrors(engine, done)),
    ...triggerFieldErrors(triggerFieldFaults(objects.list, columnsByKey(entries)), schema.tables),
    ...newSqlWarnings(objects.list),
  ];
  if (!hasErrors(diagnostics) && request.objects.length > 0)
    diagnostics.push(...loader.unknownTypes.map(unknownTypeWarning));
  await engine.run('RESET check_function_bodies; RESET client_min_messages');
  return { schema: withObjects(schema, objects, plan.schemas), diagnostics: diagnostics.sort(inFileOrder) };
}

/** The engine is an empty one from `startOwnerEngine`, and is left holding all that was loaded. */
export async function loadObjects(
  engine: Engine,
  request: LoadRequest,
  plan: LoadPlan = planLoad(request),
): Promise<LoadedObjects> {
  const loader = new DatabaseLoader(engine, plan, request.schema);
  try {
    return await load(engine, loader, plan, request);
  } catch (thrown) {
    if (!(thrown instanceof EngineStopped)) throw thrown;
    const span = loader.runner.running?.span;
    return { schema: request.schema, diagnostics: [limitError(span && spanAt(span.source, span.start), thrown)] };
  }
}
