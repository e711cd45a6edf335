#nullable enable

namespace LazyElephant.Plumbing;

// Written like this, no class or namespace of the application can hide a library's.
using global::System;
using global::System.Linq;
using global::System.Linq.Expressions;

/// <summary>An INSERT of one row. With no field strategy it sends what the repository's Create sends.</summary>
public sealed class InsertBuilder<TRow> : RowBuilder<TRow, InsertBuilder<TRow>>
    where TRow : class, new()
{
    internal InsertBuilder(TableMap<TRow> table, TRow row)
        : base(table, row)
    {
    }

    /// <summary>Sends every property as it is, unset ones too.</summary>
    public InsertBuilder<TRow> WithAllFields() => Choose(() => Table.Writable);

    /// <summary>Leaves every column that has a default to the database.</summary>
    public InsertBuilder<TRow> ExcludeAutoFields() => Choose(WithoutDefaults);

    /// <summary>Leaves the columns that have a default to the database, except the listed ones.</summary>
    public InsertBuilder<TRow> ExcludeAutoFields(Expression<Func<TRow, object?[]>> include)
    {
        var kept = ListedToWrite(include);
        return Choose(() => [.. WithoutDefaults().Union(kept)]);
    }

    /// <summary>Sends only the listed properties.</summary>
    public InsertBuilder<TRow> WithFields(Expression<Func<TRow, object?[]>> fields)
    {
        var listed = ListedToWrite(fields);
        return Choose(() => listed);
    }

    /// <summary>Sends what Create sends, except the listed properties.</summary>
    public InsertBuilder<TRow> ExcludeFields(Expression<Func<TRow, object?[]>> fields)
    {
        var listed = Listed(fields);
        return Choose(() => [.. Table.InsertedColumns(Row).Except(listed)]);
    }

    private protected override (string Sql, ColumnMap<TRow>[] Parameters) Statement(string returning)
    {
        var columns = ChosenColumns?.Invoke() ?? Table.InsertedColumns(Row);
        return ($"{Table.InsertSql(columns)} RETURNING {returning}", columns);
    }

    private ColumnMap<TRow>[] WithoutDefaults() => Array.FindAll(Table.Required, column => !column.HasConstantDefault);
}

/// <summary>An UPDATE of the row with the instance's key. With no field strategy it sets what the repository's Update sets.</summary>
public sealed class UpdateBuilder<TRow> : RowBuilder<TRow, UpdateBuilder<TRow>>
    where TRow : class, new()
{
    internal UpdateBuilder(TableMap<TRow> table, TRow row)
        : base(table, row)
    {
    }

    /// <summary>Sets every property as it is, unset ones too.</summary>
    public UpdateBuilder<TRow> WithAllFields() => Choose(() => Table.Updatable);

    /// <summary>Sets only the listed properties. The key finds the row, and is never set.</summary>
    public UpdateBuilder<TRow> WithFields(Expression<Func<TRow, object?[]>> fields)
    {
        var listed = ListedToWrite(fields);
        return Choose(() => [.. listed.Except(Table.Key)]);
    }

    /// <summary>Sets what Update sets, except the listed properties.</summary>
    public UpdateBuilder<TRow> ExcludeFields(Expression<Func<TRow, object?[]>> fields)
    {
        var listed = Listed(fields);
        return Choose(() => [.. Table.UpdatedColumns(Row).Except(listed)]);
    }

    private protected override (string Sql, ColumnMap<TRow>[] Parameters) Statement(string returning)
    {
        var columns = ChosenColumns?.Invoke() ?? Table.UpdatedColumns(Row);
        return (Table.UpdateSql(columns, returning), [.. columns, .. Table.Key]);
    }
}

/// <summary>A DELETE of the row with the instance's key.</summary>
public sealed class DeleteBuilder<TRow> : RowBuilder<TRow, DeleteBuilder<TRow>>
    where TRow : class, new()
{
    internal DeleteBuilder(TableMap<TRow> table, TRow row)
        : base(table, row)
    {
    }

    private protected override (string Sql, ColumnMap<TRow>[] Parameters) Statement(string returning) =>
        ($"{Table.DeleteSql()} RETURNING {returning}", Table.Key);
}
