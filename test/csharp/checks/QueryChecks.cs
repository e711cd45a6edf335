using System;
using System.Collections.Generic;
using System.Linq;
using System.Threading;
using System.Threading.Tasks;
using Blog;
using Npgsql;
using static Runner;

// The tables have their columns in another order than schema.sql's, and one more.
static class QueryChecks
{
    static IQueries Blog => new Queries(ConnectionString);

    /// <summary>Ada has two posts and Bo none, and one post has no author.</summary>
    static async Task<Author> Seed()
    {
        await Blog.Clear();
        var ada = (await Blog.AddAuthor("Ada", "Ada@é.example", Rank.High, "abc", new("dark", 2)))!;
        await Blog.AddAuthor("Bo", null, Rank.Low, null, null);
        await Blog.AddPosts([new(ada.Id, "b", State.Live, ["x"], 1.5m), new(null, "c", State.Odd, [], 0), new(ada.Id, "a", State.Draft, ["x", "y"], 2)]);
        return ada;
    }

    static async Task<string[]> Titles() => [.. (await Blog.SortedPosts(SortedPostsSort.ByTitle)).Select(post => post.Title)];

    public static async Task ARecordHasTheTypesOfItsColumnsAndFiltersAreOptional()
    {
        await Seed();
        List<ListPostsRow> rows = await Blog.ListPosts(tag: null, state: null, limit: 2);
        True(rows.SequenceEqual([new("a", State.Draft, Topic.Tea, "Ada", 3), new("c", State.Odd, Topic.Tea, null, 3)]));
        Equal("b", (await Blog.ListPosts("x", State.Live, 9)).Single().Title);
    }

    public static async Task AModelIsReadAsItsRepositoryReadsIt()
    {
        var ada = await Seed();
        Equal(await new AuthorRepository(Source).Get(ada.Id), ada);
        Equal(("Ada@é.example", "abc", "dark", true), (ada.Email!, ada.Secret!, ada.Settings!.Theme, ada.ActiveIsSet()));
        Equal("cba", await Sql($"SELECT secret FROM blog.author WHERE id = {ada.Id}"));
        Equal("", (await Blog.AddAuthor("Cy", "", Rank.Low, null, null))!.Email);
    }

    public static async Task AComputedNumberIsRoundedToWhatADecimalHolds()
    {
        foreach (var exact in new[] { "1.50", "0", "-12345.678", "100000000", "0.000000012", "0.00", "0.000000000000000000000000120", "100000000000000000000000000" })
        {
            Equal(exact, (await Blog.Computed(exact))!.Value.ToString(System.Globalization.CultureInfo.InvariantCulture));
        }
        Equal(-2m / 3, await Blog.Computed("-0." + new string('6', 40)));
        Equal(100000000m / 3, await Blog.Computed("33333333." + new string('3', 25)));
        Equal(20000m, await Blog.Computed("20000." + new string('0', 40)));
        Equal(0m, await Blog.Computed("0." + new string('0', 40)));
        Equal(0m, await Blog.Computed("1e-60"));
        Equal(decimal.MaxValue, await Blog.Computed("79228162514264337593543950335.1"));
        await Throws<OverflowException>(() => Blog.Computed("1e29"));
        await Throws<InvalidCastException>(() => Blog.Computed("NaN"));
        var (filled, holed, empty) = (await Blog.ComputedItems())!;
        True(filled.SequenceEqual([0.66666666666666666667m, 5]) && holed.SequenceEqual([null, filled[0]]) && empty.Length == 0);
    }

    public static async Task OneValueIsNullWhenThereIsNoRow()
    {
        await Seed();
        True(await Blog.PostId("a") > 0);
        Equal(null, await Blog.PostId("none"));
        Equal(State.Odd, await Blog.PostState("c"));
        Equal(null, await Blog.PostState("none"));
    }

    public static async Task ARowMayHaveNoColumns()
    {
        var ada = await Seed();
        Equal([2, 0, 2], (await Blog.NoColumns([ada.Id, -1, ada.Id])).Select(rows => rows.Count));
    }

