using System;
using System.Collections.Generic;
using System.Linq;
using System.Threading.Tasks;
using Store;
using static Runner;
using Task = System.Threading.Tasks.Task;

namespace Store
{
    /// <summary>The view `prefs` must leave this name alone.</summary>
    public record Prefs(string Theme);

    /// <summary>The view `receipt` has no class.</summary>
    public record Receipt(int Number);
}

// Views, domains and the other objects, on a pool that is older than their types.
static class ObjectChecks
{
    static Task<Customer> NewCustomer() => new CustomerRepository(ConnectionString).Create(
        new() { Name = Fresh(), Mood = Mood.Cross, Email = $"{Fresh()}@b", Prefs = new("dark"), Secret = "abc", Home = "(Elm,7)" });

    static Purchase PurchaseOf(Customer customer, int quantity, Stage stage = Stage.Open) => new()
    {
        CustomerId = customer.Id, Stage = stage, Quantity = quantity, Sizes = [quantity, 5000], Labels = ["a", "b,c"],
        Price = 1.25m, PaidAt = new DateTime(2030, 1, 2, 3, 4, 5, DateTimeKind.Utc), Code = "own",
    };

    public static async Task AViewKeepsTheTypesOfItsColumns()
    {
        var customer = await NewCustomer();
        var stored = await new PurchaseRepository(ConnectionString).CreateMany([PurchaseOf(customer, 2), PurchaseOf(customer, 3, Stage.Paid)]);
        IOpenPurchasesRepository open = new OpenPurchasesRepository(ConnectionString);
        OpenPurchases expected = new()
        {
            Id = stored[0].Id, Stage = Stage.Open, Quantity = 2, Sizes = [2, 5000], Name = customer.Name, Mood = Mood.Cross,
            Prefs = new("dark"), Secret = "abc", Login = null,
        };
        Equal([expected], await open.Where($"name = {customer.Name} AND mood = {Mood.Cross} AND stage = {Stage.Open}"));
        var streamed = new List<OpenPurchases>();
        await foreach (var row in open.Stream())
        {
            streamed.Add(row);
        }
        Equal(await open.GetAll(), streamed);
        Equal(streamed.Count, await open.Count());
        Equal(["Count", "GetAll", "Stream", "Where"], typeof(IOpenPurchasesRepository).GetMethods().Select(method => method.Name).Order().ToArray());
        Equal([Stage.Open], await new Queries(ConnectionString).OpenStages(customer.Name));
        Equal([new(expected, new CustomerView { Rival = "table" })], await new Queries(ConnectionString).CustomerWithOpen(customer.Id));
        Equal(null, (await new Queries(ConnectionString).CustomerWithOpen((await NewCustomer()).Id)).Single().OpenPurchases);
    }

    public static async Task AMaterializedViewIsRefreshedAndLookedUp()
    {
        var (customer, totals) = (await NewCustomer(), new CustomerTotalRepository(ConnectionString));
        await totals.Refresh();
        await new PurchaseRepository(ConnectionString).Create(PurchaseOf(customer, 4));
        Equal(null, await totals.GetByCustomerId(customer.Id));
        await totals.RefreshConcurrently();
        var total = (await totals.GetByCustomerId(customer.Id))!;
        (long id, long purchases) = (total.CustomerId, total.Purchases);
        Equal((customer.Id, 1L, 0.5714m, 4), (id, purchases, Math.Round(total.Share!.Value, 4), total.Stats["most"]));
        Equal([4], total.Quantities);
        True((await totals.GetByPurchases(1)).Any(row => row.CustomerId == customer.Id));
        await new Queries(ConnectionString).RefreshTotals();
        Equal(total, await new Queries(ConnectionString).TotalOf(customer.Id));
    }

    public static async Task OddColumnsAreRead()
    {
        var odd = (await new OddRepository(ConnectionString).GetAll()).Single();
        int[] numbers = [odd.Column1, odd.ZipCode, odd.ZipCode_, odd.OddValue, odd.Class, odd.ToString, odd.X, odd.Column8, odd._2nd, odd.Finalize, odd.OddValue_, odd.Guid];
        Equal(Enumerable.Range(1, 12), numbers);
        Equal(
            new[] { "2 mons", "{{1},{2}}", "(1,2)", "pg_class", "x", "(Elm,3)", "10.0.0.1", null },
            [odd.Months, odd.Grid, odd.Spot, odd.Relation, odd.Letter, odd.Address, odd.Host, odd.WholeRow]);
        Equal([Mood.Calm, null], odd.Moods);
        Equal([1, null], odd.Gaps);
        Equal(odd, await new Queries(ConnectionString).AllOdd());
    }

