using System;
using System.Collections.Generic;
using System.Linq;
using System.Threading;
using System.Threading.Tasks;
using Npgsql;
using Service;
using static Runner;

static class BulkChecks
{
    static UserRepository Users => new(ConnectionString);

    /// <summary>Runs of 1 to 120 rows that differ in which defaults they set.</summary>
    static List<User> Mixed(int count, string status)
    {
        var (random, shape) = (new Random(1), 0);
        return [.. Enumerable.Range(0, count).Select(i =>
        {
            shape = random.Next(i / 1500 % 2 == 0 ? 120 : 1) == 0 ? random.Next(4) : shape;
            return new User
            {
                Id = shape % 2 == 0 ? default : Guid.NewGuid(),
                CreatedAt = shape < 2 ? default : DateTimeOffset.UnixEpoch,
                Email = Fresh(), Status = status, Age = i, Mood = i % 3 == 0 ? null : Mood.Unsure, Tags = [$"{i}"],
            };
        })];
    }

    static void Match(List<User> given, List<User> stored)
    {
        Equal(given.Select(user => (user.Age, user.Mood, user.Tags[0])), stored.Select(user => (user.Age, user.Mood, user.Tags[0])));
        True(given.Zip(stored).All(pair => pair.First.Id == default ? pair.Second.Id != default : pair.Second.Id == pair.First.Id));
        True(given.Zip(stored).All(pair => pair.Second.CreatedAt.Year > 2000 == (pair.First.CreatedAt == default)));
    }

    public static async Task CreateManyKeepsOrderAndDefaultsPastTheParameterLimit()
    {
        var given = Mixed(7_000, Fresh());
        Match(given, await Users.CreateMany(given));
        Equal([], await Users.CreateMany([]));
    }

    public static async Task BulkInsertKeepsOrderAndDefaults()
    {
        var given = Mixed(5_000, Fresh());
        Equal(5_000, await Users.BulkInsert(given));
        Match(given, await Users.Where($"status = {given[0].Status} ORDER BY ticket"));
        Equal(0, await Users.BulkInsert([]));
    }

    public static async Task BulkInsertStreamsThroughCopy()
    {
        var progress = "";
        IEnumerable<User> Rows()
        {
            var reused = new User { Mood = Mood.Happy };
            for (var i = 0; i < 3; i++)
            {
                progress = Sql("SELECT count(*) FROM pg_stat_progress_copy WHERE datname = current_database()").Result;
                reused.Email = Fresh();
                yield return reused;
            }
        }
        Equal((3L, "1"), (await Users.BulkInsert(Rows()), progress));
    }

    public static async Task AChildMayFollowItsParentInAnotherShape()
    {
        var nodes = new NodeRepository(Source);
        Equal(3, await nodes.BulkInsert([new() { Id = -1 }, new() { Id = -2, ParentId = -1, CreatedAt = DateTime.Now }, new() { ParentId = -2 }]));
    }

    public static async Task AFailureLateInTheBatchStoresNothing()
    {
        var given = Mixed(2_500, Fresh());
        given[^1].Email = given[0].Email;
        await Refused("23505", () => Users.CreateMany(given));
        await Refused("23505", () => Users.BulkInsert(given));
        await Throws<ArgumentException>(() => Users.BulkInsert([.. given[..^1], null!]), "null");
        Equal([], await Users.GetByStatus(given[0].Status));
    }

    public static async Task AFailureLeavesTheCallersTransactionAsItWas()
    {
        await using var conn = await Source.OpenConnectionAsync();
        await using var tx = await conn.BeginTransactionAsync();
        var given = Mixed(2_500, Fresh());
        var broken = given.Select(user => user.Age < 2_400 ? user : throw new FormatException());
        // The second is not told of the transaction.
        foreach (var users in new UserRepository[] { new(conn, tx), new(conn) })
        {
            var kept = await users.CreateMany([new User { Email = Fresh(), Status = given[0].Status }]);
            await Throws<FormatException>(() => users.CreateMany(broken));
            await Throws<FormatException>(() => users.BulkInsert(broken));
            await Refused("23505", () => users.BulkInsert(kept));
        }
        Equal([], await Users.GetByStatus(given[0].Status));
        await tx.CommitAsync();
        Equal(2, (await Users.GetByStatus(given[0].Status)).Count);
    }

    public static async Task AFailedTextCopyStoresNothingAndKeepsTheTransaction()
    {
        await using var conn = await Source.OpenConnectionAsync();
        await using var tx = await conn.BeginTransactionAsync();
        var mailboxes = new MailboxRepository(conn, tx);
        var (before, stop) = (await mailboxes.Count(), new CancellationTokenSource());
        IEnumerable<Mailbox> EndingIn(Func<Mailbox> last) =>
            Enumerable.Range(0, 2_000).Select(i => i < 1_999 ? new Mailbox { Address = Fresh(), Host = "::1" } : last());

        await Refused("22P02", () => mailboxes.BulkInsert(EndingIn(() => new() { Host = "nowhere" })));
        await Refused("22021", () => mailboxes.BulkInsert(EndingIn(() => new() { Address = "a\0b" })));
        await Throws<System.Text.EncoderFallbackException>(() => mailboxes.BulkInsert(EndingIn(() => new() { Address = "\ud83d" })));
        await Throws<FormatException>(() => mailboxes.BulkInsert(EndingIn(() => throw new FormatException())));
        await Throws<OperationCanceledException>(() => mailboxes.BulkInsert(EndingIn(() =>
        {
            stop.Cancel();
            return new();
        }), stop.Token));
        Equal(2_000, await mailboxes.BulkInsert(EndingIn(() => new() { Address = new string('é', 20_000) })));
        Equal(before + 2_000, await mailboxes.Count());

        await Throws<NpgsqlException>(() => mailboxes.BulkInsert(EndingIn(() =>
        {
            Sql($"SELECT pg_terminate_backend({conn.ProcessID}, 5000)").Wait();
            return new() { Address = new string('x', 20_000) };
        })));
        Equal(before, await new MailboxRepository(Source).Count());
    }

    public static async Task ATransactionScopeIsJoined()
    {
        var given = Mixed(10, Fresh());
        using (new System.Transactions.TransactionScope(System.Transactions.TransactionScopeAsyncFlowOption.Enabled))
        {
            await Users.BulkInsert(given[..5]);
            await Users.CreateMany(given[5..]);
            Equal(10, (await Users.GetByStatus(given[0].Status)).Count);
        }
        Equal([], await Users.GetByStatus(given[0].Status));
    }
}
