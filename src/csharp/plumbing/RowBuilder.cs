#nullable enable

namespace LazyElephant.Plumbing;

// Written like this, no class or namespace of the application can hide a library's.
using global::System;
using global::System.Data.Common;
using global::System.Linq;
using global::System.Linq.Expressions;
using global::System.Runtime.CompilerServices;
using global::System.Threading;
using global::System.Threading.Tasks;
using global::Npgsql;

/// <summary>What the insert, update and delete builders share.</summary>
public abstract class RowBuilder<TRow, TBuilder>
    where TRow : class, new()
    where TBuilder : RowBuilder<TRow, TBuilder>
{
    private DbConnection? _connection;
    private DbTransaction? _transaction;
    private DbConnection? _transactionConnection;
    private bool _propagates;
    private string? _strategy;

    private protected RowBuilder(TableMap<TRow> table, TRow row) =>
        (Table, Row) = (table, row ?? throw new ArgumentNullException(nameof(row)));

    private protected TableMap<TRow> Table { get; }
    private protected TRow Row { get; }

    /// <summary>Gives the columns when the statement runs, since the row may change until then.</summary>
    private protected Func<ColumnMap<TRow>[]>? ChosenColumns { get; private set; }

    /// <summary>Runs on this connection. A closed one is opened for the call and closed again.</summary>
    public TBuilder WithConnection(DbConnection connection)
    {
        _connection = connection ?? throw new ArgumentNullException(nameof(connection));
        return (TBuilder)this;
    }

    /// <summary>Runs in this transaction, on its connection.</summary>
    public TBuilder WithTransaction(DbTransaction transaction)
    {
        _transaction = transaction ?? throw new ArgumentNullException(nameof(transaction));
        _transactionConnection = SqlRunner.ConnectionOf(transaction);
        return (TBuilder)this;
    }

    /// <summary>Writes the stored row back into the instance.</summary>
    public TBuilder WithValuePropagation()
    {
        _propagates = true;
        return (TBuilder)this;
    }

    /// <summary>Runs the statement, and says whether it reached a row.</summary>
    public async Task<bool> ExecuteAsync(CancellationToken cancellationToken = default) =>
        await Run(_propagates ? Row : null, cancellationToken).ConfigureAwait(false) is not null;

    /// <summary>Runs the statement, and gives the stored value of the column with this database name.</summary>
    public Task<T?> ExecuteReturningAsync<T>(string column)
        where T : struct => Returning<T?>(column, CancellationToken.None);

    /// <inheritdoc cref="ExecuteReturningAsync{T}(string)"/>
    public Task<T?> ExecuteReturningAsync<T>(string column, CancellationToken cancellationToken)
        where T : struct => Returning<T?>(column, cancellationToken);

    /// <inheritdoc cref="ExecuteReturningAsync{T}(string)"/>
    public Task<T?> ExecuteReturningAsync<T>(string column, CancellationToken? cancellationToken = null) =>
        Returning<T>(column, cancellationToken ?? CancellationToken.None);

    private protected abstract (string Sql, ColumnMap<TRow>[] Parameters) Statement(string returning);

    private protected TBuilder Choose(Func<ColumnMap<TRow>[]> columns, [CallerMemberName] string strategy = "")
    {
        if (_strategy is not null)
        {
            throw new InvalidOperationException(
                $"{strategy} cannot follow {_strategy}: a chain takes one field strategy. Remove one of the two.");
        }
        (_strategy, ChosenColumns) = (strategy, columns);
        return (TBuilder)this;
    }

    private protected ColumnMap<TRow>[] Listed(Expression<Func<TRow, object?[]>> fields)
    {
        ArgumentNullException.ThrowIfNull(fields);
        if (fields.Body is not NewArrayExpression { NodeType: ExpressionType.NewArrayInit } list)
        {
            throw new ArgumentException("List properties, as in x => new object[] { x.Id, x.Name }.", nameof(fields));
        }
        return [.. list.Expressions.Select(Find).Distinct()];

        ColumnMap<TRow> Find(Expression item)
        {
            var unboxed = item is UnaryExpression { NodeType: ExpressionType.Convert } boxed ? boxed.Operand : item;
            var name = unboxed is MemberExpression { Expression: ParameterExpression } member ? member.Member.Name : null;
            return Array.Find(Table.Columns, column => column.Property == name)
                ?? throw new ArgumentException($"{unboxed} is not a column of {Table.Name}.", nameof(fields));
        }
    }

    private protected ColumnMap<TRow>[] ListedToWrite(Expression<Func<TRow, object?[]>> fields)
    {
        var columns = Listed(fields);
        return Array.Find(columns, column => column.IsGenerated) is { } generated
            ? throw new ArgumentException($"{generated.Property} is a generated column, which cannot be written.", nameof(fields))
            : columns;
    }

    private async Task<T?> Returning<T>(string column, CancellationToken cancellationToken)
    {
        var wanted = Nullable.GetUnderlyingType(typeof(T)) ?? typeof(T);
        var found = Array.Find(Table.Columns, candidate => candidate.Name == column) ?? throw new ArgumentException(
            $"{Table.Name} has no column '{column}'. It has: {string.Join(", ", Table.Columns.Select(other => other.Name))}.",
            nameof(column));
        var get = found.Getter(wanted)
            ?? throw new InvalidCastException($"'{column}' cannot be read as {wanted}. Ask for the type of {found.Property}.");
        var stored = await Run(_propagates ? Row : new TRow(), cancellationToken).ConfigureAwait(false);
        return stored is null ? default : (T?)get(stored);
    }

    /// <summary>Reads the stored row into <paramref name="target"/>, if any. Gives null when no row was reached.</summary>
    private Task<TRow?> Run(TRow? target, CancellationToken cancellationToken)
    {
        SqlRunner.RequireOpen(_transaction, _transactionConnection);
        var connection = _connection ?? _transactionConnection
            ?? throw new InvalidOperationException("Call WithConnection or WithTransaction first.");
        var (sql, columns) = Statement(target is null ? "1" : Table.SelectList);
        Func<NpgsqlDataReader, TRow> read = target is null ? _ => Row : reader => Table.ReadInto(reader, target);
        return new SqlRunner(connection, _transaction).QueryRow(sql, Table.Bind(Row, columns), read, cancellationToken);
    }
}