    public static async Task AViewGivesWayToOtherNames()
    {
        var source = ConnectionString;
        Equal("public", (await new RecentRepository(source).GetAll())[0].Place);
        Equal("store", (await new StoreRecentRepository(source).GetAll())[0].Place);
        Equal("table", (await new CustomerViewRepository(source).GetAll())[0].Rival);
        Equal("enum", (await new StageViewRepository(source).GetAll())[0].Rival);
        Equal("class", (await new QueriesViewRepository(source).GetAll())[0].Rival);
        Equal("record", (await new SummaryRowViewRepository(source).GetAll())[0].Rival);
        Equal("own", (await new PrefsViewRepository(source).GetAll())[0].Rival);
        Equal("repository", (await new RecentRepositoryViewRepository(source).GetAll())[0].Rival);
        Equal(1, (await new ViewRepository(source).GetAll()).Count);
        Equal(1, (await new ReadRepository(source).GetAll())[0].Count);
        await new TaskRepository(source).Refresh();
    }

    public static async Task DomainsAreWrittenReadAndFiltered()
    {
        var (customer, purchases) = (await NewCustomer(), new PurchaseRepository(ConnectionString));
        Equal(100, await purchases.BulkInsert(Enumerable.Range(1001, 100).Select(quantity => PurchaseOf(customer, quantity))));
        var (stored, expected) = ((await purchases.GetByQuantity(1050)).Single(), PurchaseOf(customer, 1050));
        expected.Id = stored.Id;
        Equal(expected, stored);
        Equal([expected], await purchases.GetBySizes([1050, 5000]));
        Equal([expected], await purchases.Where($"quantity = {1050} AND price = {1.25m} AND paid_at = {expected.PaidAt}"));
        Equal([expected.Id], await new Queries(ConnectionString).WithSizes([1050]));
        (expected.Quantity, expected.Sizes, expected.Labels) = (7, [8], []);
        Equal(expected, await purchases.Update(expected));
        await Refused("23514", () => purchases.BulkInsert([PurchaseOf(customer, 0)]));
    }

    public static async Task ACompositeTravelsAsText()
    {
        var (customer, customers) = (await NewCustomer(), new CustomerRepository(ConnectionString));
        Equal(customer, await customers.GetByEmail(customer.Email));
        await customers.BulkInsert([new() { Name = "far", Home = "(\"Oak, upper\",9)" }]);
        Equal("far", (await customers.GetByHome("(\"Oak, upper\",9)")).Single().Name);
    }

    public static async Task ACompositeCanBeAKey()
    {
        var (bins, fridges) = (new BinRepository(ConnectionString), new FridgeRepository(ConnectionString));
        var made = await bins.CreateMany([new() { At = "(1,left)" }, new() { At = "(2,left)" }]);
        Equal(made[0], await bins.Get("(1,left)"));
        Equal(made, await bins.GetMany(["(1,left)", "(2,left)"]));
        Equal([made[1]], await bins.GetPage(5, "(1,left)"));
        made[0].Label = "nails";
        Equal(made[0], await bins.Update(made[0]));
        Equal(true, await bins.AddToHandling("(1,left)", Handling.Fragile));
        Equal([Handling.Fragile], await bins.GetHandling("(1,left)"));
        Equal(true, await bins.Delete("(1,left)"));
        await using var connection = new global::Npgsql.NpgsqlConnection(ConnectionString);
        Equal(true, await made[1].Delete().WithConnection(connection).ExecuteAsync());

        var fridge = await fridges.Create(new() { Floor = 1, At = "(3,right)" });
        Equal(fridge, await fridges.Get(1, "(3,right)"));
        Equal([fridge], await fridges.GetMany([(1, "(3,right)")]));
        Equal([fridge], await fridges.GetPage(5, (1, "(2,right)")));
    }

    public static async Task QueriesUseObjects()
    {
        var (customer, queries) = (await NewCustomer(), new Queries(ConnectionString));
        Equal("P3", await queries.Buy(customer.Id, Stage.Paid, 3, 1m));
        await queries.Buy(customer.Id, Stage.Paid, 5, 1m);
        Equal(new SummaryRow(15, [3, 5], 10, 1), await queries.Summary(near: 6, who: customer.Id));
        var (number, purchases) = (await queries.CustomerWithPurchases(customer.Id))!;
        Equal(7, number);
        Equal(await new PurchaseRepository(ConnectionString).GetByCustomerId(customer.Id), purchases);
        Equal(2, await queries.Bump(1));
        Equal(100, await queries.NextTicket());
        await queries.Record(new DateOnly(2030, 5, 5), 1);
        await queries.Record(new DateOnly(2030, 5, 5), 2);
        Equal([2], await queries.Readings());
    }

    public static async Task AnUnmanagedTableHasAClassAndQueries()
    {
        var user = await new UsersRepository(ConnectionString).Create(new() { Id = 1, Login = "ada" });
        Equal([user], await new Queries(ConnectionString).Logins("ada"));
    }
}
