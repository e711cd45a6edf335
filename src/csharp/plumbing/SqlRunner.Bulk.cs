#nullable enable

namespace LazyElephant.Plumbing;

// Written like this, no class or namespace of the application can hide a library's.
using global::System;
using global::System.Collections.Generic;
using global::System.Data;
using global::System.Text;
using global::System.Threading;
using global::System.Threading.Tasks;
using global::Npgsql;

internal sealed partial class SqlRunner
{
    private const int MostParameters = 65_535;
    private const int MostRowsInStatement = 1_000;

    /// <summary>Starting a COPY takes round trips, which fewer rows than this do not repay.</summary>
    private const int ShortCopy = 50;

    public Task<List<TRow>> InsertMany<TRow>(
        TableMap<TRow> table, IEnumerable<TRow> entities, CancellationToken cancellationToken)
        where TRow : class, new()
    {
        ArgumentNullException.ThrowIfNull(entities);
        return Atomically(Insert, cancellationToken);

        async Task<List<TRow>> Insert(NpgsqlConnection connection)
        {
            var stored = new List<TRow>();
            using var rows = entities.GetEnumerator();
            for (var row = Next(rows); row is not null;)
            {
                using var command = InsertCommand(connection, table, rows, ref row);
                command.CommandText += $" RETURNING {table.SelectList}";
                var reader = await command.ExecuteReaderAsync(cancellationToken).ConfigureAwait(false);
                await using (reader.ConfigureAwait(false))
                {
                    while (await reader.ReadAsync(cancellationToken).ConfigureAwait(false))
                    {
                        stored.Add(table.Read(reader));
                    }
                }
            }
            return stored;
        }
    }

    /// <summary>
    /// COPY gives a column its default only by leaving it out, so each run of rows that leave the same columns unset
    /// is one COPY. Rows that keep changing, or that neither format of COPY can carry, go by INSERT. Order is kept.
    /// </summary>
    public Task<long> Copy<TRow>(TableMap<TRow> table, IEnumerable<TRow> entities, CancellationToken cancellationToken)
        where TRow : class, new()
    {
        ArgumentNullException.ThrowIfNull(entities);
        return Atomically(CopyAll, cancellationToken);

        async Task<long> CopyAll(NpgsqlConnection connection)
        {
            long total = 0;
            using var rows = entities.GetEnumerator();
            for (var row = Next(rows); row is not null;)
            {
                long copied = 0;
                var columns = table.InsertedColumns(row);
                var isBinary = Array.TrueForAll(columns, column => column.CanCopyBinary(connection.PostgreSqlVersion));
                if (columns.Length > 0 && (isBinary || Array.TrueForAll(columns, column => column.CanCopyText())))
                {
                    var run = isBinary
                        ? CopyRun(connection, table, columns, rows, row, cancellationToken)
                        : CopyRunAsText(connection, table, columns, rows, row, cancellationToken);
                    (copied, row) = await run.ConfigureAwait(false);
                    total += copied;
                }
                if (copied < ShortCopy && row is not null)
                {
                    using var command = InsertCommand(connection, table, rows, ref row);
                    total += await command.ExecuteNonQueryAsync(cancellationToken).ConfigureAwait(false);
                }
            }
            return total;
        }
    }

    private static async Task<(long Copied, TRow? Next)> CopyRun<TRow>(
        NpgsqlConnection connection,
        TableMap<TRow> table,
        ColumnMap<TRow>[] columns,
        IEnumerator<TRow> rows,
        TRow first,
        CancellationToken cancellationToken)
        where TRow : class, new()
    {
        var sql = table.CopySql(columns, "FORMAT BINARY");
        var importer = await connection.BeginBinaryImportAsync(sql, cancellationToken).ConfigureAwait(false);
        await using (importer.ConfigureAwait(false))
        {
            var unset = table.UnsetDefaults(first);
            TRow? row = first;
            for (; row is not null && table.LeavesUnset(row, unset); row = Next(rows))
            {
                cancellationToken.ThrowIfCancellationRequested();
                await importer.StartRowAsync(cancellationToken).ConfigureAwait(false);
                foreach (var column in columns)
                {
                    await column.Write(importer, row, cancellationToken).ConfigureAwait(false);
                }
            }
            return ((long)await importer.CompleteAsync(cancellationToken).ConfigureAwait(false), row);
        }
    }

