using System;
using System.Collections.Generic;
using System.Linq;
using System.Threading;
using System.Threading.Tasks;
using Npgsql;
using Service;
using static Runner;

static class RepositoryChecks
{
    static UserRepository Users => new(ConnectionString);
    static TeamRepository Teams => new(Source);

    public static async Task CreateFillsUnsetDefaultsAndReturnsTheStoredRow()
    {
        var given = new User { Email = Fresh(), Mood = Mood.Unsure, Settings = new("dark", 2), Tags = ["a"], IsLoggedIn = true };
        var user = await Users.Create(given);
        True(user.Id != Guid.Empty && user.Ticket > 0 && given.Id == Guid.Empty && !user.IsLoggedIn);
        True((user.CreatedAt - DateTimeOffset.Now).Duration() < TimeSpan.FromMinutes(5));
        Equal(30, Math.Round((user.ExpiresAt - user.CreatedAt).TotalDays));
        Equal(("it's new", Mood.Unsure, given.Settings), (user.Status, user.Mood, user.Settings));
        Equal(user, await Users.Get(user.Id));
        Equal("not \"sure\", {a}\\b dark", await Sql($"SELECT mood || ' ' || (settings->>'Theme') FROM auth.users WHERE id = '{user.Id}'"));
    }

    public static async Task CreateSendsDefaultsThatAreSet()
    {
        var (id, created) = (Guid.NewGuid(), new DateTimeOffset(2001, 2, 3, 4, 5, 6, TimeSpan.FromHours(-7)));
        var user = await Users.Create(new User { Id = id, Email = Fresh(), CreatedAt = created, Active = false });
        Equal((id, created.ToUniversalTime(), false), (user.Id, user.CreatedAt, user.Active));
        True(user.Ticket > 0);
    }

    public static async Task FalseZeroAndNullAreNotTakenForUnset()
    {
        var switches = new SwitchRepository(Source);
        var unset = await switches.Create(new Switch());
        Equal((true, 42, "AUTO", true, "first"), (unset.Enabled, unset.Weight, unset.Label, unset.ClosesAt.HasValue, unset.Items[0].Name));
        var set = await switches.Create(new Switch { Enabled = false, Weight = 0, Label = "", ClosesAt = null, Items = [] });
        Equal((false, 0, "", false, 0), (set.Enabled, set.Weight, set.Label, set.ClosesAt.HasValue, set.Items.Count));
    }

    public static async Task UpdateAndDeleteTellWhetherThereWasARow()
    {
        var user = await Users.Create(new User { Email = Fresh(), Age = 3 });
        (user.Age, user.Visibility) = (null, Visibility.CirclesOnly);
        Equal(user, await Users.Update(user));
        Equal("5", await Sql($"SELECT visibility FROM auth.users WHERE id = '{user.Id}' AND age IS NULL"));
        Equal((true, true, false), (await Users.Exists(user.Id), await Users.Delete(user.Id), await Users.Delete(user.Id)));
        True(await Users.Get(user.Id) is null && await Users.Update(user) is null && !await Users.Exists(user.Id));
    }

    public static async Task UpdateKeepsStoredDefaultsThatAreUnset()
    {
        var user = await Users.Create(new User { Email = Fresh() });
        user.Email = Fresh();
        Equal(user, await Users.Update(new User { Id = user.Id, Email = user.Email }));
    }

    public static async Task UpsertInsertsThenUpdates()
    {
        var id = Guid.NewGuid();
        var first = await Users.Upsert(new User { Id = id, Email = Fresh(), Age = 1 });
        first.Age = 2;
        Equal(first, await Users.Upsert(new User { Id = id, Email = first.Email, Age = 2 }));
        first.Ticket = -5;
        Equal(first, await Users.Upsert(first));
        True((await Users.Upsert(new User { Email = Fresh() })).Id != Guid.Empty);
    }

    public static async Task UpsertOfANewRowNeverOverwritesTheOwnerOfTheNextKey()
    {
        var taken = await Teams.Create(new Team { Name = Fresh() });
        await Teams.Create(new Team { Id = taken.Id + 1, Name = Fresh() });
        await Refused("23505", () => Teams.Upsert(new Team { Name = Fresh() }));
    }

    public static async Task GetByFollowsUniqueKeysForeignKeysAndIndexes()
    {
        var team = await Teams.Create(new Team { Name = Fresh() });
        var status = Fresh();
        var members = await Users.CreateMany([new() { Email = Fresh(), TeamId = team.Id }, new() { Email = Fresh(), TeamId = team.Id }]);
        var loner = await Users.Create(new User { Email = Fresh(), Status = status });
        Equal(loner, await Users.GetByEmail(loner.Email));
        Equal(null, await Users.GetByEmail("nobody"));
        Equal(members.Select(user => user.Email).Order(), (await Users.GetByTeamId(team.Id)).Select(user => user.Email).Order());
        Equal(members[1], await Users.GetByTeamIdAndEmail(team.Id, members[1].Email));
        Equal([loner], await Users.GetByStatus(status));
        Equal([loner], await Users.GetByStatusAndCreatedAt(status, loner.CreatedAt.ToOffset(TimeSpan.FromHours(3))));
        True((await Users.GetByTeamId(null)).Exists(user => user.Id == loner.Id));
        Equal(null, await Teams.GetByCode(null));
    }

