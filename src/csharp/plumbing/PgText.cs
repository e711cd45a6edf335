#nullable enable

namespace LazyElephant.Plumbing;

// Written like this, no class or namespace of the application can hide a library's.
using global::System;
using global::System.Globalization;
using global::System.Linq;
using global::NpgsqlTypes;

/// <summary>Writes values as PostgreSQL reads them, whatever the culture and the session's settings.</summary>
internal static class PgText
{
    private static bool HasInfinity => !(AppContext.TryGetSwitch("Npgsql.DisableDateTimeInfinityConversions", out var isOn) && isOn);

    /// <summary>The text that stores what Npgsql's binary form of the value would.</summary>
    public static string? Of(object? value, NpgsqlDbType type) => value switch
    {
        null => null,
        string text => text,
        byte[] bytes => $"\\x{Convert.ToHexString(bytes)}",
        Array items => PgValue.ArrayText(items.Cast<object?>().Select(item => Of(item, type & ~NpgsqlDbType.Array))),
        DateTime time => Of(time),
        DateTimeOffset instant => Of(instant.UtcDateTime),
        DateOnly date when date == DateOnly.MinValue && HasInfinity => "-infinity",
        DateOnly date when date == DateOnly.MaxValue && HasInfinity => "infinity",
        DateOnly date => date.ToString("O"),
        TimeOnly time => Clock(time.Ticks),
        TimeSpan span when type == NpgsqlDbType.Time => Clock(span.Ticks),
        TimeSpan span => string.Create(CultureInfo.InvariantCulture, $"{span.Days} days {Clock(span.Ticks % TimeSpan.TicksPerDay)}"),
        _ => Convert.ToString(value, CultureInfo.InvariantCulture),
    };

    /// <summary>TIMESTAMP ignores the offset and TIMESTAMPTZ applies it, just as when the value is stored.</summary>
    public static string Of(DateTime time) =>
        time == DateTime.MinValue && HasInfinity ? "-infinity"
        : time == DateTime.MaxValue && HasInfinity ? "infinity"
        : time.ToString(
            time.Kind == DateTimeKind.Local ? "yyyy-MM-dd HH:mm:ss.ffffffzzz" : "yyyy-MM-dd HH:mm:ss.ffffff+00",
            CultureInfo.InvariantCulture);

    /// <summary>The hours go past 23, since a TIME may be 24:00.</summary>
    private static string Clock(long ticks)
    {
        var length = new TimeSpan(ticks).Duration();
        return $"{(ticks < 0 ? "-" : "")}{length.Ticks / TimeSpan.TicksPerHour:00}:{length:mm\\:ss\\.ffffff}";
    }
}
