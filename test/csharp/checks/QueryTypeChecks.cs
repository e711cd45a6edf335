using System;
using System.Linq;
using System.Threading.Tasks;
using Types;
using static Runner;

// Sends and reads every pair of C# type and storage through queries, and compares with what a repository does.
static class QueryTypeChecks
{
    static object? Get(object row, string property) => row.GetType().GetProperty(property)!.GetValue(row);

    static void Same(object expected, object? actual)
    {
        foreach (var property in actual!.GetType().GetProperties())
        {
            Equal(new[] { property.Name, Get(expected, property.Name) }, [property.Name, property.GetValue(actual)]);
        }
    }

    /// <summary>Numbers the rows, and gives each as a query's record of parameters.</summary>
    static T[] As<T>(object[] rows, int firstId)
    {
        var constructor = typeof(T).GetConstructors().Single();
        return [.. rows.Select(row =>
        {
            row.GetType().GetProperty("Id")!.SetValue(row, firstId++);
            return (T)constructor.Invoke([.. constructor.GetParameters().Select(parameter => Get(row, parameter.Name!))]);
        })];
    }

    static async Task RoundTrip(Queries queries, int firstId)
    {
        var (rows, stored) = (Samples.TextRows(), new TextRowRepository(Source));
        await queries.AddTextRows(As<AddTextRowsParams>(rows, firstId));
        var ids = rows.Select(row => row.Id).ToArray();
        var (batch, list) = (await queries.GetTextRows(ids), await queries.ListTextRows(ids));
        for (var i = 0; i < rows.Length; i++)
        {
            Same(rows[i], await stored.Get(ids[i]));
            Same(rows[i], batch[i]);
            Same(rows[i], list![i]);
            Same(rows[i], await queries.GetTextValues(ids[i]));
        }
        var gathered = (await queries.GatherTextValues(ids))!;
        foreach (var property in gathered.GetType().GetProperties())
        {
            var expected = rows.Select(row => Get(row, property.Name));
            Equal(new object?[] { property.Name, expected }, [property.Name, property.GetValue(gathered)]);
        }
    }

    public static async Task EveryPairRoundTripsOnAPoolOlderThanItsTypes() => await RoundTrip(new(ConnectionString), 1000);

    public static async Task EveryPairRoundTripsWithPreparedStatements() => await RoundTrip(new(Source), 1100);

    public static async Task EveryPairIsCopied()
    {
        var (queries, binary, text) = (new Queries(ConnectionString), Samples.CopiedRows(), Samples.TextRows());
        Equal(5, await queries.CopyBinaryRows(As<CopyBinaryRowsParams>(binary, 1200)));
        Equal(5, await queries.CopyTextRows(As<CopyTextRowsParams>(text, 1200)));
        for (var i = 0; i < 5; i++)
        {
            Same(binary[i], await new CopiedRowRepository(Source).Get(1200 + i));
            Same(text[i], await new TextRowRepository(Source).Get(1200 + i));
        }
    }
}