    public static async Task APartialUniqueIndexGivesAList()
    {
        var partials = new PartialRepository(Source);
        var rows = await partials.CreateMany([new() { Code = "a", Live = true }, new() { Code = "a", Slot = 1 }]);
        Equal(rows, await partials.GetByCode("a"));
        Equal(rows[0], await partials.GetBySlot(null));
    }

    public static async Task CompositeKeysAreTakenInKeyOrder()
    {
        var teams = await Teams.CreateMany([new() { Name = Fresh() }, new() { Name = Fresh() }]);
        var memberships = new MembershipRepository(Source);
        var rows = await memberships.CreateMany(
            from slug in new[] { "a", "b", "c" } from team in teams select new Membership { TeamId = team.Id, Slug = slug });
        rows[3].Note = "changed";
        Equal(rows[3], await memberships.Update(rows[3]));
        Equal(rows[3], await memberships.Get("b", teams[1].Id));
        Equal([rows[0], rows[5]], await memberships.GetMany([("c", teams[1].Id), ("a", teams[0].Id), ("z", 1)]));
        Equal(rows[..3], await memberships.GetPage(3));
        Equal(rows[3..], await memberships.GetPage(9, (rows[2].Slug, rows[2].TeamId)));
        True(await memberships.AddToRoles("a", teams[0].Id, Role.Admin));
        Equal([], await memberships.GetRoles("a", teams[1].Id));
    }

    public static async Task PagesStreamAndCountCoverEveryRow()
    {
        await Teams.CreateMany(Enumerable.Range(0, 25).Select(_ => new Team { Name = Fresh() }));
        var all = (await Teams.GetAll()).OrderBy(team => team.Id).ToList();
        List<Team> paged = [], streamed = [];
        for (var page = await Teams.GetPage(7); page.Count > 0; page = await Teams.GetPage(7, after: page[^1].Id))
        {
            paged.AddRange(page);
        }
        await foreach (var team in Teams.Stream())
        {
            streamed.Add(team);
        }
        Equal(all, paged);
        Equal(all, streamed.OrderBy(team => team.Id).ToList());
        Equal($"{await Teams.Count()}", await Sql("SELECT count(*) FROM team"));
        Equal([all[0], all[2]], await Teams.GetMany(new HashSet<long> { all[2].Id, -1, all[0].Id }));
        Equal([], await Teams.GetMany([]));
    }

    public static async Task FlagsAreAddedTestedListedAndRemoved()
    {
        var id = (await Users.Create(new User { Email = Fresh() })).Id;
        Equal((true, false), (await Users.AddToRoles(id, Role.Editor), await Users.AddToRoles(id, Role.Editor)));
        Equal((true, false), (await Users.IsInRoles(id, Role.Editor), await Users.IsInRoles(id, Role.Admin)));
        await Users.AddToRoles(id, Role.Admin);
        Equal([Role.Admin, Role.Editor], await Users.GetRoles(id));
        Equal((true, false), (await Users.RemoveFromRoles(id, Role.Admin), await Users.RemoveFromRoles(id, Role.Admin)));
        await Refused("23503", () => Users.AddToRoles(id, (Role)9));
    }

    public static async Task ConstraintsRefuseWithAnUnwrappedPostgresException()
    {
        var user = await Users.Create(new User { Email = Fresh() });
        await Refused("23505", () => Users.Create(new User { Email = user.Email }));
        await Refused("23502", () => Users.Create(new User { Email = null! }));
        await Refused("23514", () => Users.Create(new User { Email = "a@b" }));
        await Refused("23514", () => Users.Create(new User { Email = Fresh(), Balance = -1 }));
        await Refused("23514", () => Users.Create(new User { Email = Fresh(), Status = "" }));
        await Refused("23514", () => Users.Create(new User { Email = Fresh(), Status = "rich" }));
        await Refused("23503", () => Users.Create(new User { Email = Fresh(), TeamId = -1 }));
        await Refused("23503", () => Teams.Create(new Team { Name = Fresh(), Role = (Role)9 }));
        await Throws<ArgumentOutOfRangeException>(() => Users.Create(new User { Email = Fresh(), Mood = (Mood)9 }), "Mood");
    }

