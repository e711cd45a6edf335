using System;
using System.Collections.Generic;
using System.Linq;
using System.Threading;
using System.Threading.Tasks;
using Npgsql;
using Service;
using static Runner;

static class BuilderChecks
{
    static UserRepository Users => new(Source);

    static User Sample() => new() { Email = Fresh(), Status = "mine", Age = 7, Ticket = -1, Active = false, IsLoggedIn = true };

    static async Task<User> Stored(Func<Service.Plumbing.InsertBuilder<User>, Service.Plumbing.InsertBuilder<User>> strategy, User user)
    {
        await using var conn = await Source.OpenConnectionAsync();
        True(await strategy(user.Insert().WithConnection(conn)).ExecuteAsync());
        return (await Users.GetByEmail(user.Email))!;
    }

    public static async Task TheThreeCallsWorkOnAnyDbConnection()
    {
        await using System.Data.Common.DbConnection conn = new NpgsqlConnection(ConnectionString);
        await conn.OpenAsync();
        var user = Sample();
        bool ok = await user.Insert().WithConnection(conn).ExcludeAutoFields().WithValuePropagation().ExecuteAsync();
        True(ok && user.Id != Guid.Empty && user.IsLoggedIn);
        user.IsLoggedIn = false;
        Equal(user, await Users.Get(user.Id));

        user = Sample();
        await using (System.Data.Common.DbTransaction tx = await conn.BeginTransactionAsync())
        {
            Guid? id = await user.Insert().WithTransaction(tx).ExcludeAutoFields().ExecuteReturningAsync<Guid>("id");
            True(user.Id == Guid.Empty && await new UserRepository(conn, tx).Exists(id!.Value));
            await tx.RollbackAsync();
        }
        Equal(null, await Users.GetByEmail(user.Email));

        bool done = await User.InsertAsync(user, conn);
        True(done && await Users.GetByEmail(user.Email) is { Ticket: -1 });
    }

    public static async Task EachStrategySendsItsOwnColumns()
    {
        static (bool, bool, string, int?, bool) Traits(User user) => (user.Id == Guid.Empty, user.Ticket == -1, user.Status, user.Age, user.Active);
        Equal((false, true, "mine", 7, false), Traits(await Stored(insert => insert, Sample())));
        Equal((true, true, "mine", 7, false), Traits(await Stored(insert => insert.WithAllFields(), Sample())));
        Equal((false, false, "it's new", 7, true), Traits(await Stored(insert => insert.ExcludeAutoFields(), Sample())));
        Equal((false, true, "mine", 7, true), Traits(await Stored(insert => insert.ExcludeAutoFields(x => new object[] { x.Ticket, x.Status, x.Email }), Sample())));
        Equal((false, false, "mine", null, true), Traits(await Stored(insert => insert.WithFields(x => new object[] { x.Email, x.Tags, x.Status }), Sample())));
        Equal((false, true, "it's new", null, false), Traits(await Stored(insert => insert.ExcludeFields(x => new object?[] { x.Age, x.Status }), Sample())));
        await Users.Delete(Guid.Empty);
    }

    public static async Task NoColumnsMeansDefaultValues()
    {
        await using var conn = await Source.OpenConnectionAsync();
        var row = new Switch { Weight = 1 };
        True(await row.Insert().WithConnection(conn).ExcludeAutoFields().WithValuePropagation().ExecuteAsync());
        Equal(42, row.Weight);
        Equal(42, await new Switch { Weight = 1 }.Insert().WithConnection(conn).WithFields(x => new object[] { }).ExecuteReturningAsync<int>("weight"));
    }

