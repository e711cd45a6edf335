// A repository's methods for each `flags` set, which work on its junction table.
import { type FlagSet, keyOf, type Table } from '../../schema/model';
import { quoteName, quoteQualified } from '../../schema/names/quoting';
import { escapeXml } from '../escaping';
import { ColumnAccess } from '../mapping/column-access';
import { sqlText } from '../sql-string';
import {
  expressionBody,
  type Method,
  pairsOf,
  placeholders,
  type RepositoryContext,
  runnerCall,
} from './repository-context';

function valueAccess(context: RepositoryContext, flags: FlagSet, junction: Table | undefined): ColumnAccess {
  const column = junction?.columns.find(({ name }) => name === flags.valueColumn);
  if (!column) throw new Error(`The schema has no junction table for ${flags.name}.`);
  return new ColumnAccess(column, context.scope);
}

function methodsOf(context: RepositoryContext, flags: FlagSet, value: ColumnAccess): Method[] {
  const junction = sqlText(quoteQualified(flags.junction));
  const owner = flags.ownerColumns.map((name, at) => ({
    sql: sqlText(quoteName(name)),
    comparedAs: context.key[at]?.comparedAs ?? '',
  }));
  const all = [...owner, value];
  const key = context.arguments(context.key, ['flag']);
  const parameters = [...key.sent, value.parameter('flag')];
  const test = (name: string): string =>
    context.signature(context.task('bool'), context.methodNames.claim(name + flags.property), [
      ...key.declared,
      `${value.type} flag`,
    ]);
  const match = `WHERE ${pairsOf(all, ' AND ')}`;
  const insert = [
    `INSERT INTO ${junction} (${all.map(({ sql }) => sql).join(', ')})`,
    `VALUES (${placeholders(all.length)}) ON CONFLICT DO NOTHING`,
  ];
  const exists = [`SELECT EXISTS (SELECT FROM ${junction}`, `${match})`];
  const list = [`SELECT ${value.sql} FROM ${junction}`, `WHERE ${pairsOf(owner, ' AND ')} ORDER BY ${value.sql}`];
  const set = `the row's ${escapeXml(flags.name)}`;
  return [
    {
      summary: `Adds a flag to ${set}, and says whether it is new.`,
      signature: test('AddTo'),
      body: expressionBody(runnerCall('Execute', insert, parameters)),
    },
    {
      summary: `Removes a flag from ${set}, and says whether it was there.`,
      signature: test('RemoveFrom'),
      body: expressionBody(runnerCall('Execute', [`DELETE FROM ${junction}`, match], parameters)),
    },
    {
      summary: `Whether a flag is among ${set}.`,
      signature: test('IsIn'),
      body: expressionBody(runnerCall('QueryOne', exists, parameters, 'reader => reader.GetBoolean(0)')),
    },
    {
      summary: `Lists ${set} in order of value.${flags.comment ? ` ${escapeXml(flags.comment)}` : ''}`,
      signature: context.signature(
        context.task(context.collection('List', value.type)),
        context.methodNames.claim(`Get${flags.property}`),
        key.declared,
      ),
      body: expressionBody(runnerCall('Query', list, key.sent, `reader => ${value.read(0)}`)),
    },
  ];
}

/** `junctions` are by `keyOf`. */
export function flagMethods(context: RepositoryContext, junctions: ReadonlyMap<string, Table>): Method[] {
  return context.table.flags.flatMap((flags) =>
    methodsOf(context, flags, valueAccess(context, flags, junctions.get(keyOf(flags.junction)))),
  );
}
