using System.Text.Json.Serialization;
using Npgsql;
using Service;
using Service.Plumbing;

AppContext.SetSwitch("Npgsql.DisableDateTimeInfinityConversions", true);
await using var source = new NpgsqlSlimDataSourceBuilder(args[0]).EnableArrays().Build();
var users = new UserRepository(source);
User Sample() => new() { Email = $"{Guid.NewGuid()}", Settings = new("dark", 2), Mood = Mood.Unsure, Tags = ["a"] };
try
{
    await users.Create(Sample());
}
catch (InvalidOperationException error)
{
    Console.WriteLine(error.Message);
}

JsonColumns.Options = ShopJson.Default.Options;
var user = await users.Create(Sample());
await users.BulkInsert([Sample()]);
await using var connection = await source.OpenConnectionAsync();
var mood = await Sample().Insert().WithConnection(connection).ExcludeAutoFields().ExecuteReturningAsync<Mood>("mood");
var found = await users.Where($"settings->>'theme' = {"dark"} AND mood = {mood} AND ticket = ANY({new long[] { 1, 2, 3 }})");
Console.WriteLine($"{user.Settings} {mood} {found.Count}");

// The switch above holds for a whole process, so it is tried in this one.
var moments = new MomentRepository(source);
await moments.Create(new Moment { Wall = DateTime.MinValue });
Console.WriteLine((await moments.Where($"wall = {DateTime.MinValue} AND isfinite(wall)")).Count);

Blog.Plumbing.JsonColumns.Options = ShopJson.Default.Options;
var queries = new Blog.Queries(source);
await queries.CopyAuthors([new("Ada", "Ada@x", Blog.Rank.High, "abc", new("dark", 2))]);
var ada = (await queries.AuthorsWithPosts())[0].Author;
var ids = await queries.AddPosts([new(ada.Id, "a", Blog.State.Live, ["x"], 1)]);
var echo = await queries.Echo([null, Blog.State.Odd], [1, null]);
Console.WriteLine($"{ada.Email} {ids[0]} {(await queries.AuthorsWithPosts())[0].Posts[0].State} {echo!.States![1]}");

[JsonSourceGenerationOptions(PropertyNamingPolicy = JsonKnownNamingPolicy.CamelCase)]
[JsonSerializable(typeof(Shop.Settings))]
partial class ShopJson : JsonSerializerContext;
