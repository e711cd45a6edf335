// Calls every generated method with several sets of values, on each set of rows, and prints those that throw.
using System.Collections;
using System.Data.Common;
using System.Reflection;
using System.Runtime.CompilerServices;
using System.Text.Json;
using Npgsql;

var cases = JsonSerializer.Deserialize<Dictionary<string, Case>>(File.ReadAllText(args[1]))!;
await using var connection = new NpgsqlConnection(args[0]);
await connection.OpenAsync();
var outcomes = new Dictionary<string, string?>();
var own = BindingFlags.Public | BindingFlags.Instance | BindingFlags.DeclaredOnly;
foreach (var type in typeof(Case).Assembly.GetExportedTypes().Where(type => type.Namespace == "Shop"))
{
    foreach (var method in type.GetMethods(own))
    {
        var isBuilder = method.ReturnType.Name.Contains("Builder");
        if (!isBuilder && method.GetParameters().LastOrDefault()?.ParameterType != typeof(CancellationToken)) continue;
        var owner = type.Name == "Queries" ? method.Name : type.Name;
        var (rows, texts) = cases[cases.Keys.Where(owner.StartsWith).MaxBy(name => name.Length)!];
        var name = $"{type.Name}.{method.Name}";
        outcomes[name] = null;
        foreach (var (seed, variant) in rows.SelectMany(seed => new[] { (seed, 0), (seed, 1) }))
        {
            var isNew = method.Name is "Create" or "CreateMany" or "BulkInsert" or "Insert" || method.Name.EndsWith("Add");
            var values = new Values(texts, variant, isNew);
            await using var transaction = await connection.BeginTransactionAsync();
            await new NpgsqlCommand(seed, connection).ExecuteNonQueryAsync();
            try
            {
                await (isBuilder ? Build(method, values) : Call(method, values));
            }
            catch (Exception thrown)
            {
                outcomes[name] = thrown.GetBaseException().Message;
                break;
            }
        }
        if (connection.State != System.Data.ConnectionState.Open) await connection.OpenAsync();
    }
}
Console.WriteLine(JsonSerializer.Serialize(outcomes));

async Task Build(MethodInfo method, Values values)
{
    dynamic builder = method.Invoke(values.Of(method.DeclaringType!, false), [])!;
    await builder.WithConnection(connection).ExecuteAsync();
}

async Task Call(MethodInfo method, Values values)
{
    var target = method.DeclaringType!.GetConstructor([typeof(DbConnection), typeof(DbTransaction)])!.Invoke([connection, null]);
    object? Argument(ParameterInfo parameter) => parameter.Name switch
    {
        "cancellationToken" => CancellationToken.None,
        "limit" => 10,
        "filter" => Everything(),
        _ => values.Of(parameter.ParameterType, new NullabilityInfoContext().Create(parameter).WriteState == NullabilityState.Nullable),
    };
    var result = method.Invoke(target, [.. method.GetParameters().Select(Argument)])!;
    if (result is Task task) await task;
    else await foreach (var _ in (IAsyncEnumerable<object>)result) { }
}

static Shop.Plumbing.SqlFilter Everything() => $"true";

record Case(string[] Rows, string[] Texts);

/// <summary>Variant 0 sets all that it can, and variant 1 sends nulls and last members. A new row has another key.</summary>
record Values(string[] Texts, int Variant, bool IsNew)
{
    public object? Of(Type type, bool isNullable)
    {
        if (isNullable && Variant == 1) return null;
        type = Nullable.GetUnderlyingType(type) ?? type;
        var number = IsNew ? 2 : 1;
        if (type == typeof(string)) return Texts[number - 1];
        if (type == typeof(bool)) return !IsNew;
        if (type == typeof(char)) return (char)('0' + number);
        if (type == typeof(byte[])) return new[] { (byte)number };
        if (type == typeof(Guid)) return new Guid($"00000000-0000-0000-0000-00000000000{number}");
        if (type == typeof(DateTime)) return new DateTime(2030, 1, number);
        if (type == typeof(DateTimeOffset)) return new DateTimeOffset(2030, 1, number, 0, 0, 0, TimeSpan.Zero);
        if (type == typeof(DateOnly)) return new DateOnly(2030, 1, number);
        if (type == typeof(TimeOnly)) return new TimeOnly(number, 0);
        if (type == typeof(TimeSpan)) return TimeSpan.FromHours(number);
        if (type.IsEnum) return Enum.GetValues(type).GetValue(Variant * (Enum.GetValues(type).Length - 1));
        if (type.IsPrimitive || type == typeof(decimal)) return Convert.ChangeType(number, type);
        if (type.IsAssignableTo(typeof(IEnumerable)))
        {
            var element = type.GetElementType() ?? type.GenericTypeArguments[0];
            var items = Array.CreateInstance(element, 1);
            items.SetValue(Of(element, false), 0);
            return items;
        }
        if (type.IsAssignableTo(typeof(ITuple)))
        {
            return Activator.CreateInstance(type, [.. type.GenericTypeArguments.Select(member => Of(member, false))]);
        }
        var row = RuntimeHelpers.GetUninitializedObject(type);
        foreach (var property in type.GetProperties().Where(property => property.CanWrite))
        {
            // `Serial` has a sequence, and `Filled` a default.
            if ((property.Name == "Serial" && IsNew) || (property.Name == "Filled" && Variant == 1)) continue;
            var takesNull = new NullabilityInfoContext().Create(property).WriteState == NullabilityState.Nullable;
            property.SetValue(row, Of(property.PropertyType, takesNull));
        }
        return row;
    }
}
