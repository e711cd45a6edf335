#nullable enable

namespace LazyElephant.Plumbing;

// Written like this, no class or namespace of the application can hide a library's.
using global::System.Collections.Generic;
using global::System.Data;
using global::System.IO;
using global::System.Text;
using global::System.Threading;
using global::System.Threading.Tasks;
using global::Npgsql;

// COPY in its text format, for rows with a type of which Npgsql has no binary form.
internal sealed partial class SqlRunner
{
    /// <summary>Like Npgsql, it refuses half a surrogate pair and does not store a stand-in.</summary>
    private static readonly UTF8Encoding StrictUtf8 = new(encoderShouldEmitUTF8Identifier: false, throwOnInvalidBytes: true);

    private static async Task<(long Copied, TRow? Next)> CopyRunAsText<TRow>(
        NpgsqlConnection connection,
        TableMap<TRow> table,
        ColumnMap<TRow>[] columns,
        IEnumerator<TRow> rows,
        TRow first,
        CancellationToken cancellationToken)
        where TRow : class, new()
    {
        var sql = table.CopySql(columns, "ENCODING 'UTF8'");
        var writer = await connection.BeginTextImportAsync(sql, cancellationToken).ConfigureAwait(false);
        // The writer's own asynchronous methods block a thread.
        var stream = (NpgsqlRawCopyStream)((StreamWriter)writer).BaseStream;
        var line = new StringBuilder();
        long copied = 0;
        TRow? row = first;
        try
        {
            var unset = table.UnsetDefaults(first);
            for (; row is not null && table.LeavesUnset(row, unset); row = Next(rows), copied++)
            {
                await stream.WriteAsync(CopyLine(line, columns, row), cancellationToken).ConfigureAwait(false);
            }
        }
        catch when (connection.State == ConnectionState.Open)
        {
            await stream.CancelAsync().ConfigureAwait(false);
            throw;
        }
        // This completes the COPY, and throws what the server made of it.
        await stream.DisposeAsync().ConfigureAwait(false);
        return (copied, row);
    }

    private static byte[] CopyLine<TRow>(StringBuilder line, ColumnMap<TRow>[] columns, TRow row)
    {
        line.Clear();
        foreach (var column in columns)
        {
            var escaped = column.Text(row)?.Replace("\\", @"\\").Replace("\t", @"\t").Replace("\n", @"\n").Replace("\r", @"\r");
            line.Append(escaped ?? @"\N").Append(column == columns[^1] ? '\n' : '\t');
        }
        return StrictUtf8.GetBytes(line.ToString());
    }
}
