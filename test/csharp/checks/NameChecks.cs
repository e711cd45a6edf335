using System.Linq;
using System.Threading.Tasks;
using Wide;
using static Runner;

static class NameChecks
{
    public static async Task TablesNamedLikeLibraryTypes()
    {
        var tasks = new Names.TaskRepository(Source);
        var task = await tasks.Create(new Names.Task { TaskValue = "t", Class = "c", Event = 1 });
        Equal(task, await tasks.GetByClass(@class: "c"));
        Equal(task, (await tasks.GetByEvent(1)).Single());
        Equal(2030, (await new Names.SystemRepository(Source).Create(new() { Doc = new("urn:a") })).At.Year);
        True((await new Names.GuidRepository(Source).Create(new())).GuidValue != System.Guid.Empty);
        var order = await new Names.ЗаказRepository(Source).Create(new() { 名前 = "名", Größe = 2, _2fa = true });
        Equal(order, (await new Names.ЗаказRepository(Source).GetByGröße(2)).Single());
    }

    public static async Task ATableNamedLikeAnothersRepository()
    {
        var user = await new Names.UserRepository_(Source).Create(new Names.User());
        Equal(user.Id, (await new Names.UserRepositoryRepository(Source).Create(new Names.UserRepository { UserId = user.Id })).UserId);
    }

    public static async Task SqlNamesHoldingQuotesBracesAndPlaceholders()
    {
        await using var conn = await Source.OpenConnectionAsync();
        var odds = new Names.OddRepository(conn);
        var odd = await odds.Create(new() { Braces = "b", Named = 1, Dollar = "::1" });
        Equal("\"); /* \\u0041 {0}", odd.Comment);
        Equal([odd, odd, odd], (await odds.GetAll()).Concat(await odds.GetByNamed(1)).Concat(await odds.Where($"true ORDER BY \"$1\\_out\"")));
        Equal(odd, await odds.Update(odd));
        Equal(odd, await odds.Upsert(odd));
        await odds.CreateMany([new() { Braces = "c" }]);
        await odds.BulkInsert([new() { Braces = "d" }]);
        Equal(4, await new Names.Odd { Braces = "e" }.Insert().WithConnection(conn).ExecuteReturningAsync<int>("\""));
        Equal(4, await odds.Count());
    }

    public static async Task SixteenHundredColumns()
    {
        await using var conn = await Source.OpenConnectionAsync();
        var sheets = new SheetRepository(conn);
        var sheet = await sheets.Create(new Sheet { C1 = 1, C1599 = 2 });
        sheet.C1598 = 3;
        Equal(sheet, await sheets.Update(sheet));
        Equal(sheet, await sheets.Upsert(sheet));
        var rows = Enumerable.Range(0, 100).Select(i => new Sheet { C1599 = i });
        Equal(Enumerable.Range(0, 100), (await sheets.CreateMany(rows)).Select(row => row.C1599));
        Equal(100, await sheets.BulkInsert(rows));
        Equal(sheet, (await sheets.GetPage(1)).Single());
    }
}
