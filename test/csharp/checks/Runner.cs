using System;
using System.Collections;
using System.Collections.Generic;
using System.IO;
using System.Linq;
using System.Reflection;
using System.Text.Json;
using System.Threading.Tasks;
using Npgsql;

// Runs every public static method of the classes named *Checks, and prints each one's failure, or null, as JSON.
static class Runner
{
    /// <summary>Its pool first connected before the schema existed, so it knows no enum and no extension type.</summary>
    public static string ConnectionString = "";

    /// <summary>Knows the schema's types, and prepares statements automatically.</summary>
    public static NpgsqlDataSource Source = null!;

    static async Task Main(string[] args)
    {
        ConnectionString = args[0];
        await using (var connection = new NpgsqlConnection(ConnectionString))
        {
            await connection.OpenAsync();
            await new NpgsqlCommand(File.ReadAllText("schema.sql"), connection).ExecuteNonQueryAsync();
        }
        Source = NpgsqlDataSource.Create($"{ConnectionString};Max Auto Prepare=50;Auto Prepare Min Usages=2");
        var failures = new Dictionary<string, string?>();
        foreach (var type in typeof(Runner).Assembly.GetTypes().Where(type => type.Name.EndsWith("Checks")))
        {
            foreach (var check in type.GetMethods(BindingFlags.Public | BindingFlags.Static))
            {
                try
                {
                    await ((Task)check.Invoke(null, null)!).WaitAsync(TimeSpan.FromSeconds(90));
                    failures[$"{type.Name}.{check.Name}"] = null;
                }
                catch (Exception error)
                {
                    failures[$"{type.Name}.{check.Name}"] = error.ToString();
                }
            }
        }
        Console.WriteLine(JsonSerializer.Serialize(failures));
    }

    /// <summary>The first value as PostgreSQL prints it, read without the generated code.</summary>
    public static async Task<string?> Sql(string query)
    {
        await using var command = Source.CreateCommand(query);
        command.AllResultTypesAreUnknown = true;
        return await command.ExecuteScalarAsync() as string;
    }

    public static string Fresh() => $"{Guid.NewGuid():N}";

    public static void Equal<T>(T expected, T actual)
    {
        if (Show(expected) != Show(actual))
        {
            throw new Exception($"Expected {Show(expected)}\nbut got  {Show(actual)}");
        }
    }

    public static void True(bool condition) => Equal(true, condition);

    public static async Task<TError> Throws<TError>(Func<Task> action, string mentions = "")
        where TError : Exception
    {
        try
        {
            await action();
        }
        catch (TError error) when (error.Message.Contains(mentions))
        {
            return error;
        }
        throw new Exception($"Expected a {typeof(TError).Name}.");
    }

    public static async Task Refused(string sqlState, Func<Task> action) =>
        Equal(sqlState, (await Throws<PostgresException>(action)).SqlState);

    static string Show(object? value) => value switch
    {
        null => "null",
        string text => JsonSerializer.Serialize(text),
        DateTime time => $"{time.Ticks}",
        DateTimeOffset instant => $"{instant.UtcTicks}",
        TimeOnly time => $"{time.Ticks}",
        decimal number => $"{number:0.############################}",
        IEnumerable items => $"[{string.Join(", ", items.Cast<object>().Select(Show))}]",
        ValueType => $"{value}",
        _ => $"{{{string.Join(", ", value.GetType().GetProperties().Select(p => $"{p.Name}: {Show(p.GetValue(value))}"))}}}",
    };
}
