#nullable enable

namespace LazyElephant.Plumbing;

// Written like this, no class or namespace of the application can hide a library's.
using global::System;
using global::System.Collections.Generic;
using global::System.Data;
using global::System.Data.Common;
using global::System.Runtime.CompilerServices;
using global::System.Threading;
using global::System.Threading.Tasks;
using global::Npgsql;

/// <summary>Runs a repository's SQL, on a pooled connection for each call or on the caller's own.</summary>
internal sealed partial class SqlRunner
{
    private readonly string? _connectionString;
    private readonly NpgsqlDataSource? _dataSource;
    private readonly NpgsqlConnection? _connection;
    private readonly DbTransaction? _transaction;

    public SqlRunner(string connectionString) =>
        _connectionString = connectionString ?? throw new ArgumentNullException(nameof(connectionString));

    public SqlRunner(NpgsqlDataSource dataSource) =>
        _dataSource = dataSource ?? throw new ArgumentNullException(nameof(dataSource));

    public SqlRunner(DbConnection connection, DbTransaction? transaction)
    {
        ArgumentNullException.ThrowIfNull(connection);
        _connection = connection as NpgsqlConnection
            ?? throw new ArgumentException($"Expected an NpgsqlConnection, not {connection.GetType()}.", nameof(connection));
        _transaction = transaction;
        if (transaction is not null && ConnectionOf(transaction) != connection)
        {
            throw new ArgumentException("The transaction does not belong to this connection.", nameof(transaction));
        }
    }

    /// <summary>Throws once the transaction has ended, where Npgsql would run a command outside it.</summary>
    public static DbConnection ConnectionOf(DbTransaction transaction)
    {
        try
        {
            // Npgsql tells that a transaction has ended only by refusing to be used.
            _ = transaction.IsolationLevel;
        }
        catch (InvalidOperationException refusal)
        {
            throw TransactionEnded(refusal);
        }
        return transaction.Connection ?? throw TransactionEnded();
    }

    /// <summary>Npgsql reuses a disposed transaction's object, so an open one may by now be another connection's.</summary>
    public static void RequireOpen(DbTransaction? transaction, DbConnection? begunOn)
    {
        if (transaction is not null && ConnectionOf(transaction) != begunOn)
        {
            throw TransactionEnded();
        }
    }

    /// <summary>The first row, or the default value when there is none.</summary>
    public Task<T?> QueryRow<T>(
        string sql, NpgsqlParameter[] parameters, Func<NpgsqlDataReader, T> read, CancellationToken cancellationToken) =>
        FirstRow(sql, parameters, read, isRequired: false, cancellationToken);

    /// <summary>The first row of a statement that must give one.</summary>
    public Task<T> QueryOne<T>(
        string sql, NpgsqlParameter[] parameters, Func<NpgsqlDataReader, T> read, CancellationToken cancellationToken) =>
        FirstRow(sql, parameters, read, isRequired: true, cancellationToken)!;

    public async Task<List<T>> Query<T>(
        string sql, NpgsqlParameter[] parameters, Func<NpgsqlDataReader, T> read, CancellationToken cancellationToken)
    {
        var lease = Borrow();
        try
        {
            await lease.Open(cancellationToken).ConfigureAwait(false);
            using var command = lease.Command(sql, parameters);
            var reader = await command.ExecuteReaderAsync(cancellationToken).ConfigureAwait(false);
            await using (reader.ConfigureAwait(false))
            {
                var rows = new List<T>();
                while (await reader.ReadAsync(cancellationToken).ConfigureAwait(false))
                {
                    rows.Add(read(reader));
                }
                await Finish(reader, cancellationToken).ConfigureAwait(false);
                return rows;
            }
        }
        finally
        {
            await lease.Return().ConfigureAwait(false);
        }
    }

