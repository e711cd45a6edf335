#nullable enable

namespace LazyElephant.Plumbing;

// Written like this, no class or namespace of the application can hide a library's.
using global::System;
using global::System.Linq;
using global::Npgsql;

/// <summary>A table's columns, for the statements whose column list depends on the row or the call.</summary>
internal sealed class TableMap<TRow>
    where TRow : class, new()
{
    private readonly ColumnMap<TRow>[] _defaulted;

    public TableMap(
        string name,
        string selectList,
        Func<NpgsqlDataReader, TRow> read,
        Func<NpgsqlDataReader, TRow, TRow> readInto,
        ColumnMap<TRow>[] columns)
    {
        (Name, SelectList, Read, ReadInto, Columns) = (name, selectList, read, readInto, columns);
        Key = Array.FindAll(columns, column => column.IsKey);
        Writable = Array.FindAll(columns, column => !column.IsGenerated);
        Required = Array.FindAll(Writable, column => column.IsUnset is null);
        Updatable = Array.FindAll(Writable, column => column.IsUpdatable);
        _defaulted = Array.FindAll(Writable, column => column.IsUnset is not null);
    }

    public string Name { get; }
    public string SelectList { get; }
    public Func<NpgsqlDataReader, TRow> Read { get; }
    public Func<NpgsqlDataReader, TRow, TRow> ReadInto { get; }
    public ColumnMap<TRow>[] Columns { get; }
    public ColumnMap<TRow>[] Key { get; }
    public ColumnMap<TRow>[] Writable { get; }
    public ColumnMap<TRow>[] Required { get; }
    public ColumnMap<TRow>[] Updatable { get; }

    /// <summary><see cref="Required"/> itself when the row leaves every default unset.</summary>
    public ColumnMap<TRow>[] InsertedColumns(TRow row)
    {
        foreach (var column in _defaulted)
        {
            if (!column.IsUnsetIn(row))
            {
                return SetIn(row, Writable);
            }
        }
        return Required;
    }

    /// <summary><see cref="Updatable"/> itself when the row has all of them set.</summary>
    public ColumnMap<TRow>[] UpdatedColumns(TRow row)
    {
        foreach (var column in _defaulted)
        {
            if (column.IsUpdatable && column.IsUnsetIn(row))
            {
                return SetIn(row, Updatable);
            }
        }
        return Updatable;
    }

    public bool[] UnsetDefaults(TRow row) => Array.ConvertAll(_defaulted, column => column.IsUnsetIn(row));

    public bool LeavesUnset(TRow row, bool[] unsetDefaults)
    {
        for (var i = 0; i < _defaulted.Length; i++)
        {
            if (_defaulted[i].IsUnsetIn(row) != unsetDefaults[i])
            {
                return false;
            }
        }
        return true;
    }

    public NpgsqlParameter[] Bind(TRow row, ColumnMap<TRow>[] columns)
    {
        var parameters = new NpgsqlParameter[columns.Length];
        for (var i = 0; i < columns.Length; i++)
        {
            parameters[i] = columns[i].Parameter(row);
        }
        return parameters;
    }

    public string InsertSql(ColumnMap<TRow>[] columns) => columns.Length == 0
        ? $"INSERT INTO {Name} DEFAULT VALUES"
        : InsertSql(columns, $"({string.Join(", ", columns.Select((_, i) => $"${i + 1}"))})");

    public string InsertSql(ColumnMap<TRow>[] columns, string values)
    {
        var overriding = Array.Exists(columns, column => column.IsIdentityAlways) ? " OVERRIDING SYSTEM VALUE" : "";
        return $"INSERT INTO {Name} ({Names(columns)}){overriding} VALUES {values}";
    }

    public string UpsertSql(ColumnMap<TRow>[] columns)
    {
        var changes = string.Join(
            ", ", columns.Where(column => column.IsUpdatable).Select(column => $"{column.Sql} = EXCLUDED.{column.Sql}"));
        var action = changes.Length == 0 ? "NOTHING" : $"UPDATE SET {changes}";
        return $"{InsertSql(columns)} ON CONFLICT ({Names(Key)}) DO {action} RETURNING {SelectList}";
    }

    /// <summary>Takes the columns, then the key. With nothing to set, it only finds the row.</summary>
    public string UpdateSql(ColumnMap<TRow>[] columns, string returning) => columns.Length == 0
        ? SelectSql(returning)
        : $"UPDATE {Name} SET {Pairs(columns, ", ", 1)} WHERE {Pairs(Key, " AND ", columns.Length + 1)} RETURNING {returning}";

    public string SelectSql(string selectList) => $"SELECT {selectList} FROM {Name} WHERE {Pairs(Key, " AND ", 1)}";

    public string DeleteSql() => $"DELETE FROM {Name} WHERE {Pairs(Key, " AND ", 1)}";

    public string CopySql(ColumnMap<TRow>[] columns, string options) => $"COPY {Name} ({Names(columns)}) FROM STDIN ({options})";

    private static ColumnMap<TRow>[] SetIn(TRow row, ColumnMap<TRow>[] columns) =>
        Array.FindAll(columns, column => !column.IsUnsetIn(row));

    private static string Names(ColumnMap<TRow>[] columns) => string.Join(", ", columns.Select(column => column.Sql));

    private static string Pairs(ColumnMap<TRow>[] columns, string separator, int first) =>
#if KEY_CASTS
        string.Join(separator, columns.Select((column, i) => $"{column.Sql} = ${first + i}{column.KeyCast}"));
#else
        string.Join(separator, columns.Select((column, i) => $"{column.Sql} = ${first + i}"));
#endif
}
