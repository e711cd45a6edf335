using System;
using System.Collections;
using System.Globalization;
using System.Linq;
using System.Threading;
using System.Threading.Tasks;
using Types;
using static Runner;

static class TypeChecks
{
    static async Task<object?> Call(object repository, string method, params object?[] arguments) =>
        await (dynamic)repository.GetType().GetMethod(method)!.Invoke(repository, [.. arguments, CancellationToken.None])!;

    static void Same(object expected, object? actual)
    {
        foreach (var property in expected.GetType().GetProperties())
        {
            Equal(new[] { property.Name, property.GetValue(expected) }, [property.Name, property.GetValue(actual)]);
        }
    }

    static async Task RoundTrip<TRow>(object repository, TRow[] rows, int firstId)
        where TRow : class
    {
        void Number(int first) => Array.ForEach(rows, row => typeof(TRow).GetProperty("Id")!.SetValue(row, first++));
        foreach (var method in new[] { "Create", "Upsert", "Update" })
        {
            // The same keys in another order, so that each statement changes every value.
            Array.Reverse(rows);
            Number(firstId);
            foreach (var row in rows)
            {
                Same(row, await Call(repository, method, row));
            }
        }
        foreach (var method in new[] { "CreateMany", "BulkInsert" })
        {
            Number(firstId += 10);
            await Call(repository, method, [rows]);
            for (var i = 0; i < rows.Length; i++)
            {
                Same(rows[i], await Call(repository, "Get", firstId + i));
            }
        }
        foreach (var lookup in repository.GetType().GetMethods().Where(method => method.Name.StartsWith("GetBy")))
        {
            var property = typeof(TRow).GetProperty(lookup.Name["GetBy".Length..])!;
            foreach (var value in new[] { null, property.GetValue(rows[^1]) })
            {
                var found = ((IEnumerable)(await Call(repository, lookup.Name, [value]))!).Cast<TRow>().First();
                Equal(new[] { lookup.Name, value }, [lookup.Name, property.GetValue(found)]);
            }
        }
    }

    public static async Task EveryPairRoundTripsOnAPoolOlderThanItsTypes()
    {
        await RoundTrip(new CopiedRowRepository(ConnectionString), Samples.CopiedRows(), 100);
        await RoundTrip(new TextRowRepository(ConnectionString), Samples.TextRows(), 100);
        await RoundTrip(new InsertedRowRepository(ConnectionString), Samples.InsertedRows(), 100);
    }

    public static async Task EveryPairRoundTripsWithPreparedStatements()
    {
        await RoundTrip(new CopiedRowRepository(Source), Samples.CopiedRows(), 200);
        await RoundTrip(new TextRowRepository(Source), Samples.TextRows(), 200);
        await RoundTrip(new InsertedRowRepository(Source), Samples.InsertedRows(), 200);
    }

    /// <summary>Numbers the rows from 300, and says whether a COPY was running when the last was taken.</summary>
    static async Task<bool> Copies<TRow>(object repository, TRow[] rows)
    {
        var running = "";
        await Call(repository, "BulkInsert", rows.Select((row, i) =>
        {
            running = Sql("SELECT count(*) FROM pg_stat_progress_copy WHERE datname = current_database()").Result;
            typeof(TRow).GetProperty("Id")!.SetValue(row, 300 + i);
            return row;
        }));
        return running == "1";
    }

    public static async Task OnlyMoneyBesideATextTypeCannotGoThroughCopy()
    {
        True(await Copies(new CopiedRowRepository(ConnectionString), Samples.CopiedRows()));
        Equal(false, await Copies(new InsertedRowRepository(ConnectionString), Samples.InsertedRows()));
    }

    public static async Task TextCopyStoresWhatAnInsertDoesInAnyCultureAndDateStyle()
    {
        CultureInfo.CurrentCulture = new CultureInfo("")
        {
            NumberFormat = { NegativeSign = "−", NumberDecimalSeparator = ",", PositiveInfinitySymbol = "∞" },
            DateTimeFormat = { TimeSeparator = "." },
        };
        var repository = new TextRowRepository($"{ConnectionString};Options=-c DateStyle=SQL,DMY -c IntervalStyle=sql_standard");
        var rows = Samples.TextRows();
        True(await Copies(repository, rows));
        Array.ForEach(rows, row => row.Id += 100);
        await repository.CreateMany(rows);
        string Stored(int first) => $"SELECT string_agg(substr(t::text, 5), ' ' ORDER BY id) FROM text_row t WHERE id / 100 = {first / 100}";
        Equal(await Sql(Stored(400)), await Sql(Stored(300)));
    }

    public static async Task EveryOrderedTypeCanBeAKey()
    {
        foreach (var (repository, row) in new (object, object)[]
        {
            (new KeyRow0Repository(ConnectionString), Samples.KeyRow0()),
            (new KeyRow1Repository(ConnectionString), Samples.KeyRow1()),
            (new KeyRow2Repository(ConnectionString), Samples.KeyRow2()),
        })
        {
            await Call(repository, "Create", row);
            var parts = row.GetType().GetProperties().Select(property => property.GetValue(row)).ToArray();
            var keyType = repository.GetType().GetMethod("GetMany")!.GetParameters()[0].ParameterType.GenericTypeArguments[0];
            var keys = Array.CreateInstance(keyType, 1);
            keys.SetValue(Tuple(keyType, parts), 0);
            Same(row, await Call(repository, "Get", parts));
            Same(row, ((IList)(await Call(repository, "GetMany", [keys]))!)[0]);
            Equal(0, ((IList)(await Call(repository, "GetPage", 5, keys.GetValue(0)))!).Count);
            Equal(true, await Call(repository, "Delete", parts));
        }

        static object? Tuple(Type type, object?[] parts) =>
            Activator.CreateInstance(type, parts.Length <= 7 ? parts : [.. parts[..7], Tuple(type.GenericTypeArguments[7], parts[7..])]);
    }

    public static async Task InitialisersEqualTheColumnDefaults()
    {
        await Sql("INSERT INTO constant DEFAULT VALUES");
        Same(new Constant(), (await new ConstantRepository(Source).GetAll()).Single());
    }

    public static async Task ANumberThatDoesNotFitIsRefusedAndNotWrapped()
    {
        var repository = new NarrowRepository(Source);
        await using (var conn = await Source.OpenConnectionAsync())
        await using (var tx = await conn.BeginTransactionAsync())
        {
            var (inTransaction, large) = (new NarrowRepository(conn, tx), new Narrow { Count = 70_000 });
            await Throws<OverflowException>(() => inTransaction.Create(large));
            await Throws<OverflowException>(() => inTransaction.CreateMany([new(), large]));
            await Throws<OverflowException>(() => inTransaction.BulkInsert([new(), large]));
            await tx.CommitAsync();
        }
        await Throws<OverflowException>(() => repository.BulkInsert([new Narrow { Ratio = 1e300 }]));
        await Refused("22001", () => repository.Create(new Narrow { Code = "abcd" }));
        await Refused("22001", () => repository.Create(new Narrow { Bits = ["1111"] }));
        Equal(0, await repository.Count());
        await Sql("INSERT INTO narrow VALUES (1, 1, '', '{}', 300)");
        await Throws<OverflowException>(() => repository.GetAll());
    }
}
