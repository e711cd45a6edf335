using Npgsql;

/// <summary>What the statements in a case's Probes.cs can call.</summary>
static class Probe
{
    public static void Equal<T>(T expected, T actual)
    {
        if (!Equals(expected, actual)) throw new Exception($"Expected {expected}, but got {actual}.");
    }

    public static async Task Fails(string constraintOrCode, Func<Task> action)
    {
        try
        {
            await action();
        }
        catch (PostgresException error) when (error.ConstraintName == constraintOrCode || error.SqlState == constraintOrCode)
        {
            return;
        }
        throw new Exception($"Expected a failure on {constraintOrCode}.");
    }

    public static async Task Execute(string connectionString, string sql)
    {
        await using var source = NpgsqlDataSource.Create(connectionString);
        await source.CreateCommand(sql).ExecuteNonQueryAsync();
    }
}
