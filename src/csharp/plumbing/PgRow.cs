#nullable enable

namespace LazyElephant.Plumbing;

// Written like this, no class or namespace of the application can hide a library's.
using global::System;
using global::System.Buffers;
using global::System.Buffers.Binary;
using global::System.Collections.Generic;
using global::System.Data.Common;
using global::System.Globalization;
using global::System.Text;
using global::Npgsql;

/// <summary>Reads the parts of a query's row for which Npgsql has no getter.</summary>
internal static class PgRow
{
    private static readonly UTF8Encoding StrictUtf8 = new(encoderShouldEmitUTF8Identifier: false, throwOnInvalidBytes: true);

    /// <summary>A native enum or citext, whose binary form is its text. The data source need not know the type.</summary>
    public static string Text(NpgsqlDataReader reader, int ordinal)
    {
        var length = (int)reader.GetBytes(ordinal, 0, null, 0, 0);
        if (length == 0)
        {
            return "";
        }
        var bytes = ArrayPool<byte>.Shared.Rent(length);
        reader.GetBytes(ordinal, 0, bytes, 0, length);
        var text = StrictUtf8.GetString(bytes, 0, length);
        ArrayPool<byte>.Shared.Return(bytes);
        return text;
    }

    /// <summary>A computed NUMERIC. Division gives it more digits than a decimal holds, which Npgsql refuses.</summary>
    public static decimal Rounded(NpgsqlDataReader reader, int ordinal)
    {
        // Four 16-bit fields, then the digits in groups of four. The weight is the first group's power of 10,000.
        var length = (int)reader.GetBytes(ordinal, 0, null, 0, 0);
        var bytes = ArrayPool<byte>.Shared.Rent(length);
        try
        {
            reader.GetBytes(ordinal, 0, bytes, 0, length);
            int Field(int index) => BinaryPrimitives.ReadInt16BigEndian(bytes.AsSpan(2 * index));
            var (groups, weight, sign, scale) = (Field(0), Field(1), Field(2), Field(3));
            const int Negative = 0x4000;
            var isFinite = sign is 0 or Negative;
            if (!isFinite || (4 * Math.Max(weight + 1, 0)) + scale <= 24)
            {
                return reader.GetDecimal(ordinal);
            }
            var text = new StringBuilder(sign == Negative ? "-0" : "0");
            for (var group = 0; group < groups; group++)
            {
                text.Append(CultureInfo.InvariantCulture, $"{Field(4 + group):D4}");
            }
            text.Append(CultureInfo.InvariantCulture, $"E{4 * (weight + 1 - groups)}");
            var value = decimal.Parse(text.ToString(), NumberStyles.Float, CultureInfo.InvariantCulture);
            return decimal.Round(value, Math.Min(scale, 28));
        }
        finally
        {
            ArrayPool<byte>.Shared.Return(bytes);
        }
    }

    /// <summary>An array of records.</summary>
    public static List<T> Rows<T>(NpgsqlDataReader reader, int ordinal, Func<DbDataReader, T> read)
    {
        var rows = new List<T>();
        using var nested = reader.GetData(ordinal);
        while (nested.Read())
        {
            rows.Add(read(nested));
        }
        return rows;
    }

    /// <summary>Whether an outer join found no row for these columns.</summary>
    public static bool AreNull(NpgsqlDataReader reader, ReadOnlySpan<int> ordinals)
    {
        foreach (var ordinal in ordinals)
        {
            if (!reader.IsDBNull(ordinal))
            {
                return false;
            }
        }
        return true;
    }

    /// <summary>An array of a reference type, in which Npgsql would let a NULL pass.</summary>
    public static T[] WithoutNulls<T>(NpgsqlDataReader reader, int ordinal)
        where T : class
    {
        var items = reader.GetFieldValue<T[]>(ordinal);
        return Array.TrueForAll(items, item => item is not null)
            ? items
            : throw new InvalidCastException($"Column '{reader.GetName(ordinal)}' has a null element.");
    }
}
