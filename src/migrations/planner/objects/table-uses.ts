// Which parts of the existing tables use an object. Records hold their SQL only as text, so this goes by names, and
// errs on the side of yes.
import { quoteName, quoteQualified } from '../../../schema/names/quoting';
import { expressionsOf, mentionedColumns, sqlOfExpression } from '../../definitions';
import type { StoredColumn, StoredConstraint } from '../../record-format';
import type { StoredObject } from '../../record-objects';
import { nameIn, tokensOf } from '../../sql-tokens';
import type { DatabaseState, TableState } from '../../state';

export type TableUse =
  | {
      readonly table: TableState;
      readonly as: 'type' | 'default' | 'generated' | 'partition key';
      readonly column: StoredColumn;
    }
  | { readonly table: TableState; readonly as: 'rule'; readonly constraint: StoredConstraint };

type Named = Pick<StoredObject, 'kind' | 'schema' | 'name'>;

export function isRoutine({ kind }: { readonly kind: string }): boolean {
  return kind === 'function' || kind === 'procedure' || kind === 'aggregate';
}

/** The names that stand before a parenthesis. */
export function callsIn(sql: string): string[] {
  const tokens = tokensOf(sql);
  return tokens.filter((_, at) => tokens[at + 1] === '(').map(nameIn);
}

/** The names that stand where a type, a collation or an operator class may. */
function typesIn(sql: string): string[] {
  const tokens = tokensOf(sql);
  return tokens.filter((_, at) => /^(:|\.|as|collate)$/.test(tokens[at - 1] ?? '')).map(nameIn);
}

export class TableUses {
  private readonly uses = new Map<string, TableUse[]>();

  constructor(state: Pick<DatabaseState, 'tables'>) {
    for (const table of state.tables.values()) {
      for (const column of table.columns) {
        this.add(`type ${column.type.replace(/\[\]$/, '')}`, { table, as: 'type', column });
        if (column.collation) this.addSql(`COLLATE ${column.collation}`, { table, as: 'type', column });
        if (column.default) this.addSql(column.default, { table, as: 'default', column });
        if (column.generated) this.addSql(sqlOfExpression(column.generated), { table, as: 'generated', column });
      }
      const [keyColumn] = table.columns.filter(({ name }) => mentionedColumns(table.partitionBy).includes(name));
      if (table.partitionBy && keyColumn)
        this.addSql(sqlOfExpression(table.partitionBy), { table, as: 'partition key', column: keyColumn });
      for (const constraint of table.constraints) {
        const classes = constraint.kind === 'index' ? constraint.parts.flatMap((part) => part.operatorClass ?? []) : [];
        const sql = [
          ...expressionsOf(constraint).map((each) => sqlOfExpression(each)),
          ...classes.map((each) => `.${each}`),
        ];
        this.addSql(sql.join(' '), { table, as: 'rule', constraint });
      }
    }
  }

  of(object: Named): TableUse[] {
    const find = (key: string): TableUse[] => this.uses.get(key) ?? [];
    if (isRoutine(object)) return find(`call ${object.name}`);
    if (!/^(domain|type|other)$/.test(object.kind)) return [];
    return [...find(`type ${quoteQualified(object)}`), ...find(`name ${quoteName(object.name)}`)];
  }

  private addSql(sql: string, use: TableUse): void {
    for (const name of new Set(callsIn(sql))) this.add(`call ${name}`, use);
    for (const name of new Set(typesIn(sql))) this.add(`name ${quoteName(name)}`, use);
  }

  private add(key: string, use: TableUse): void {
    const known = this.uses.get(key);
    if (known) known.push(use);
    else this.uses.set(key, [use]);
  }
}
