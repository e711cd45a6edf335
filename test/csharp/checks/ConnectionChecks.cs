using System;
using System.Collections.Generic;
using System.Linq;
using System.Threading;
using System.Threading.Tasks;
using Npgsql;
using Service;
using static Runner;

static class ConnectionChecks
{
    static NpgsqlDataSource Pool(int size) => NpgsqlDataSource.Create($"{ConnectionString};Maximum Pool Size={size};Timeout=30");

    public static async Task RepositoriesShareAUnitOfWork()
    {
        await using var conn = await Source.OpenConnectionAsync();
        foreach (var commits in new[] { false, true })
        {
            await using var tx = await conn.BeginTransactionAsync();
            var team = await new TeamRepository(conn, tx).Create(new Team { Name = Fresh() });
            var user = await new UserRepository(conn, tx).Create(new User { Email = Fresh(), TeamId = team.Id });
            await (commits ? tx.CommitAsync() : tx.RollbackAsync());
            Equal((commits, commits), (await new TeamRepository(Source).Exists(team.Id), await new UserRepository(Source).Exists(user.Id)));
        }
    }

    public static async Task AConnectionIsLeftAsItWasFound()
    {
        await using var conn = new NpgsqlConnection(ConnectionString);
        var teams = new TeamRepository(conn);
        foreach (var state in new[] { "Closed", "Open" })
        {
            await (state == "Open" ? conn.OpenAsync() : Task.CompletedTask);
            await teams.BulkInsert([new Team { Name = Fresh() }]);
            await Refused("23502", () => teams.Create(new Team { Name = null! }));
            await foreach (var _ in teams.Stream())
            {
                break;
            }
            Equal(state, $"{conn.FullState}");
        }
    }

    public static async Task ALostOrForeignTransactionIsNeverBypassed()
    {
        await using var conn = await Source.OpenConnectionAsync();
        await using var other = await Source.OpenConnectionAsync();
        var tx = await conn.BeginTransactionAsync();
        await Throws<ArgumentException>(() => new TeamRepository(other, tx).Count(), "does not belong");
        var (teams, name) = (new TeamRepository(conn, tx), Fresh());
        await conn.CloseAsync();
        await Throws<InvalidOperationException>(() => teams.Create(new Team { Name = name }));
        await Throws<InvalidOperationException>(() => teams.BulkInsert([new Team { Name = name }]));
        Equal(null, await new TeamRepository(Source).GetByName(name));
    }

    public static async Task ALostConnectionReportsItsOwnError()
    {
        await using var conn = await Source.OpenConnectionAsync();
        var name = Fresh();
        IEnumerable<Team> Rows()
        {
            yield return new Team { Name = name };
            Sql($"SELECT pg_terminate_backend({conn.ProcessID}, 5000)").Wait();
        }
        await Throws<NpgsqlException>(() => new TeamRepository(conn).BulkInsert(Rows()));
        Equal(null, await new TeamRepository(Source).GetByName(name));
    }

    public static async Task CancellationAndErrorsLeakNoConnection()
    {
        await using var pool = Pool(1);
        var (teams, name) = (new TeamRepository(pool), Fresh());
        await teams.CreateMany([new() { Name = Fresh() }, new() { Name = Fresh() }]);
        await Throws<OperationCanceledException>(() => teams.Create(new Team { Name = name }, new CancellationToken(true)));
        await Throws<OperationCanceledException>(() => teams.Where($"pg_sleep(60) IS NULL", new CancellationTokenSource(200).Token));
        await Refused("42703", () => teams.Where($"missing = {1}"));
        foreach (var insert in new Func<IEnumerable<Team>, CancellationToken, Task>[] { teams.BulkInsert, teams.CreateMany })
        {
            var midway = new CancellationTokenSource();
            await Throws<OperationCanceledException>(() => insert(Enumerable.Range(0, 3_000).Select(i =>
            {
                if (i == 1_500) midway.Cancel();
                return new Team { Name = i == 0 ? name : Fresh() };
            }), midway.Token));
        }
        await Throws<OperationCanceledException>(async () =>
        {
            var stop = new CancellationTokenSource();
            await foreach (var _ in teams.Stream().WithCancellation(stop.Token))
            {
                stop.Cancel();
            }
        });
        Equal(null, await teams.GetByName(name));
    }

    public static async Task CancellingAStreamStopsItsQuery()
    {
        await using var pool = Pool(1);
        var (teams, stop, seen) = (new TeamRepository(pool), new CancellationTokenSource(), 0);
        await Throws<OperationCanceledException>(async () =>
        {
            await foreach (var _ in teams.ForAnHour(stop.Token))
            {
                seen++;
                stop.Cancel();
            }
        });
        Equal((1, false), (seen, await teams.Exists(-1)));
    }