    public static async Task ReturningGivesValueAndReferenceTypesAndNull()
    {
        await using var conn = await Source.OpenConnectionAsync();
        Service.Plumbing.InsertBuilder<User> Insert() =>
            new User { Email = Fresh(), Mood = Mood.VerySad, Settings = new("t", 1), Tags = ["x"], Age = 4 }.Insert().WithConnection(conn);
        Equal(32, (await Insert().ExecuteReturningAsync<string>("email_address", CancellationToken.None))!.Length);
        Equal(null, await Insert().ExecuteReturningAsync<long>("team_id", CancellationToken.None));
        Equal(4, await Insert().ExecuteReturningAsync<int?>("age"));
        Equal(4L, await Insert().ExecuteReturningAsync<long>("age"));
        Equal(Mood.VerySad, await Insert().ExecuteReturningAsync<Mood>("mood"));
        Equal("very_sad", await Insert().ExecuteReturningAsync<string>("mood"));
        Equal(new Shop.Settings("t", 1), await Insert().ExecuteReturningAsync<Shop.Settings>("settings"));
        Equal(["x"], await Insert().ExecuteReturningAsync<string[]>("tags"));
        var user = Sample();
        Equal(await user.Insert().WithConnection(conn).WithValuePropagation().ExecuteReturningAsync<object>("id"), user.Id);
    }

    public static async Task MisuseIsRefusedBeforeAnythingIsStored()
    {
        await using var conn = await Source.OpenConnectionAsync();
        var user = Sample();
        Service.Plumbing.InsertBuilder<User> Insert() => user.Insert().WithConnection(conn);
        await Throws<InvalidOperationException>(() => Insert().WithAllFields().ExcludeAutoFields().ExecuteAsync(), "ExcludeAutoFields cannot follow WithAllFields");
        await Throws<InvalidOperationException>(() => user.Update().WithFields(x => new object[] { x.Email }).ExcludeFields(x => new object[] { x.Id }).ExecuteAsync(), "one field strategy");
        await Throws<InvalidOperationException>(() => user.Insert().ExecuteAsync(), "WithConnection");
        await Throws<ArgumentException>(() => Insert().ExecuteReturningAsync<string>("Email"), "email_address");
        await Throws<InvalidCastException>(() => Insert().ExecuteReturningAsync<int>("id"), "System.Int32");
        await Throws<ArgumentException>(() => Insert().WithFields(x => new object[] { x.IsLoggedIn }).ExecuteAsync(), "x.IsLoggedIn is not a column");
        await Throws<ArgumentException>(() => Insert().WithFields(x => new object[] { user.Email }).ExecuteAsync(), "not a column");
        await Throws<ArgumentException>(() => Insert().WithFields(x => x.Tags).ExecuteAsync(), "List properties");
        await Throws<ArgumentException>(() => new Invoice().Insert().WithFields(x => new object[] { x.Gross }).ExecuteAsync(), "generated");
        Equal(null, await Users.GetByEmail(user.Email));
    }

    public static async Task UpdateAndDeleteWorkAlike()
    {
        await using var conn = await Source.OpenConnectionAsync();
        var user = await Users.Create(Sample());
        (user.Status, user.Age) = ("one", 1);
        True(await user.Update().WithConnection(conn).WithFields(x => new object[] { x.Id, x.Status }).WithValuePropagation().ExecuteAsync());
        Equal(("one", 7), (user.Status, user.Age));
        (user.Status, user.Age) = ("two", 2);
        Equal("one", await user.Update().WithConnection(conn).ExcludeFields(x => new object[] { x.Status }).ExecuteReturningAsync<string>("status"));
        True(await Users.Get(user.Id) is { Status: "one", Age: 2 });
        user.Ticket = 0;
        True(await user.Update().WithConnection(conn).ExecuteAsync());
        True(await Users.Get(user.Id) is { Status: "two", Ticket: -1 });
        Equal(0, await user.Update().WithConnection(conn).WithAllFields().ExecuteReturningAsync<long>("ticket"));

        await using (var tx = await conn.BeginTransactionAsync())
        {
            True(await user.Delete().WithTransaction(tx).ExecuteAsync());
        }
        True(await user.Delete().WithConnection(conn).ExecuteAsync());
        Equal((false, false), (await user.Delete().WithConnection(conn).ExecuteAsync(), await user.Update().WithConnection(conn).ExecuteAsync()));
    }
}