    public async IAsyncEnumerable<T> Stream<T>(
        string sql,
        NpgsqlParameter[] parameters,
        Func<NpgsqlDataReader, T> read,
        [EnumeratorCancellation] CancellationToken cancellationToken)
    {
        var lease = Borrow();
        try
        {
            await lease.Open(cancellationToken).ConfigureAwait(false);
            using var command = lease.Command(sql, parameters);
            var reader = await command.ExecuteReaderAsync(cancellationToken).ConfigureAwait(false);
            await using (reader.ConfigureAwait(false))
            {
                while (await reader.ReadAsync(cancellationToken).ConfigureAwait(false))
                {
                    // Npgsql stops the query once it runs out of buffered rows. A throw here would wait for them all.
                    if (!cancellationToken.IsCancellationRequested)
                    {
                        yield return read(reader);
                    }
                }
                await Finish(reader, cancellationToken).ConfigureAwait(false);
                cancellationToken.ThrowIfCancellationRequested();
            }
        }
        finally
        {
            await lease.Return().ConfigureAwait(false);
        }
    }

    /// <summary>Whether the statement changed any row.</summary>
    public async Task<bool> Execute(string sql, NpgsqlParameter[] parameters, CancellationToken cancellationToken)
    {
        var lease = Borrow();
        try
        {
            await lease.Open(cancellationToken).ConfigureAwait(false);
            using var command = lease.Command(sql, parameters);
            return await command.ExecuteNonQueryAsync(cancellationToken).ConfigureAwait(false) > 0;
        }
        finally
        {
            await lease.Return().ConfigureAwait(false);
        }
    }

    private async Task<T?> FirstRow<T>(
        string sql,
        NpgsqlParameter[] parameters,
        Func<NpgsqlDataReader, T> read,
        bool isRequired,
        CancellationToken cancellationToken)
    {
        var lease = Borrow();
        try
        {
            await lease.Open(cancellationToken).ConfigureAwait(false);
            using var command = lease.Command(sql, parameters);
            var reader = await command.ExecuteReaderAsync(cancellationToken).ConfigureAwait(false);
            await using (reader.ConfigureAwait(false))
            {
                var isFound = await reader.ReadAsync(cancellationToken).ConfigureAwait(false);
                var row = isFound ? read(reader) : default;
                await Finish(reader, cancellationToken).ConfigureAwait(false);
                return isFound || !isRequired ? row : throw new InvalidOperationException($"No row came back from: {sql}");
            }
        }
        finally
        {
            await lease.Return().ConfigureAwait(false);
        }
    }

    /// <summary>
    /// A statement commits after it has given its rows. Disposing of the reader would hide a timeout or a
    /// cancellation of that commit, and rows that were rolled back would pass for stored.
    /// </summary>
    private static async Task Finish(NpgsqlDataReader reader, CancellationToken cancellationToken)
    {
        while (await reader.NextResultAsync(cancellationToken).ConfigureAwait(false))
        {
        }
    }

    private Lease Borrow()
    {
        if (_connection is null)
        {
            return new(_dataSource?.CreateConnection() ?? new NpgsqlConnection(_connectionString), Opens: true, Owns: true);
        }
        RequireOpen(_transaction, _connection);
        return new(_connection, Opens: _connection.FullState == ConnectionState.Closed, Owns: false);
    }

    private static InvalidOperationException TransactionEnded(Exception? cause = null) => new(
        "The transaction has ended: it was committed, rolled back or disposed, or its connection was closed. " +
        "Make a new repository or builder with an open transaction, or with none.",
        cause);

    /// <summary>A connection for the length of one call, which leaves it as it found it.</summary>
    private readonly record struct Lease(NpgsqlConnection Connection, bool Opens, bool Owns)
    {
        public Task Open(CancellationToken cancellationToken)
        {
            cancellationToken.ThrowIfCancellationRequested();
            return Opens ? Connection.OpenAsync(cancellationToken) : Task.CompletedTask;
        }

        public NpgsqlCommand Command(string sql, NpgsqlParameter[] parameters)
        {
            var command = Connection.CreateCommand();
            command.CommandText = sql;
            foreach (var parameter in parameters)
            {
                command.Parameters.Add(parameter);
            }
            return command;
        }

        public ValueTask Return() => Owns ? Connection.DisposeAsync() : Opens ? new(Connection.CloseAsync()) : default;
    }
}
