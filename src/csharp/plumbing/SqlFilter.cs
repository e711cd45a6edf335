#nullable enable

namespace LazyElephant.Plumbing;

// Written like this, no class or namespace of the application can hide a library's.
using global::System;
using global::System.Collections;
using global::System.Collections.Generic;
using global::System.Linq;
using global::System.Runtime.CompilerServices;
using global::System.Text;
using global::Npgsql;
using global::NpgsqlTypes;

/// <summary>
/// What follows WHERE, written as an interpolated string. Every hole becomes a parameter, and no plain string
/// converts to this type.
/// </summary>
[InterpolatedStringHandler]
public sealed class SqlFilter(int literalLength, int formattedCount)
{
    private const char NoQuote = ' ';
    private const char Unsure = '?';

    private readonly StringBuilder _sql = new(literalLength + (3 * formattedCount));
    private readonly List<NpgsqlParameter> _parameters = new(formattedCount);
    private char _quote = NoQuote;
    private bool _followsIn;

    /// <summary>Called by the compiler for the SQL between holes.</summary>
    public void AppendLiteral(string sql)
    {
        // IS NULL gives PostgreSQL no clue to a parameter's type, and any type will do.
        if (_parameters is [.., { NpgsqlDbType: NpgsqlDbType.Unknown } last] && StartsWithNullTest(sql.TrimStart()))
        {
            last.NpgsqlDbType = NpgsqlDbType.Text;
        }
        for (var i = 0; i < sql.Length && _quote != Unsure; i++)
        {
            _quote = QuoteAfter(_quote, sql.AsSpan(i));
        }
        _followsIn = sql.AsSpan().TrimEnd("( \t\r\n") is [.., ' ' or '\t' or '\n' or ')' or '"', 'I' or 'i', 'N' or 'n'];
        _sql.Append(sql);
    }

    /// <summary>Called by the compiler for each hole.</summary>
    public void AppendFormatted(object? value)
    {
        // PostgreSQL may run either mistake, and give the wrong rows.
        if (_quote is not (NoQuote or Unsure))
        {
            throw new ArgumentException(
                $"The hole after [{_sql}] is inside quotes. Move it out, as in LIKE {{prefix}} || '%' or {{days}} * interval '1 day'.");
        }
        if (_followsIn && IsCollection(value))
        {
            throw new ArgumentException(
                $"The collection after [{_sql}] is one array. Write = ANY({{items}}) for IN, and <> ALL({{items}}) for NOT IN.");
        }
        _parameters.Add(ParameterFor(value));
        _sql.Append('$').Append(_parameters.Count);
    }

    /// <summary>The SQL, with a numbered parameter in each hole.</summary>
    public override string ToString() => _sql.ToString();

    internal NpgsqlParameter[] Parameters() => [.. _parameters.Select(parameter => parameter.Clone())];

    /// <summary>The open quote after the first character. A comment, a dollar quote or an escape leaves it unsure.</summary>
    private static char QuoteAfter(char quote, ReadOnlySpan<char> sql) => sql switch
    {
        ['\'' or '"', ..] when quote == NoQuote => sql[0],
        ['$', ..] or ['-', '-', ..] or ['/', '*', ..] when quote == NoQuote => Unsure,
        ['\\', '\'', ..] => Unsure,
        _ => sql[0] == quote ? NoQuote : quote,
    };

    private static bool IsCollection(object? value) => value is IEnumerable and not string && value.GetType() != typeof(byte[]);

    private static bool StartsWithNullTest(string sql) =>
        sql.StartsWith("IS NULL", StringComparison.OrdinalIgnoreCase) || sql.StartsWith("IS NOT NULL", StringComparison.OrdinalIgnoreCase);

    private static NpgsqlParameter ParameterFor(object? value) => value switch
    {
        NpgsqlParameter given => Positional(given.Clone()),
        null or string or char or Enum or DateTime => Untyped(Text(value)),
        DateTimeOffset instant => Typed(instant.ToUniversalTime()),
        IEnumerable items when IsCollection(value) => ArrayFor(items, [.. items.Cast<object?>()]),
        _ => Typed(value),
    };

    private static NpgsqlParameter ArrayFor(IEnumerable given, object?[] items) => items.FirstOrDefault(item => item is not null) switch
    {
        null or string or char or Enum or DateTime or DateTimeOffset => Untyped(PgValue.ArrayText(items.Select(Text))),
        short => Typed(items.Cast<short?>().ToArray()),
        int => Typed(items.Cast<int?>().ToArray()),
        long => Typed(items.Cast<long?>().ToArray()),
        decimal => Typed(items.Cast<decimal?>().ToArray()),
        float => Typed(items.Cast<float?>().ToArray()),
        double => Typed(items.Cast<double?>().ToArray()),
        bool => Typed(items.Cast<bool?>().ToArray()),
        Guid => Typed(items.Cast<Guid?>().ToArray()),
        DateOnly => Typed(items.Cast<DateOnly?>().ToArray()),
        TimeOnly => Typed(items.Cast<TimeOnly?>().ToArray()),
        TimeSpan => Typed(items.Cast<TimeSpan?>().ToArray()),
        byte[] => Typed(items.Cast<byte[]?>().ToArray()),
        _ => Typed(given),
    };

    private static NpgsqlParameter Positional(NpgsqlParameter parameter)
    {
        parameter.ParameterName = "";
        return parameter;
    }

    private static NpgsqlParameter Typed(object value) => new() { Value = value };

    /// <summary>Like a quoted SQL literal, it takes the type of what it meets: text, citext, an enum, either timestamp.</summary>
    private static NpgsqlParameter Untyped(string? text) =>
        new() { Value = (object?)text ?? DBNull.Value, NpgsqlDbType = NpgsqlDbType.Unknown };

    private static string? Text(object? value) => value switch
    {
#if NATIVE_ENUMS
        Enum member => EnumLabels.Find(member) ?? member.ToString("D"),
#else
        Enum member => member.ToString("D"),
#endif
        _ => PgText.Of(value, NpgsqlDbType.Unknown),
    };
}