    public static async Task ATransactionThatHasEndedIsRefused()
    {
        await using var conn = await Source.OpenConnectionAsync();
        var team = new Team { Name = Fresh() };
        foreach (var end in new Func<NpgsqlTransaction, Task>[]
        {
            tx => tx.CommitAsync(),
            tx => tx.RollbackAsync(),
            tx => tx.DisposeAsync().AsTask(),
            _ => new NpgsqlCommand("COMMIT", conn).ExecuteNonQueryAsync(),
            async _ =>
            {
                await conn.CloseAsync();
                await conn.OpenAsync();
            },
        })
        {
            var tx = await conn.BeginTransactionAsync();
            var (teams, insert) = (new TeamRepository(conn, tx), team.Insert().WithTransaction(tx));
            var stream = teams.Stream().GetAsyncEnumerator();
            await teams.Count();
            await end(tx);
            foreach (var call in new Func<Task>[]
            {
                () => teams.Create(team),
                () => teams.CreateMany([team]),
                () => teams.BulkInsert([team]),
                () => teams.Delete(1),
                () => teams.GetAll(),
                () => stream.MoveNextAsync().AsTask(),
                () => new TeamRepository(conn, tx).Upsert(team),
                () => insert.ExecuteAsync(),
                () => team.Insert().WithTransaction(tx).ExecuteAsync(),
                () => team.Delete().WithConnection(conn).WithTransaction(tx).ExecuteAsync(),
            })
            {
                await Throws<InvalidOperationException>(call, "transaction has ended");
            }
        }
        Equal(null, await new TeamRepository(conn).GetByName(team.Name));
    }

    public static async Task ATransactionObjectThatNpgsqlGaveToAnotherConnectionIsRefused()
    {
        await using var pool = Pool(1);
        await using var conn = await pool.OpenConnectionAsync();
        var (tx, team) = (await conn.BeginTransactionAsync(), new Team { Name = Fresh() });
        var (teams, insert) = (new TeamRepository(conn, tx), team.Insert().WithTransaction(tx));
        await tx.DisposeAsync();
        await conn.CloseAsync();
        await using var other = await pool.OpenConnectionAsync();
        True(tx == await other.BeginTransactionAsync());
        await Throws<InvalidOperationException>(() => teams.Create(team), "transaction has ended");
        await Throws<InvalidOperationException>(() => insert.ExecuteAsync(), "transaction has ended");
    }

    public static async Task ARowWhoseCommitIsCutShortIsNotReportedAsStored()
    {
        var team = await new TeamRepository(Source).Create(new Team { Name = Fresh() });
        var row = new Membership { TeamId = team.Id, Slug = Fresh() };
        // The deferred foreign key waits for this lock after the statement has given its row.
        await using var holder = await Source.OpenConnectionAsync();
        await using var held = await holder.BeginTransactionAsync();
        await new TeamRepository(holder, held).Where($"id = {team.Id} FOR UPDATE");

        await using var conn = await Source.OpenConnectionAsync();
        var memberships = new MembershipRepository(conn);
        foreach (var write in new Func<CancellationToken, Task>[]
        {
            token => memberships.Create(row, token),
            token => memberships.Upsert(row, token),
            token => row.Insert().WithConnection(conn).ExecuteAsync(token),
            token => memberships.Join(team.Id, token),
            async token =>
            {
                await foreach (var _ in memberships.JoinAsStream(team.Id, token))
                {
                }
            },
        })
        {
            await Throws<OperationCanceledException>(() => write(new CancellationTokenSource(300).Token));
        }
        var impatient = new MembershipRepository($"{ConnectionString};Command Timeout=1");
        True((await Throws<NpgsqlException>(() => impatient.Create(row))).InnerException is TimeoutException);
        Equal([], await memberships.GetByTeamId(team.Id));
    }

    public static async Task SixtyFourCallersShareAPoolOfFour()
    {
        await using var pool = Pool(4);
        var (users, status) = (new UserRepository(pool), Fresh());
        await Task.WhenAll(Enumerable.Range(0, 64).Select(caller => Task.Run(async () =>
        {
            var user = await users.Create(new User { Email = Fresh(), Status = status, Age = caller });
            await Refused("23505", () => users.Create(new User { Email = user.Email }));
            await users.BulkInsert([new User { Email = Fresh(), Status = status }]);
            user.Age += 100;
            await users.Upsert(user);
            Equal(caller + 100, (await users.Get(user.Id))!.Age);
        })));
        Equal(128, (await users.GetByStatus(status)).Count);
    }
}

namespace Service
{
    public partial class MembershipRepository
    {
        private const string JoinSql = $"INSERT INTO public.membership (team_id, slug) VALUES ($1, 'own') RETURNING {Columns}";

        internal Task<List<Membership>> Join(long teamId, CancellationToken cancellationToken) =>
            _db.Query(JoinSql, [new() { Value = teamId }], Read, cancellationToken);

        internal IAsyncEnumerable<Membership> JoinAsStream(long teamId, CancellationToken cancellationToken) =>
            _db.Stream(JoinSql, [new() { Value = teamId }], Read, cancellationToken);
    }
}