    /// <summary>One INSERT of as many rows as fit, from <paramref name="row"/> on, which becomes the first left over.</summary>
    private static NpgsqlCommand InsertCommand<TRow>(
        NpgsqlConnection connection, TableMap<TRow> table, IEnumerator<TRow> rows, ref TRow? row)
        where TRow : class, new()
    {
        var columns = table.Writable;
        var mostRows = Math.Min(MostRowsInStatement, MostParameters / Math.Max(1, columns.Length));
        var command = connection.CreateCommand();
        var values = new StringBuilder();
        var count = 0;
        for (; row is not null && count < mostRows; count++, row = Next(rows))
        {
            values.Append(count == 0 ? "(" : ", (");
            for (var i = 0; i < columns.Length; i++)
            {
                values.Append(i == 0 ? "" : ", ");
                if (columns[i].IsUnsetIn(row))
                {
                    values.Append("DEFAULT");
                    continue;
                }
                command.Parameters.Add(columns[i].Parameter(row));
                values.Append('$').Append(command.Parameters.Count);
            }
            values.Append(')');
        }
        command.CommandText = columns.Length == 0
            ? $"INSERT INTO {table.Name} SELECT FROM generate_series(1, {count})"
            : table.InsertSql(columns, values.ToString());
        return command;
    }

    private static TRow? Next<TRow>(IEnumerator<TRow> rows)
        where TRow : class =>
        rows.MoveNext() ? rows.Current ?? throw new ArgumentException("One of the entities is null.") : null;

    /// <summary>In a transaction of its own, or under a savepoint of one that is already open.</summary>
    private async Task<T> Atomically<T>(Func<NpgsqlConnection, Task<T>> work, CancellationToken cancellationToken)
    {
        var lease = Borrow();
        try
        {
            await lease.Open(cancellationToken).ConfigureAwait(false);
            var transaction = await TryBegin(lease.Connection, cancellationToken).ConfigureAwait(false);
            if (transaction is null)
            {
                await Run("SAVEPOINT lazy_elephant").ConfigureAwait(false);
            }
            T result;
            try
            {
                result = await work(lease.Connection).ConfigureAwait(false);
            }
            catch
            {
                await Undo(transaction).ConfigureAwait(false);
                throw;
            }
            await (transaction?.CommitAsync(CancellationToken.None) ?? Run("RELEASE lazy_elephant")).ConfigureAwait(false);
            return result;
        }
        finally
        {
            await lease.Return().ConfigureAwait(false);
        }

        async Task Run(string sql)
        {
            using var command = lease.Command(sql, []);
            await command.ExecuteNonQueryAsync(CancellationToken.None).ConfigureAwait(false);
        }

        async Task Undo(NpgsqlTransaction? transaction)
        {
            try
            {
                await (transaction?.RollbackAsync(CancellationToken.None) ?? Run("ROLLBACK TO lazy_elephant")).ConfigureAwait(false);
                await (transaction is null ? Run("RELEASE lazy_elephant") : Task.CompletedTask).ConfigureAwait(false);
            }
            catch (Exception) when (lease.Connection.State != ConnectionState.Open)
            {
                // The server undoes the work of a lost connection, and the caller needs the error that lost it.
            }
        }
    }

    /// <summary>Npgsql has no other way to ask for an open transaction, which may also be a TransactionScope's.</summary>
    private static async Task<NpgsqlTransaction?> TryBegin(NpgsqlConnection connection, CancellationToken cancellationToken)
    {
        try
        {
            return await connection.BeginTransactionAsync(cancellationToken).ConfigureAwait(false);
        }
        catch (InvalidOperationException)
        {
            return null;
        }
    }
}
