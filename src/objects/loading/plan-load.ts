// Works out all that the engine will be given. It starts no engine, so a cache can be asked with the outcome.
import { createSchema } from '../../postgres/statements';
import { wordsOf } from '../../queries/database/mentions';
import { keyOf, type Schema } from '../../schema/model';
import { quoteQualified } from '../../schema/names/quoting';
import { asAllManaged } from '../../schema/unmanaged';
import { compareText, type Source } from '../../syntax/source';
import { Cursor } from '../statements/cursor';
import { type Meaning, namesMadeBy } from '../statements/meaning';
import { blankedSql, type ObjectStatement, readStatements } from '../statements/read-statements';
import { extensionOf, type Stage, type Step, stages } from './step';
import { stubSteps } from './stub-steps';
import { templateSteps } from './template-steps';

export interface ObjectInputs {
  readonly schema: Schema;
  readonly objects: readonly Source[];
  readonly stubs: readonly Source[];
}

export interface LoadPlan {
  /** Those that are objected to are among them, and have no step. */
  readonly statements: readonly ObjectStatement[];
  readonly steps: readonly Step[];
  /** The schemas that the objects bring with them. */
  readonly schemas: readonly string[];
}

const stagesByKind: readonly (readonly [RegExp, Stage])[] = [
  [/^extension$/, 'extension'],
  [/^(type|domain|sequence|collation)$/, 'type'],
  [/^(function|procedure|aggregate)$/, 'routine'],
  [/^(table|foreign table)$/, 'partition'],
  [/^index$/, 'key'],
  [/view$/, 'view'],
  [/^(trigger|rule|policy|statistics|publication|event trigger)$/, 'part'],
];

function stageOf({ verb, creation, altered, actions = [] }: Meaning, partitions: ReadonlySet<string>): Stage {
  if (verb === 'comment' || verb === 'grant' || verb === 'default privileges') return verb;
  const addsKey = altered !== 'domain' && actions.some(({ setting }) => setting === 'constraint');
  const isPartOfTarget = altered === 'domain' || actions.some(({ setting }) => setting === 'definition');
  const [, stage = 'other'] = stagesByKind.find(([kinds]) => kinds.test(creation?.kind ?? altered ?? '')) ?? [];
  if (!addsKey && stage !== 'key') return creation || isPartOfTarget ? stage : 'setting';
  // A partition's index that came first would be taken for the copy of its table's.
  const table = creation?.on ?? actions[0]?.target;
  return table && partitions.has(keyOf(table)) ? 'key of partition' : 'key';
}

function objectStep(statement: ObjectStatement, partitions: ReadonlySet<string>): Step {
  const { span, tokens, actions } = statement;
  // A new sequence starts at its START WITH, which need not allow the 1 that it stands at now.
  const restarts =
    actions?.some(({ setting }) => setting === 'sequence options') && new Cursor(tokens).find('restart') < 0;
  const extension = extensionOf(statement, tokens);
  const sql = (extension ? statement.sql : blankedSql(statement)) + (restarts ? ' RESTART' : '');
  const [stage, makes] = [stageOf(statement, partitions), namesMadeBy(statement)];
  return { stage, origin: 'object', sql, makes, span, statement, extension };
}

/** The table that owns a sequence may need it for a default, so OWNED BY is a step of its own. */
function withOwnerApart(step: Step): Step[] {
  const { creation, tokens = [] } = step.statement ?? {};
  const cursor = new Cursor(tokens);
  const first = tokens[cursor.find('owned by')];
  if (creation?.kind !== 'sequence' || !first) return [step];
  cursor.skipPast('owned by');
  cursor.qualifiedName();
  const { sql } = step;
  const end = tokens[cursor.at - 1]?.end ?? sql.length;
  const alter = `ALTER SEQUENCE ${quoteQualified(creation.name)} `;
  return [
    { ...step, sql: sql.slice(0, first.start).padEnd(end) + sql.slice(end) },
    {
      ...step,
      stage: 'setting',
      sql: alter + sql.slice(first.start, end),
      makes: [],
      shift: alter.length - first.start,
    },
  ];
}

function schemasOf(steps: readonly Step[], meanings: readonly Meaning[]): string[] {
  return [
    ...steps.flatMap(({ extension }) => extension?.schema ?? []),
    ...meanings.flatMap(({ creation }) => {
      if (!creation || (creation.on && creation.kind !== 'table')) return [];
      return creation.kind === 'schema' ? creation.name.name : creation.name.schema;
    }),
  ].filter((name) => name !== '' && name !== 'public' && !name.startsWith('pg_'));
}

export function planLoad({ schema, objects, stubs }: ObjectInputs): LoadPlan {
  const statements = readStatements(objects);
  const accepted = statements.filter(({ objection }) => !objection);
  const made = (meanings: readonly Meaning[]): Set<string> =>
    new Set(meanings.flatMap(({ creation }) => (creation?.kind === 'table' ? [keyOf(creation.name)] : [])));
  const partitions = made(accepted);
  const ofObjects = accepted
    .filter(({ creation }) => creation?.kind !== 'schema')
    .flatMap((each) => withOwnerApart(objectStep(each, partitions)));
  const ofStubs = stubSteps(stubs, accepted);
  const stubMeanings = ofStubs.map(({ meaning }) => meaning);
  const isOnAll = ({ verb, tokens }: ObjectStatement): boolean =>
    verb === 'grant' && new Cursor(tokens).find('on all') >= 0;
  const ofTemplates = templateSteps(schema, {
    words: wordsOf([...ofObjects, ...ofStubs].map(({ sql }) => sql).join('\n')),
    allTables: accepted.some(isOnAll),
    stubbed: made(stubMeanings),
  });

  const elsewhere = new Set([...schemasOf(ofStubs, stubMeanings), ...(schema.unmanaged?.schemas ?? [])]);
  const stated = accepted.flatMap(({ creation }) => (creation?.kind === 'schema' ? [creation.name.name] : []));
  const schemas = [...new Set(schemasOf(ofObjects, accepted))].filter(
    (name) => stated.includes(name) || !elsewhere.has(name),
  );
  const all = [...new Set([...asAllManaged(schema).schemas, ...schemas, ...elsewhere])].sort(compareText);
  const steps: Step[] = [
    ...all.map(
      (name): Step => ({ stage: 'schema', origin: 'template', sql: createSchema(name), makes: [], mayFail: true }),
    ),
    // Of two that make one extension, the first says in which schema.
    ...[...ofObjects, ...ofStubs].filter(({ stage }) => stage === 'extension'),
    ...ofTemplates,
    ...[...ofStubs, ...ofObjects].filter(({ stage }) => stage !== 'extension'),
  ];
  return {
    statements,
    schemas,
    steps: steps.sort((left, right) => stages.indexOf(left.stage) - stages.indexOf(right.stage)),
  };
}
