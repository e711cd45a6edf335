// The column maps of a `:copyfrom` query, which goes through the same plumbing as `BulkInsert`.
import type { Parameter, Query } from '../../queries/model';
import type { Column, Table } from '../../schema/model';
import { quoteName } from '../../schema/names/quoting';
import { stringLiteral } from '../escaping';
import type { FileScope } from '../file-scope';
import { ValueAccess } from '../mapping/value-access';
import { binaryIsText } from '../mapping/wire-forms';

/** Binary COPY converts nothing, so any other value goes as text. The text of MONEY depends on the server's locale. */
function hasTypeOf({ type }: Parameter, column: Column | undefined): boolean {
  if (!column) return type.storage.name === 'money';
  return column.type.storage.name === type.storage.name && column.type.array === type.array;
}

/** `item` is the C# type of a row, and `members` pick each parameter out of one. `table` is absent if made elsewhere. */
export function copyColumns(
  query: Query,
  table: Table | undefined,
  item: string,
  members: readonly string[],
  scope: FileScope,
): string[] {
  const { plumbingNamespace } = scope.names;
  const row = scope.generic(plumbingNamespace, 'CopiedRow', item);
  return query.parameters.map((parameter, at) => {
    const name = query.copy?.columns[at] ?? '';
    const column = table?.columns.find((each) => each.name === name);
    const access = new ValueAccess(parameter, scope);
    const sent = access.send(`row.Value${members[at]}`, 'present');
    const isExact = hasTypeOf(parameter, column);
    const [type, dbType, value] =
      isExact || access.travelsAsText
        ? [access.sentType, access.dbType, sent]
        : [
            'string?',
            `${scope.library('NpgsqlTypes', 'NpgsqlDbType')}.Unknown`,
            `${scope.plumbing('PgText')}.Of(${sent}, ${access.dbType})`,
          ];
    const traits = [
      ...(column?.sequence?.kind === 'identity always' ? ['IsIdentityAlways = true'] : []),
      ...(isExact && binaryIsText(parameter.type) ? ['BinaryIsText = true'] : []),
    ];
    const map = scope.generic(plumbingNamespace, 'ColumnMap', `${row}, ${type}`);
    const created = `new ${map}(${stringLiteral(quoteName(name))}, "${parameter.name}", ${dbType}, row => ${value})`;
    return traits.length > 0 ? `${created} { ${traits.join(', ')} }` : created;
  });
}
