using System.Diagnostics;

await using var source = NpgsqlDataSource.Create($"{args[0]};Max Auto Prepare=20;Command Timeout=300");
IContender[] contenders = [new Generated(source), new HandWritten(source), new WithDapper(source), new WithEfCore(source)];
await Sql(File.ReadAllText("generated/sql/schema.sql"));
await contenders[1].InsertAll(People(10_000));
await Sql("VACUUM ANALYZE person");

Console.WriteLine($".NET {Environment.Version}, PostgreSQL {await Sql("SHOW server_version")}, {Environment.ProcessorCount} cores\n");
Console.WriteLine("| Case | Contender | Time | Generated / this | Allocated | Generated / this |");
Console.WriteLine("| --- | --- | ---: | ---: | ---: | ---: |");

await Compare("Get by key", warmUps: 100, rounds: 400, calls: 100, contender => Measure(async () =>
{
    for (var id = 1; id <= 100; id++)
    {
        Require((await contender.Get(id * 97))?.Id == id * 97);
    }
}));

await Compare("Read 10,000 rows", warmUps: 5, rounds: 100, calls: 10, contender => Measure(async () =>
{
    for (var call = 0; call < 10; call++)
    {
        Require((await contender.GetAll()).Count == 10_000);
    }
}));

await Compare("Insert one row", warmUps: 100, rounds: 400, calls: 100, contender =>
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
await Compare("Insert 100,000 rows", warmUps: 1, rounds: 30, calls: 1, peersEvery: 5, sample: async contender =>
{
    await Sql("TRUNCATE person; CHECKPOINT");
    var people = People(100_000);
    var sample = await Measure(() => contender.InsertAll(people));
    Require(await Sql("SELECT count(*) FROM person") is 100_000L);
    return sample;
});

// A ratio is the median of the rounds' own ratios, so that a slow spell of the machine falls on both sides.
async Task Compare(string name, int warmUps, int rounds, int calls, Func<IContender, Task<Sample>> sample, int peersEvery = 1)
{
    var samples = contenders.ToDictionary(contender => contender, _ => new Dictionary<int, Sample>());
    var random = new Random(1);
    for (var round = -warmUps; round < rounds; round++)
    {
        var order = contenders[..(round < 0 || round % peersEvery == 0 ? 4 : 2)];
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
