#nullable enable

namespace LazyElephant.Plumbing;

// Written like this, no class or namespace of the application can hide a library's.
using global::System;
using global::System.Collections.Generic;
using global::System.Linq;
using global::System.Threading;
using global::System.Threading.Tasks;
using global::Npgsql;

// What only queries need. A batch runs one statement for each item, in one round trip and all or none.
internal sealed partial class SqlRunner
{
    /// <summary>The number of rows that the statement changed or gave. Only a batch's command tells the latter.</summary>
    public async Task<long> CountRows(string sql, NpgsqlParameter[] parameters, CancellationToken cancellationToken)
    {
        var lease = Borrow();
        try
        {
            await lease.Open(cancellationToken).ConfigureAwait(false);
            using var batch = lease.Connection.CreateBatch();
            batch.BatchCommands.Add(BatchCommand(sql, parameters));
            await batch.ExecuteNonQueryAsync(cancellationToken).ConfigureAwait(false);
            return (long)batch.BatchCommands[0].Rows;
        }
        finally
        {
            await lease.Return().ConfigureAwait(false);
        }
    }

    public Task ExecuteBatch<TItem>(
        string sql, IEnumerable<TItem> items, Func<TItem, NpgsqlParameter[]> bind, CancellationToken cancellationToken) =>
        RunBatch(sql, items, bind, batch => batch.ExecuteNonQueryAsync(cancellationToken), cancellationToken);

    /// <summary>For each item its first row, or the default value when there is none.</summary>
    public async Task<List<T?>> QueryRowBatch<TItem, T>(
        string sql,
        IEnumerable<TItem> items,
        Func<TItem, NpgsqlParameter[]> bind,
        Func<NpgsqlDataReader, T> read,
        CancellationToken cancellationToken)
    {
        var results = new List<T?>();
        await RunBatch(sql, items, bind, ReadAll, cancellationToken).ConfigureAwait(false);
        return results;

        async Task ReadAll(NpgsqlBatch batch)
        {
            var reader = await batch.ExecuteReaderAsync(cancellationToken).ConfigureAwait(false);
            await using (reader.ConfigureAwait(false))
            {
                do
                {
                    results.Add(await reader.ReadAsync(cancellationToken).ConfigureAwait(false) ? read(reader) : default);
                }
                while (await reader.NextResultAsync(cancellationToken).ConfigureAwait(false));
            }
        }
    }

    /// <summary>For each item its rows.</summary>
    public async Task<List<List<T>>> QueryBatch<TItem, T>(
        string sql,
        IEnumerable<TItem> items,
        Func<TItem, NpgsqlParameter[]> bind,
        Func<NpgsqlDataReader, T> read,
        CancellationToken cancellationToken)
    {
        var results = new List<List<T>>();
        await RunBatch(sql, items, bind, ReadAll, cancellationToken).ConfigureAwait(false);
        return results;

        async Task ReadAll(NpgsqlBatch batch)
        {
            var reader = await batch.ExecuteReaderAsync(cancellationToken).ConfigureAwait(false);
            await using (reader.ConfigureAwait(false))
            {
                do
                {
                    results.Add([]);
                    while (await reader.ReadAsync(cancellationToken).ConfigureAwait(false))
                    {
                        results[^1].Add(read(reader));
                    }
                }
                while (await reader.NextResultAsync(cancellationToken).ConfigureAwait(false));
            }
        }
    }

    /// <summary>Copies values or records as <see cref="Copy"/> does entities.</summary>
    public Task<long> CopyInto<T>(
        string table, IEnumerable<T> rows, ColumnMap<CopiedRow<T>>[] columns, CancellationToken cancellationToken)
    {
        ArgumentNullException.ThrowIfNull(rows);
        // Copy is done with a row before it takes the next, so one holder serves them all.
        var holder = new CopiedRow<T>();
        var neverRead = new TableMap<CopiedRow<T>>(table, "", _ => holder, (_, row) => row, columns);
        return Copy(neverRead, rows.Select(holder.Holding), cancellationToken);
    }

    private async Task RunBatch<TItem>(
        string sql,
        IEnumerable<TItem> items,
        Func<TItem, NpgsqlParameter[]> bind,
        Func<NpgsqlBatch, Task> run,
        CancellationToken cancellationToken)
    {
        ArgumentNullException.ThrowIfNull(items);
        var lease = Borrow();
        try
        {
            using var batch = new NpgsqlBatch(lease.Connection);
            foreach (var item in items)
            {
                batch.BatchCommands.Add(BatchCommand(sql, bind(item)));
            }
            if (batch.BatchCommands.Count > 0)
            {
                await lease.Open(cancellationToken).ConfigureAwait(false);
                await run(batch).ConfigureAwait(false);
            }
        }
        finally
        {
            await lease.Return().ConfigureAwait(false);
        }
    }

    private static NpgsqlBatchCommand BatchCommand(string sql, NpgsqlParameter[] parameters)
    {
        var command = new NpgsqlBatchCommand(sql);
        foreach (var parameter in parameters)
        {
            command.Parameters.Add(parameter);
        }
        return command;
    }
}

/// <summary>Lets a value or a struct stand where COPY expects an entity.</summary>
internal sealed class CopiedRow<T>
{
    public T Value { get; private set; } = default!;

    public CopiedRow<T> Holding(T value)
    {
        Value = value;
        return this;
    }
}
