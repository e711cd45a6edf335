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
        // Npgsql is quicker for a number that is sure to fit.
        var head = ArrayPool<byte>.Shared.Rent(8);
        reader.GetBytes(ordinal, 0, head, 0, 8);
        var digits = (4 * Math.Max(Field(head, 1) + 1, 0)) + Field(head, 3);
        ArrayPool<byte>.Shared.Return(head);
        return digits <= 24 ? reader.GetDecimal(ordinal) : ToDecimal(Bytes(reader, ordinal));
    }

    /// <summary>The same for each element of an array.</summary>
    public static decimal[] RoundedItems(NpgsqlDataReader reader, int ordinal) =>
        Array.ConvertAll(RoundedItemsOrNulls(reader, ordinal), item => item ?? throw NullElement(reader, ordinal));

    /// <summary>The same where an element may be NULL.</summary>
    public static decimal?[] RoundedItemsOrNulls(NpgsqlDataReader reader, int ordinal)
    {
        // The number of dimensions, flags and a type, a size and a bound for each dimension, then each length and value.
        var bytes = Bytes(reader, ordinal);
        int IntAt(int offset) => BinaryPrimitives.ReadInt32BigEndian(bytes.AsSpan(offset));
        if (IntAt(0) > 1)
        {
            throw new InvalidCastException($"Column '{reader.GetName(ordinal)}' has more than one dimension.");
        }
        var items = new decimal?[IntAt(0) == 0 ? 0 : IntAt(12)];
        for (int index = 0, offset = 20; index < items.Length; index++)
        {
            var length = IntAt(offset);
            items[index] = length < 0 ? null : ToDecimal(bytes.AsSpan(offset + 4, length));
            offset += 4 + Math.Max(length, 0);
        }
        return items;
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
            : throw NullElement(reader, ordinal);
    }

    private static InvalidCastException NullElement(NpgsqlDataReader reader, int ordinal) =>
        new($"Column '{reader.GetName(ordinal)}' has a null element.");

    private static byte[] Bytes(NpgsqlDataReader reader, int ordinal)
    {
        var bytes = new byte[reader.GetBytes(ordinal, 0, null, 0, 0)];
        reader.GetBytes(ordinal, 0, bytes, 0, bytes.Length);
        return bytes;
    }

    /// <summary>A NUMERIC is 16-bit fields: four that describe it, then groups of four digits.</summary>
    private static int Field(ReadOnlySpan<byte> bytes, int index) => BinaryPrimitives.ReadInt16BigEndian(bytes[(2 * index)..]);

    /// <summary>The weight is the first group's power of 10,000.</summary>
    private static decimal ToDecimal(ReadOnlySpan<byte> bytes)
    {
        var (groups, weight, sign, scale) = (Field(bytes, 0), Field(bytes, 1), Field(bytes, 2), Field(bytes, 3));
        if (sign is not (0 or 0x4000))
        {
            throw new InvalidCastException("A decimal cannot be NaN or infinite.");
        }
        var text = new StringBuilder(sign == 0 ? "0" : "-0");
        for (var group = Math.Min(weight + 1, 0); group <= weight + ((scale + 3) / 4); group++)
        {
            var digits = group >= 0 && group < groups ? Field(bytes, 4 + group) : 0;
            text.Append(group == weight + 1 ? "." : "").Append(CultureInfo.InvariantCulture, $"{digits:D4}");
        }
        return decimal.Round(decimal.Parse(text.ToString(), CultureInfo.InvariantCulture), Math.Min(scale, 28));
    }
}
