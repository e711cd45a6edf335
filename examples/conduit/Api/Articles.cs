using System.Text.RegularExpressions;
using Npgsql;

namespace Conduit;

record ArticleRequest<T>(T Article);
record NewArticle(string Title, string Description, string Body, string[]? TagList = null);
record ArticleChanges(string? Title = null, string? Description = null, string? Body = null);
record Search(string? Tag, string? Author, string? Favorited, bool Popular = false, int Limit = 20, int Offset = 0);

static class Articles
{
    public static void Map(RouteGroupBuilder api)
    {
        api.MapGet("/articles", ([AsParameters] Search search, ClaimsPrincipal viewer, Queries queries) =>
            Page(search, onlyFollowed: false, viewer, queries)).AllowAnonymous();

        api.MapGet("/articles/feed", ([AsParameters] Search search, ClaimsPrincipal viewer, Queries queries) =>
            Page(search, onlyFollowed: true, viewer, queries));

        api.MapGet("/articles/{slug}", One).AllowAnonymous();

        api.MapPost("/articles", async (ArticleRequest<NewArticle> request, ClaimsPrincipal viewer, NpgsqlDataSource database) =>
        {
            var (title, description, body, tags) = request.Article;
            await using var connection = await database.OpenConnectionAsync();
            await using var transaction = await connection.BeginTransactionAsync();
            var article = await new ArticleRepository(connection, transaction).Create(
                new() { AuthorId = viewer.Id, Slug = NewSlug(title), Title = title, Description = description, Body = body });
            await new Queries(connection, transaction).AddTags((tags ?? []).Select(tag => new AddTagsParams(article.Id, tag)));
            await transaction.CommitAsync();
            return Results.Created($"/api/articles/{article.Slug}", await One(article.Slug, viewer, new Queries(connection)));
        });

        api.MapPut("/articles/{slug}", async (
            string slug, ArticleRequest<ArticleChanges> request, ClaimsPrincipal viewer, ArticleRepository articles, Queries queries) =>
        {
            var (title, description, body) = request.Article;
            var article = await Owned(slug, viewer, articles);
            var newSlug = title is null || title == article.Title ? slug : NewSlug(title);
            await queries.UpdateArticle(newSlug, title, description, body, article.Id);
            return await One(newSlug, viewer, queries);
        });

        api.MapDelete("/articles/{slug}", async (string slug, ClaimsPrincipal viewer, ArticleRepository articles) =>
        {
            await articles.Delete((await Owned(slug, viewer, articles)).Id);
            return Results.NoContent();
        });

        api.MapPost("/articles/{slug}/favorite", async (string slug, ClaimsPrincipal viewer, Queries queries) =>
        {
            await queries.Favorite(viewer.Id, slug);
            return await One(slug, viewer, queries);
        });

        api.MapDelete("/articles/{slug}/favorite", async (string slug, ClaimsPrincipal viewer, Queries queries) =>
        {
            await queries.Unfavorite(viewer.Id, slug);
            return await One(slug, viewer, queries);
        });

        api.MapGet("/tags", async (TagUsageRepository usage) => new
        {
            tags = (await usage.GetAll()).OrderByDescending(tag => tag.Articles).ThenBy(tag => tag.Name).Select(tag => tag.Name),
        }).AllowAnonymous();
    }

    public static async Task<Article> Find(string slug, ArticleRepository articles) =>
        await articles.GetBySlug(slug) ?? throw ApiException.NotFound("article");

    private static async Task<Article> Owned(string slug, ClaimsPrincipal viewer, ArticleRepository articles)
    {
        var article = await Find(slug, articles);
        return article.AuthorId == viewer.Id ? article : throw ApiException.NotYours("article");
    }

    private static async Task<object> One(string slug, ClaimsPrincipal viewer, Queries queries)
    {
        var (article, author, tags, favorited, favoritesCount, following) =
            await queries.GetArticle(viewer.Id, slug) ?? throw ApiException.NotFound("article");
        return new
        {
            article = new
            {
                article.Slug, article.Title, article.Description, article.Body, article.CreatedAt, article.UpdatedAt,
                tagList = tags.Select(tag => tag.Name), favorited, favoritesCount, author = Accounts.Author(author, following),
            },
        };
    }

    private static async Task<object> Page(Search search, bool onlyFollowed, ClaimsPrincipal viewer, Queries queries)
    {
        var rows = await List(search.Limit, search.Offset);
        return new
        {
            articles = rows.Select(row => new
            {
                row.Slug, row.Title, row.Description, row.CreatedAt, row.UpdatedAt,
                row.TagList, row.Favorited, row.FavoritesCount, author = Accounts.Author(row.Author, row.Following),
            }),
            // Each row carries the total, so a page past the end has to ask for one.
            articlesCount = (rows.Count > 0 ? rows : await List(1, 0)).FirstOrDefault()?.Total ?? 0,
        };

        Task<List<ListArticlesRow>> List(int limit, int offset) => queries.ListArticles(
            viewer.Id, onlyFollowed, search.Tag, search.Author, search.Favorited, limit, offset,
            search.Popular ? ListArticlesSort.Popular : ListArticlesSort.Newest);
    }

    private static string NewSlug(string title) =>
        Regex.Replace($"{title} {Random.Shared.Next():x8}".ToLowerInvariant(), "[^a-z0-9]+", "-").Trim('-');
}
