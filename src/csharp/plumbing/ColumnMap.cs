#nullable enable

namespace LazyElephant.Plumbing;

// Written like this, no class or namespace of the application can hide a library's.
using global::System;
using global::System.Threading;
using global::System.Threading.Tasks;
using global::Npgsql;
using global::NpgsqlTypes;

/// <summary>How one property reaches its column.</summary>
internal abstract class ColumnMap<TRow>(string sql, string property)
{
    /// <summary>The column's name, quoted where PostgreSQL needs it.</summary>
    public string Sql => sql;

    public string Name => sql[0] == '"' ? sql[1..^1].Replace("\"\"", "\"") : sql;
    public string Property => property;
    public bool IsKey { get; init; }
    public bool IsGenerated { get; init; }
    public bool IsIdentityAlways { get; init; }
    public bool HasConstantDefault { get; init; }
#if KEY_CASTS

    /// <summary>Follows a parameter that is compared with this key, where PostgreSQL cannot tell its type.</summary>
    public string? KeyCast { get; init; }
#endif

    /// <summary>The type's binary form is its text, as with a native enum or citext.</summary>
    public bool BinaryIsText { get; init; }

    /// <summary>Given for a column that the database fills while its property is unset.</summary>
    public Func<TRow, bool>? IsUnset { get; init; }

    public bool IsUpdatable => !IsKey && !IsGenerated && !IsIdentityAlways;

    public bool IsUnsetIn(TRow row) => IsUnset is not null && IsUnset(row);

    public abstract NpgsqlParameter Parameter(TRow row);

    public abstract bool CanCopyBinary(Version server);

    public abstract bool CanCopyText();

    public abstract string? Text(TRow row);

    public abstract Task Write(NpgsqlBinaryImporter importer, TRow row, CancellationToken cancellationToken);

    /// <summary>Reads the property as a <paramref name="wanted"/>, or is null when it cannot be one.</summary>
    public abstract Func<TRow, object?>? Getter(Type wanted);
}

/// <summary>A column whose property Npgsql takes as it is.</summary>
internal class ColumnMap<TRow, TValue>(string sql, string property, NpgsqlDbType type, Func<TRow, TValue> get)
    : ColumnMap<TRow>(sql, property)
{
    private readonly NpgsqlDbType _copyType = type != NpgsqlDbType.Unknown ? type
        : typeof(TValue).IsArray ? NpgsqlDbType.Array | NpgsqlDbType.Text
        : NpgsqlDbType.Text;

    public sealed override NpgsqlParameter Parameter(TRow row) => PgValue.Parameter(get(row), type);

    // Before PostgreSQL 14, a binary array has to name the very type of its elements.
    public sealed override bool CanCopyBinary(Version server) =>
        type != NpgsqlDbType.Unknown || (BinaryIsText && (!typeof(TValue).IsArray || server.Major >= 14));

    // The server reads MONEY by its own locale, in which a point may group thousands.
    public sealed override bool CanCopyText() => (type & ~NpgsqlDbType.Array) != NpgsqlDbType.Money;

    public sealed override string? Text(TRow row) => PgText.Of(get(row), type);

    public sealed override Task Write(NpgsqlBinaryImporter importer, TRow row, CancellationToken cancellationToken)
    {
        var value = get(row);
        return value is null ? importer.WriteNullAsync(cancellationToken) : importer.WriteAsync(value, _copyType, cancellationToken);
    }

    public override Func<TRow, object?>? Getter(Type wanted) => PgValue.Getter(get, wanted);
}

/// <summary>A column whose property is converted on its way to Npgsql.</summary>
internal sealed class ColumnMap<TRow, TValue, TSent> : ColumnMap<TRow, TSent>
{
    private readonly Func<TRow, TValue> _get;

    public ColumnMap(string sql, string property, NpgsqlDbType type, Func<TRow, TValue> get, Func<TValue, TSent> convert)
        : base(sql, property, type, row => convert(get(row))) => _get = get;

    public override Func<TRow, object?>? Getter(Type wanted) => PgValue.Getter(_get, wanted) ?? base.Getter(wanted);
}
