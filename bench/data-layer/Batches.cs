/// <summary>One way to get several people by their keys.</summary>
sealed record Lookup(string Name, Func<long[], Task<List<Person?>>> Get) : INamed
{
    public static Lookup[] All(NpgsqlDataSource source)
    {
        var queries = new Queries(source);
        return
        [
            new("Generated batch", ids => queries.GetPeople(ids)),
            new("NpgsqlBatch by hand", ids => ByHand(source, ids)),
            new("Generated, ten calls", ids => OneByOne(queries, ids)),
        ];
    }

    private static async Task<List<Person?>> OneByOne(Queries queries, long[] ids)
    {
        var people = new List<Person?>();
        foreach (var id in ids)
        {
            people.Add(await queries.GetPerson(id).ConfigureAwait(false));
        }
        return people;
    }

    private static async Task<List<Person?>> ByHand(NpgsqlDataSource source, long[] ids)
    {
        await using var connection = await source.OpenConnectionAsync().ConfigureAwait(false);
        using var batch = new NpgsqlBatch(connection);
        foreach (var id in ids)
        {
            var command = new NpgsqlBatchCommand($"SELECT {HandWritten.Columns} FROM public.person WHERE id = $1");
            command.Parameters.Add(new NpgsqlParameter<long> { TypedValue = id });
            batch.BatchCommands.Add(command);
        }
        await using var reader = await batch.ExecuteReaderAsync().ConfigureAwait(false);
        var people = new List<Person?>();
        do
        {
            people.Add(await reader.ReadAsync().ConfigureAwait(false) ? HandWritten.Read(reader) : null);
        }
        while (await reader.NextResultAsync().ConfigureAwait(false));
        return people;
    }
}
