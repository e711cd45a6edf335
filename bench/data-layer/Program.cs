using System.Diagnostics;

// After the connection string come the cases to run, or none for all. --smoke runs too few rounds to time anything.
var (chosen, isSmokeTest) = (args[1..].Except(["--smoke"]).ToList(), args.Contains("--smoke"));
await using var source = NpgsqlDataSource.Create($"{args[0]};Max Auto Prepare=20;Command Timeout=300");
IContender[] contenders = [new Generated(source), new HandWritten(source), new WithDapper(source), new WithEfCore(source)];
await Sql(File.ReadAllText("generated/sql/schema.sql"));
await contenders[1].InsertAll(People(10_000));
await Sql("""
    INSERT INTO product SELECT i, 'Product ' || i, i * 0.25 FROM generate_series(1, 1000) i;
    INSERT INTO purchase
    SELECT i, 1 + (i - 1) / 20, 1 + i * 7 % 1000, 1 + i % 5, CASE WHEN i % 3 = 0 THEN 'Gift' END FROM generate_series(1, 200000) i
    """);
await Sql("VACUUM ANALYZE");

Console.WriteLine($".NET {Environment.Version}, PostgreSQL {await Sql("SHOW server_version")}, {Environment.ProcessorCount} cores\n");
Console.WriteLine("| Case | Contender | Time | Generated / this | Allocated | Generated / this |");
Console.WriteLine("| --- | --- | ---: | ---: | ---: | ---: |");

await Compare("get", "Get by key", contenders, warmUps: 100, rounds: 400, calls: 100, contender => Measure(async () =>
{
    for (var id = 1; id <= 100; id++)
    {
        Require((await contender.Get(id * 97))?.Id == id * 97);
    }
}));

await Compare("read", "Read 10,000 rows", contenders, warmUps: 5, rounds: 100, calls: 10, contender => Measure(async () =>
{
    for (var call = 0; call < 10; call++)
    {
        Require((await contender.GetAll()).Count == 10_000);
    }
}));

var joined = await contenders[1].Join(97);
await Compare("join", "Join three tables", contenders, warmUps: 50, rounds: 400, calls: 100, async contender =>
{
    Require(joined.SequenceEqual(await contender.Join(97)));
    return await Measure(async () =>
    {
        for (var id = 1; id <= 100; id++)
        {
            Require((await contender.Join(id * 97)).Count == 20);
        }
    });
});

long[] ten = [.. Enumerable.Range(1, 10).Select(i => i * 97L)];
await Compare("batch", "Get ten by key", Lookup.All(source), warmUps: 50, rounds: 400, calls: 20, lookup => Measure(async () =>
{
    for (var call = 0; call < 20; call++)
    {
        Require(await lookup.Get(ten) is [{ Id: 97 }, .., { Id: 970 }] and { Count: 10 });
    }
}));

await Compare("insert", "Insert one row", contenders, warmUps: 100, rounds: 400, calls: 100, contender =>
{
    var people = People(100);
    return Measure(async () =>
    {
        foreach (var person in people)
        {
            Require(await contender.Insert(person) is { Id: > 0, CreatedAt.Year: > 2000 });
        }
    });
});

// Dapper and EF Core take seconds each, so they join every fifth round.
await Compare("bulk", "Insert 100,000 rows", contenders, warmUps: 1, rounds: 30, calls: 1, peersEvery: 5, sample: async contender =>
{
    await Sql("TRUNCATE person; CHECKPOINT");
    var people = People(100_000);
    var sample = await Measure(() => contender.InsertAll(people));
    Require(await Sql("SELECT count(*) FROM person") is 100_000L);
    return sample;
});

// A ratio is the median of the rounds' own ratios, so that a slow spell of the machine falls on both sides.
async Task Compare<T>(
    string key, string name, T[] contenders, int warmUps, int rounds, int calls, Func<T, Task<Sample>> sample, int peersEvery = 1)
    where T : class, INamed
{
    if (chosen.Count > 0 && !chosen.Contains(key))
    {
        return;
    }
    (warmUps, rounds) = isSmokeTest ? (1, 3) : (warmUps, rounds);
    var samples = contenders.ToDictionary(contender => contender, _ => new Dictionary<int, Sample>());
    var random = new Random(1);
    for (var round = -warmUps; round < rounds; round++)
    {
        var order = contenders[..(round < 0 || round % peersEvery == 0 ? contenders.Length : 2)];
        random.Shuffle(order);
        foreach (var contender in order)
        {
            samples[contender][round] = await sample(contender);
        }
    }
    foreach (var contender in contenders)
    {
        var pairs = samples[contender].Where(entry => entry.Key >= 0)
            .Select(entry => (Own: entry.Value, Generated: samples[contenders[0]][entry.Key])).ToList();
        var (time, bytes) = (Median(pairs.Select(pair => pair.Own.Microseconds)) / calls, Median(pairs.Select(pair => pair.Own.Bytes)) / calls);
        Console.WriteLine(
            $"| {(contender == contenders[0] ? name : "")} | {contender.Name} " +
            $"| {(time < 1000 ? $"{time:F1} µs" : $"{time / 1000:N1} ms")} | {Median(pairs.Select(pair => pair.Generated.Microseconds / pair.Own.Microseconds)):F3} " +
            $"| {(bytes < 1e6 ? $"{bytes / 1e3:F2} kB" : $"{bytes / 1e6:N2} MB")} | {Median(pairs.Select(pair => pair.Generated.Bytes / pair.Own.Bytes)):F3} |");
    }
}

async Task<object?> Sql(string text)
{
    await using var command = source.CreateCommand(text);
    return await command.ExecuteScalarAsync();
}

static async Task<Sample> Measure(Func<Task> work)
{
    GC.Collect();
    var (bytes, start) = (GC.GetTotalAllocatedBytes(precise: true), Stopwatch.GetTimestamp());
    await work();
    return new(Stopwatch.GetElapsedTime(start).TotalMicroseconds, GC.GetTotalAllocatedBytes(precise: true) - bytes);
}

static List<Person> People(int count) => [.. Enumerable.Range(0, count).Select(i => new Person
{
    ExternalId = Guid.NewGuid(),
    Name = $"Person {i}",
    Email = $"person{i}@example.com",
    Age = i % 10 == 0 ? null : i % 90,
    Balance = i * 1.25m,
    Active = i % 2 == 0,
})];

static double Median(IEnumerable<double> values)
{
    var sorted = values.Order().ToList();
    return (sorted[(sorted.Count - 1) / 2] + sorted[sorted.Count / 2]) / 2;
}

static void Require(bool condition)
{
    if (!condition)
    {
        throw new InvalidOperationException("A contender gave a wrong result.");
    }
}

readonly record struct Sample(double Microseconds, double Bytes);
