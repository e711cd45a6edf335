#nullable enable

namespace LazyElephant.Plumbing;

// Written like this, no class or namespace of the application can hide a library's.
using global::System;
using global::System.Collections.Generic;
using global::System.Globalization;
using global::System.Linq;
using global::Npgsql;
using global::NpgsqlTypes;

/// <summary>Turns values into what Npgsql sends unchanged.</summary>
internal static class PgValue
{
    /// <summary>
    /// <see cref="NpgsqlDbType.Unknown"/> sends text, which PostgreSQL reads as the column's own type. That needs no
    /// mapping, and serves types that are newer than the data source.
    /// </summary>
    public static NpgsqlParameter Parameter<T>(T value, NpgsqlDbType type)
    {
        if (type != NpgsqlDbType.Unknown)
        {
            return new NpgsqlParameter<T> { TypedValue = value, NpgsqlDbType = type };
        }
        var text = value is string[] items ? ArrayText(items) : value as string;
        return new NpgsqlParameter<string?> { TypedValue = text, NpgsqlDbType = type };
    }

    public static string ArrayText(IEnumerable<string?> items, char delimiter = ',')
    {
        var quoted = items.Select(item => item is null ? "NULL" : $"\"{item.Replace("\\", "\\\\").Replace("\"", "\\\"")}\"");
        return $"{{{string.Join(delimiter, quoted)}}}";
    }

    /// <summary>For TIMESTAMP: the value as it reads, whatever its Kind.</summary>
    public static DateTime WallClock(DateTime value) => DateTime.SpecifyKind(value, DateTimeKind.Unspecified);

    /// <summary>For TIMESTAMPTZ: a local time is converted, and one of no Kind is taken as UTC.</summary>
    public static DateTime Instant(DateTime value) =>
        value.Kind == DateTimeKind.Local ? value.ToUniversalTime() : DateTime.SpecifyKind(value, DateTimeKind.Utc);

    /// <summary>A plain cast would turn a large number into infinity.</summary>
    public static float ToFloat(double value) => double.IsFinite(value) && !float.IsFinite((float)value)
        ? throw new OverflowException($"{value} does not fit a 32-bit float.")
        : (float)value;

    /// <summary>For NUMERIC: every digit, where a conversion to decimal would keep only some.</summary>
    public static string Digits(IFormattable value) => value.ToString("R", CultureInfo.InvariantCulture);

    public static Func<TRow, object?>? Getter<TRow, TValue>(Func<TRow, TValue> get, Type wanted)
    {
        var held = Nullable.GetUnderlyingType(typeof(TValue)) ?? typeof(TValue);
        if (wanted.IsAssignableFrom(held))
        {
            return row => get(row);
        }
        var widens = IsNumber(held) && IsNumber(wanted) && !wanted.IsEnum && Type.GetTypeCode(held) <= Type.GetTypeCode(wanted);
        return widens ? row => get(row) is { } value ? Convert.ChangeType(value, wanted, CultureInfo.InvariantCulture) : null : null;
    }

    private static bool IsNumber(Type type) => Type.GetTypeCode(type) is >= TypeCode.Byte and <= TypeCode.Decimal;
}
