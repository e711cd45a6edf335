namespace Conduit;

record CommentRequest(NewComment Comment);
record NewComment(string Body);

static class Comments
{
    public static void Map(RouteGroupBuilder api)
    {
        var group = api.MapGroup("/articles/{slug}/comments");

        group.MapGet("", async (string slug, ClaimsPrincipal viewer, ArticleRepository articles, Queries queries) =>
        {
            var article = await Articles.Find(slug, articles);
            return new { comments = (await queries.ListComments(viewer.Id, article.Id, id: null)).Select(Shown) };
        }).AllowAnonymous();

        group.MapPost("", async (
            string slug, CommentRequest request, ClaimsPrincipal viewer, ArticleRepository articles, CommentRepository comments, Queries queries) =>
        {
            var article = await Articles.Find(slug, articles);
            var comment = await comments.Create(new() { ArticleId = article.Id, AuthorId = viewer.Id, Body = request.Comment.Body });
            return new { comment = Shown((await queries.ListComments(viewer.Id, article.Id, comment.Id)).Single()) };
        });

        group.MapDelete("/{id:long}", async (
            string slug, long id, ClaimsPrincipal viewer, ArticleRepository articles, CommentRepository comments) =>
        {
            var (article, comment) = (await Articles.Find(slug, articles), await comments.Get(id));
            if (comment?.ArticleId != article.Id)
            {
                throw ApiException.NotFound("comment");
            }
            await comments.Delete(comment.AuthorId == viewer.Id ? id : throw ApiException.NotYours("comment"));
            return Results.NoContent();
        });
    }

    // A comment cannot be edited, so it was last updated when it was made.
    private static object Shown(ListCommentsRow row) => new
    {
        row.Comment.Id, row.Comment.Body, row.Comment.CreatedAt, updatedAt = row.Comment.CreatedAt,
        author = Accounts.Author(row.Author, row.Following),
    };
}
