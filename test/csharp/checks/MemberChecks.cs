using Names;
using static Runner;
using Task = System.Threading.Tasks.Task;

static class MemberChecks
{
    public static async Task ColumnsNamedLikeMethodsAndParameters()
    {
        await using var conn = await Source.OpenConnectionAsync();
        var member = new Member { Entity = "e", ToString = "s", Insert = "i", Update = "u", Delete = "d", A = 1, B = 2, AAndB = 3 };
        True(await member.Insert().WithConnection(conn).WithValuePropagation().ExecuteAsync());
        member.Update = "changed";
        True(await member.Update().WithConnection(conn).WithFields(x => new object[] { x.Update, x.ToString }).ExecuteAsync());
        var members = new MemberRepository(conn);
        Equal([member], await members.GetByAAndB(3));
        Equal([member], await members.GetByAAndB_(1, 2));
        Equal([member], await members.GetByValueAndValueValue(null, null));
        True(member.Live && await member.Delete().WithConnection(conn).ExecuteAsync());
        True(await Insert.InsertAsync(new Insert { Id = 1 }, conn));
    }
}