    public static async Task AStreamTakesASlice()
    {
        await Seed();
        var titles = new List<string>();
        await foreach (var title in Blog.StreamTitles([State.Odd, State.Live]))
        {
            titles.Add(title);
        }
        Equal(["b", "c"], titles);
    }

    public static async Task CastsLeaveTheOrderOfAnEnumAlone()
    {
        await Seed();
        Equal(["c", "b", "a"], (await Blog.SortedPosts(SortedPostsSort.ByState)).Select(post => post.Title));
        Equal(["a", "b", "c"], await Titles());
        Equal([State.Draft, State.Live, State.Odd], (await Blog.DistinctStates()).Select(states => states.Single()));
        await Throws<ArgumentOutOfRangeException>(() => Blog.SortedPosts((SortedPostsSort)2));
    }

    public static async Task AnEmbeddedModelIsNullUnderAnOuterJoin()
    {
        var ada = await Seed();
        Equal([ada, null, ada], (await Blog.PostsWithAuthors()).Select(row => row.Author));
        Equal([ada, null, ada], await Blog.AuthorsOfPosts());
    }

    public static async Task AParentHasTheListOfItsChildren()
    {
        var ada = await Seed();
        Equal("8", await Sql("SELECT attnum FROM pg_attribute WHERE attrelid = 'blog.post'::regclass AND attname = 'id'"));
        var rows = await Blog.AuthorsWithPosts();
        Equal(("Bo", 0), (rows[0].Author.Name, rows[0].Posts.Count));
        Equal(ada, rows[1].Author);
        Equal(await new PostRepository(Source).GetByAuthorId(ada.Id), rows[1].Posts);
    }

    public static async Task AListIsNeverNullAndKeepsARowOfNulls()
    {
        await Seed();
        Equal([], await Blog.AllNotes());
        Note[] notes = [new() { Text = "a", Host = "::1", Doc = "{ }" }, new()];
        await new NoteRepository(Source).CreateMany(notes);
        Equal([.. notes], await Blog.AllNotes());
    }

    public static async Task ArraysHaveNullableAndConvertedElements()
    {
        await Seed();
        Equal(new GatheredRow(["abc", null, "abc"], [Rank.High, null, Rank.High], 3.5m), await Blog.Gathered());
        Equal(["Ada"], await Blog.BySecrets(["abc", "other"]));
        Equal(new EchoRow([null, State.Odd], [1, null], "{a,b}"), await Blog.Echo([null, State.Odd], [1, null]));
    }

    public static async Task RowsAreCounted()
    {
        await Seed();
        Equal((1L, 0L), (await Blog.Publish(), await Blog.Publish()));
        Equal((1L, 0L), (await Blog.CountRemoved("a"), await Blog.CountRemoved("a")));
    }

    public static async Task AStatementThatWritesInItsWithIsCastToo()
    {
        await Seed();
        Equal(["b 10.0.0.1", "c 10.0.0.1", "a 10.0.0.1"], (await Blog.MoveToNotes()).Select(row => $"{row.Text} {row.Host}"));
        Equal([], await Titles());
    }

    public static async Task ABatchGivesOneResultForEachItem()
    {
        await Seed();
        foreach (var queries in new[] { Blog, new Queries(Source) })
        {
            Equal([1.5m, null, 2m], (await queries.FindPosts(["b", "none", "a"])).Select(post => post?.Score));
            await queries.Publish();
            var found = await queries.TitlesIn([State.Draft, State.Live, State.Odd, State.Draft]);
            Equal(["", "ba", "c", ""], found.Select(rows => string.Concat(rows.Select(row => row.Title))));
            Equal([], await queries.FindPosts([]));
            Equal(5000, (await queries.FindPosts(Enumerable.Repeat("a", 5000))).Count(post => post?.Title == "a"));
        }
    }

