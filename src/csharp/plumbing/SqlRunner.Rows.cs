#nullable enable

namespace LazyElephant.Plumbing;

// Written like this, no class or namespace of the application can hide a library's.
using global::System;
using global::System.Threading;
using global::System.Threading.Tasks;

// Each method takes the SQL for the usual row. A row that differs in which defaults it leaves unset gets the same
// statement over other columns.
internal sealed partial class SqlRunner
{
    /// <summary>The usual row leaves every default unset.</summary>
    public Task<TRow> Insert<TRow>(string sql, TableMap<TRow> table, TRow entity, CancellationToken cancellationToken)
        where TRow : class, new()
    {
        ArgumentNullException.ThrowIfNull(entity);
        var columns = table.InsertedColumns(entity);
        sql = columns == table.Required ? sql : $"{table.InsertSql(columns)} RETURNING {table.SelectList}";
        return QueryOne(sql, table.Bind(entity, columns), table.Read, cancellationToken);
    }

    /// <summary>The usual row has every default set.</summary>
    public Task<TRow?> Update<TRow>(string sql, TableMap<TRow> table, TRow entity, CancellationToken cancellationToken)
        where TRow : class, new()
    {
        ArgumentNullException.ThrowIfNull(entity);
        var columns = table.UpdatedColumns(entity);
        sql = columns == table.Updatable ? sql : table.UpdateSql(columns, table.SelectList);
        return QueryRow(sql, table.Bind(entity, [.. columns, .. table.Key]), table.Read, cancellationToken);
    }

    /// <summary>The usual row has its key set, and leaves every other default unset.</summary>
    public async Task<TRow> Upsert<TRow>(string sql, TableMap<TRow> table, TRow entity, CancellationToken cancellationToken)
        where TRow : class, new()
    {
        ArgumentNullException.ThrowIfNull(entity);
        var columns = table.InsertedColumns(entity);
        if (Array.Exists(table.Key, column => column.IsUnsetIn(entity)))
        {
            // A row with no key yet is new. Were its generated key taken, an update would overwrite a stranger.
            sql = $"{table.InsertSql(columns)} RETURNING {table.SelectList}";
            return await QueryOne(sql, table.Bind(entity, columns), table.Read, cancellationToken).ConfigureAwait(false);
        }
        sql = Array.Exists(columns, column => column.IsUnset is not null && !column.IsKey) ? table.UpsertSql(columns) : sql;
        // With nothing to update, a conflict returns no row.
        return await QueryRow(sql, table.Bind(entity, columns), table.Read, cancellationToken).ConfigureAwait(false)
            ?? await QueryOne(table.SelectSql(table.SelectList), table.Bind(entity, table.Key), table.Read, cancellationToken)
                .ConfigureAwait(false);
    }
}
