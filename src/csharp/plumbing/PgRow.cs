#nullable enable

namespace LazyElephant.Plumbing;

// Written like this, no class or namespace of the application can hide a library's.
using global::System;
using global::System.Buffers;
using global::System.Collections.Generic;
using global::System.Data.Common;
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
