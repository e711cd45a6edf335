// A repository's `Columns`, `Read` and `Table`, which turn rows into instances and back.
import { quoteName, quoteQualified } from '../../schema/names/quoting';
import { stringLiteral } from '../escaping';
import { isFilledWhenUnset, type ModelMembers } from '../models/model-members';
import { NamePool } from '../name-pool';
import type { RepositoryContext } from '../repositories/repository-context';
import { sqlString, sqlText } from '../sql-string';
import type { ColumnAccess } from './column-access';
import { binaryIsText } from './wire-forms';

/** In bytes. PostgreSQL would cut a longer alias, perhaps back to the column's own name. */
const longestAliasStem = 50;

/** A cast gets a name of its own, or `ORDER BY mood` would sort by the text and not by the column. */
export function selectList(
  { columns, table }: RepositoryContext,
  selected = ({ sql, cast }: ColumnAccess): string => cast ?? sql,
): string {
  let aliases: NamePool | undefined;
  const items = columns.map((access) => {
    const [{ sql, column }, cast] = [access, selected(access)];
    if (cast === sql) return sql;
    aliases ??= new NamePool(table.columns.map(({ name }) => name));
    const stem = Buffer.byteLength(column.name) <= longestAliasStem ? column.name : 'column';
    return `${cast} AS ${sqlText(quoteName(aliases.claim(`${stem}_out`)))}`;
  });
  // RETURNING needs something to return.
  return sqlString([items.length > 0 ? items.join(', ') : '1'], '        ');
}

function traitsOf(access: ColumnAccess, context: RepositoryContext, members: ModelMembers): string {
  const { column } = access;
  const traits: string[] = [];
  if (context.key.includes(access)) traits.push('IsKey = true');
  if (context.key.includes(access) && access.comparedAs) traits.push(`KeyCast = ${stringLiteral(access.comparedAs)}`);
  if (column.generated) traits.push('IsGenerated = true');
  if (column.sequence?.kind === 'identity always') traits.push('IsIdentityAlways = true');
  if (column.default?.kind === 'constant') traits.push('HasConstantDefault = true');
  if (binaryIsText(column.type)) traits.push('BinaryIsText = true');
  if (isFilledWhenUnset(column)) {
    const tracking = members.tracked.get(column);
    traits.push(
      `IsUnset = row => ${tracking ? `!row.${tracking.isSetMethod}()` : `row.${column.property} == default`}`,
    );
  }
  return traits.length > 0 ? `\n            { ${traits.join(', ')} }` : '';
}

function columnMap(access: ColumnAccess, context: RepositoryContext, members: ModelMembers): string {
  const { name, property, nullable } = access.column;
  const types = `${context.model}, ${access.type}${nullable ? '?' : ''}`;
  const mapping = `${stringLiteral(quoteName(name))}, "${property}", ${access.dbType}, row => row.${property}`;
  const created = access.isConverted
    ? `<${types}, ${access.sentType}>(${mapping},\n            value => ${access.send('value', 'present')})`
    : `<${types}>(${mapping})`;
  return `        new ColumnMap${created}${traitsOf(access, context, members)},\n`;
}

/** The members that turn rows into instances and back. */
export function rowMapping(context: RepositoryContext, members: ModelMembers): string {
  const { model, columns, scope, table } = context;
  const reader = scope.library('Npgsql', 'NpgsqlDataReader');
  const map = scope.generic(scope.names.plumbingNamespace, 'TableMap', model);
  return `    /// <summary>The current row of a query that selects <see cref="Columns"/> first.</summary>
    public static ${model} Read(${reader} reader) => ReadInto(reader, new ${model}());

    private static ${model} ReadInto(${reader} reader, ${model} row)
    {
${columns.map((access, at) => `        row.${access.column.property} = ${access.read(at)};\n`).join('')}\
        return row;
    }

    internal static readonly ${map} Table = new(${stringLiteral(quoteQualified(table))}, Columns, Read, ReadInto,
    [
${columns.map((access) => columnMap(access, context, members)).join('')}\
    ]);
`;
}