    public static async Task ADeferredConstraintFailsTheCallThatReturnedItsRow()
    {
        var (memberships, orphan) = (new MembershipRepository(Source), new Membership { TeamId = -1, Slug = "x" });
        await Refused("23503", () => memberships.Create(orphan));
        await Refused("23503", () => memberships.CreateMany([orphan]));
        await Refused("23503", () => memberships.BulkInsert([orphan]));
    }

    public static async Task IdentityGeneratedAndConvertedColumns()
    {
        var invoices = new InvoiceRepository(Source);
        var invoice = await invoices.Create(new Invoice { Net = 2, Gross = 99, Secret = "abc" });
        Equal((1, 1L, 4m, "abc"), (invoice.Id, invoice.Number, invoice.Gross, invoice.Secret));
        Equal("cba", await Sql("SELECT secret FROM invoice WHERE id = 1"));
        Equal(invoice, await invoices.GetBySecret("abc"));
        (invoice.Net, invoice.Secret) = (5, null);
        Equal(10, (await invoices.Update(invoice))!.Gross);
        Equal(10, (await invoices.Upsert(invoice)).Gross);
        Equal(50, (await invoices.Create(new Invoice { Id = 50 })).Id);
        Equal([51, 2], (await invoices.CreateMany([new() { Id = 51 }, new()])).Select(row => row.Id));
        await invoices.BulkInsert([new Invoice { Id = 52, Secret = "xy" }]);
        Equal("yx", await Sql("SELECT secret FROM invoice WHERE id = 52"));
    }

    public static async Task ATimeOfAnyKindIsStoredAsItsWallClockOrItsInstant()
    {
        var moments = new MomentRepository(Source);
        foreach (var kind in Enum.GetValues<DateTimeKind>())
        {
            var time = new DateTime(2030, 1, 31, 9, 30, 0, kind);
            var moment = new Moment { Wall = time, Instant = time, Offset = new(2030, 1, 31, 9, 30, 0, TimeSpan.FromHours(5.5)) };
            await moments.Create(moment);
            await moments.BulkInsert([moment]);
            Equal(2, (await moments.Where($"wall = {time} AND instant = {time} AND \"offset\" = {moment.Offset}")).Count);
            // The process is in New York, and the server in Auckland.
            Equal($"09:30:00 {(kind == DateTimeKind.Local ? "14:30:00" : "09:30:00")} 04:00:00", await Sql("""
                WITH gone AS (DELETE FROM moment RETURNING *)
                SELECT string_agg(DISTINCT concat_ws(' ', wall::time, timezone('utc', instant)::time, timezone('utc', "offset")::time), '|')
                FROM gone
                """));
        }
    }

    public static async Task JsonKeepsASubclass()
    {
        var (drawings, circle) = (new DrawingRepository(Source), new Shop.Circle(2));
        Equal(circle, (await drawings.Create(new Drawing { Verbatim = circle })).Verbatim);
#if NET9_0_OR_GREATER
        Equal(circle, (await drawings.Create(new Drawing { Sorted = circle })).Sorted);
#endif
    }

    public static async Task TablesWithNoColumnOnlyAKeyOrNoKey()
    {
        var nothings = new NothingRepository(Source);
        await nothings.Create(new Nothing());
        Equal((2, 3L), ((await nothings.CreateMany([new(), new()])).Count, await nothings.BulkInsert([new(), new(), new()])));
        Equal((6L, 6), (await nothings.Count(), (await nothings.GetAll()).Count));

        var counters = new CounterRepository(Source);
        var counter = await counters.Create(new Counter());
        Equal(counter, await counters.Update(counter));
        Equal(counter, await counters.Upsert(counter));
        Equal((2L, 4), (await counters.BulkInsert([new(), new()]), (await counters.CreateMany([new()]))[0].Id));

        var tags = new TagRepository(Source);
        Equal(null, await tags.Update(new Tag { Name = "a" }));
        Equal(await tags.Upsert(new Tag { Name = "a" }), await tags.Upsert(new Tag { Name = "a" }));

        Equal(3, (await new LogRepository(Source).Create(new Log { Message = "m" })).Level);
        Equal(null, typeof(LogRepository).GetMethod("Update"));
    }

    public static async Task TheInterfaceAndAMethodOfOnesOwn()
    {
        ITeamRepository teams = Teams;
        var team = await teams.Create(new Team { Name = new string('x', 99) });
        Equal(team, await Teams.Longest());
    }
}

namespace Service
{
    public partial class TeamRepository
    {
        internal Task<Team?> Longest(CancellationToken cancellationToken = default) =>
            _db.QueryRow($"SELECT {Columns} FROM public.team ORDER BY length(name) DESC LIMIT 1", [], Read, cancellationToken);

        internal IAsyncEnumerable<string> ForAnHour(CancellationToken cancellationToken) =>
            _db.Stream(
                "SELECT repeat('x', 2000), pg_sleep(0.01) FROM generate_series(1, 360000)", [], reader => reader.GetString(0), cancellationToken);
    }
}
