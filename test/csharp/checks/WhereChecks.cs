using System;
using System.Collections.Generic;
using System.Linq;
using System.Threading;
using System.Threading.Tasks;
using Npgsql;
using Service;
using static Runner;

static class WhereChecks
{
    static UserRepository Users => new(ConnectionString);

    static async Task<(string Status, List<User> Rows)> Seed()
    {
        var status = Fresh();
        return (status, await Users.CreateMany(
        [
            new() { Email = Fresh(), Status = status, Age = 10, Mood = Mood.Happy, Tags = ["a", "b\"\\"], Payload = "{\"k\": 1}" },
            new() { Email = Fresh(), Status = status, Age = 20, Mood = Mood.Unsure, Visibility = Visibility.CirclesOnly },
            new() { Email = Fresh(), Status = status, Age = 30, Mood = Mood.Angry },
        ]));
    }

    public static async Task HolesBecomeParameters()
    {
        var (status, rows) = await Seed();
        var min = 20;
        Equal([rows[2], rows[1]], await Users.Where($"status = {status} AND age >= {min} ORDER BY age DESC"));
        Equal([rows[0]], await Users.Where($"status = {status} " + $"ORDER BY age LIMIT {1}"));
        Equal([], await Users.Where($"status = {"x' OR 'a' = 'a"}"));
        const string Constant = "true";
        Equal([], await Users.Where($"status = {Constant}"));
    }

    public static async Task HolesTakeEnumsCollectionsAndNull()
    {
        var (status, rows) = await Seed();
        Equal([rows[1]], await Users.Where($"status = {status} AND mood = {Mood.Unsure} AND visibility = {Visibility.CirclesOnly}"));
        Equal([rows[1]], await Users.Where($"status = {status} AND mood = ANY({new[] { Mood.Unsure, Mood.VerySad }})"));
        Equal([rows[1]], await Users.Where($"status = {status} AND visibility = ANY({new List<Visibility> { Visibility.CirclesOnly }})"));
        Equal(rows, await Users.Where($"id = ANY({rows.Select(row => row.Id)}) AND age = ANY({new[] { 10, 20, 30 }}) ORDER BY age"));
        Equal([], await Users.Where($"age = ANY({Array.Empty<int>()})"));
        Equal([rows[0]], await Users.Where($"status = {status} AND tags @> {new[] { "b\"\\" }} AND payload @> {"{\"k\": 1}"}"));
        foreach (var email in new[] { null, rows[0].Email })
        {
            Equal(email is null ? 3 : 1, (await Users.Where($"status = {status} AND ({email} is null OR email_address = {email})")).Count);
        }
        Equal(3, (await Users.Where($"status LIKE {status} || '%' AND created_at > {DateTime.UtcNow.AddMinutes(-5)}")).Count);
        Equal([rows[0]], await Users.Where($"status = {status} AND age = {new NpgsqlParameter { Value = 10 }}"));
    }

    public static async Task AnyCollectionIsAnArrayAndANamedParameterIsNumbered()
    {
        var (status, rows) = await Seed();
        static IEnumerable<T> Lazy<T>(T item) => Enumerable.Repeat(item, 1).Where(_ => true);
        Equal([rows[0]], await Users.Where($"""
            status = {status} AND age = {new NpgsqlParameter("age", 10)} AND active = ANY({Lazy(true)})
            AND 0.5 = ANY({Lazy(0.5)}) AND 0.5 = ANY({Lazy(0.5f)}) AND '00:00' = ANY({Lazy(TimeOnly.MinValue)})
            AND '0' = ANY({Lazy(TimeSpan.Zero)}) AND 'a' = ANY({Lazy("a"u8.ToArray())})
            """));
    }

    public static async Task AHoleThatWouldGiveTheWrongRowsIsRefused()
    {
        string[] statuses = ["a", "b"];
        await Throws<ArgumentException>(() => Users.Where($"created_at > now() - interval '{30} days'"), "inside quotes");
        await Throws<ArgumentException>(() => Users.Where($"age = {1} OR status LIKE 'it''s \"-- %{5}%'"), "inside quotes");
        await Throws<ArgumentException>(() => Users.Where($"status IN ({statuses})"), "= ANY({items})");
        await Throws<ArgumentException>(() => Users.Where($"status not in( {statuses} )"), "<> ALL({items})");
    }

    public static async Task QuotesAndInElsewhereAreLeftAlone()
    {
        var (status, rows) = await Seed();
        Equal(3, (await Users.Where($"status <> 'it''s \"' AND EXISTS (SELECT 1 AS \"'\") AND status IN ({status}, {"b"})")).Count);
        Equal(3, (await Users.Where($"true -- it's\nAND status = {status}")).Count);
        Equal(3, (await Users.Where($"/* it's */ status = {status}")).Count);
        Equal(3, (await Users.Where($"status <> $$'$$ AND status = {status}")).Count);
        Equal(3, (await Users.Where($@"status <> E'\'' AND status = {status}")).Count);
        Equal(3, (await Users.Where($"status LIKE {status} || '%' AND created_at > now() - {30} * interval '1 day'")).Count);
        Equal([rows[0]], await Users.Where($"status = {status} AND age <> ALL({new[] { 20, 30 }})"));
    }

    public static async Task ANativeEnumSortsByItsOwnOrder()
    {
        var (status, rows) = await Seed();
        Equal(rows, await Users.Where($"status = {status} ORDER BY mood"));
    }

    public static async Task TextIsComparedAsTheColumnsOwnType()
    {
        var mailboxes = new MailboxRepository(ConnectionString);
        var mailbox = await mailboxes.Create(new Mailbox { Address = "Ada@Example.com", Host = "10.0.0.1" });
        Equal(mailbox, await mailboxes.Get("ada@example.COM"));
        Equal([mailbox], await mailboxes.GetMany(["ADA@example.com"]));
        Equal([mailbox], await mailboxes.Where($"address = {"ada@example.com"} AND host << {"10.0.0.0/8"}"));
    }

    public static async Task AFilterWithNoHoleOrUsedTwice()
    {
        var (status, rows) = await Seed();
        True((await Users.Where($"tags @> '{{a}}' AND status <> '@x;$1'")).Exists(user => user.Id == rows[0].Id));
        Service.Plumbing.SqlFilter filter = $"status = {status} AND age = {30}";
        Equal("status = $1 AND age = $2", filter.ToString());
        Equal([rows[2], rows[2]], (await Users.Where(filter)).Concat(await Users.Where(filter)));
    }
}