    public static async Task ABatchIsAllOrNoneAlsoWhenItsCommitFails()
    {
        var ada = await Seed();
        var id = (await Blog.PostId("a"))!.Value;
        await Refused("23502", () => Blog.Retitle([new("z", ada.Id, id), new(null!, ada.Id, id)]));
        await Refused("23503", () => Blog.Retitle([new("z", -1, id)]));
        await Refused("23503", () => Blog.AddPosts([new(null, "d", State.Live, [], 0), new(-1, "e", State.Live, [], 0)]));
        await Throws<ArgumentOutOfRangeException>(() => Blog.AddPosts([new(null, "d", State.Live, [], 0), new(null, "e", (State)9, [], 0)]));
        await Throws<OperationCanceledException>(() => Blog.Retitle([new("z", null, id)], new CancellationToken(true)));
        Equal(["a", "b", "c"], await Titles());
        await Blog.Retitle([new("y", null, id), new("z", null, id)]);
        Equal(["b", "c", "z"], await Titles());
    }

    public static async Task CopyTakesRecordsOrValues()
    {
        await Blog.Clear();
        Equal(2, await Blog.CopyAuthors([new("Ada", "É@x", Rank.High, "abc", new("dark", 2)), new("Bo", null, Rank.Low, null, null)]));
        var authors = (await new AuthorRepository(Source).GetPage(9)).Select(a => $"{a.Name} {a.Email} {a.Rank} {a.Secret} {a.Settings?.Size} {a.Active}");
        Equal(["Ada É@x High abc 2 True", "Bo  Low   True"], authors);
        Equal(0, await Blog.CopyTexts([]));
        Equal(3, await Blog.CopyTexts([null, "a\tb", null]));
        Equal(["a\tb", null, null], (await Blog.AllNotes())!.Select(note => note.Text));
    }

    public static async Task CopyIntoATableMadeElsewhereLetsPostgreSqlConvert()
    {
        Equal(2, await Blog.CopyVisits([new(7, DateTimeOffset.UnixEpoch.ToOffset(TimeSpan.FromHours(2)), ["a,b"]), default]));
        Equal("7 t a,b", await Sql("SELECT concat_ws(' ', size, at = 'epoch', tags[1]) FROM blog.visit ORDER BY size"));
    }

    public static async Task ProceduresAndVoidFunctionsGiveRowsToo()
    {
        Equal(8, await Blog.Twice(4));
        Equal("HI", await Blog.Shout());
        Equal("", await Blog.Pause());
    }

    public static async Task AFailedCopyLeavesTheTransactionUsableAndNoneOfItsRows()
    {
        await Seed();
        await using var connection = await Source.OpenConnectionAsync();
        await using var transaction = await connection.BeginTransactionAsync();
        var queries = new Queries(connection, transaction);
        await Refused("23502", () => queries.CopyAuthors([new("Cy", null, Rank.Low, null, null), default]));
        await Throws<DivideByZeroException>(() => queries.CopyTexts(new[] { 1, 0 }.Select(number => $"{1 / number}")));
        Equal((2, 0), ((await queries.AuthorsWithPosts()).Count, (await queries.AllNotes())!.Count));
        await queries.Retitle([new("z", null, (await queries.PostId("a"))!.Value)]);
        Equal(1, await queries.CountRemoved("z"));
        await transaction.RollbackAsync();
        Equal(["a", "b", "c"], await Titles());
        await Throws<InvalidOperationException>(() => queries.FindPosts(["a"]), "transaction has ended");
        await Throws<InvalidOperationException>(() => queries.Publish(), "transaction has ended");
    }

    public static async Task AClosedConnectionIsClosedAgain()
    {
        await Seed();
        await using var connection = new NpgsqlConnection(ConnectionString);
        var queries = new Queries(connection);
        Equal((1, 1L), ((await queries.FindPosts(["a"])).Count, await queries.Publish()));
        Equal(System.Data.ConnectionState.Closed, connection.State);
    }

    public static async Task ANullThatWasDeclaredImpossibleThrows()
    {
        Equal(new ForcedRow(1, "a", State.Live), await Blog.Forced(0));
        foreach (var which in new[] { 1, 2, 3 })
        {
            await Throws<InvalidCastException>(() => Blog.Forced(which));
        }
        await Throws<InvalidCastException>(() => Blog.ForcedElements(), "null element");
    }

    public static async Task LiteralsSurviveTabsAndCrlf()
    {
        Equal(new LiteralsRow("one\n    two  \n", " \"\"\" {0} \\ "), await Blog.Literals());
        Equal("\"\"\"\" {0} \\ @a;", await Blog.Quotes());
    }
}
