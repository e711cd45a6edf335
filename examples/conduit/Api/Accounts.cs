using Microsoft.AspNetCore.Identity;

namespace Conduit;

record UserRequest<T>(T User);
record Login(string Email, string Password);
record Registration(string Username, string Email, string Password);
record UserChanges(string? Username = null, string? Email = null, string? Password = null, string? Bio = null, string? Image = null);

static class Accounts
{
    private static readonly PasswordHasher<Account> Hasher = new();

    public static void Map(RouteGroupBuilder api)
    {
        api.MapPost("/users", async (UserRequest<Registration> request, AccountRepository accounts, Tokens tokens) =>
        {
            var (username, email, password) = request.User;
            var account = await accounts.Create(new() { Username = username, Email = email, PasswordHash = Hash(password) });
            return Results.Created("/api/user", User(account, tokens));
        }).AllowAnonymous();

        api.MapPost("/users/login", async (UserRequest<Login> request, AccountRepository accounts, Tokens tokens) =>
            await accounts.GetByEmail(request.User.Email) is { } account && HasPassword(account, request.User.Password)
                ? User(account, tokens)
                : throw new ApiException(401, "wrong email or password")).AllowAnonymous();

        api.MapGet("/user", async (ClaimsPrincipal viewer, AccountRepository accounts, Tokens tokens) =>
            User(await accounts.Get(viewer.Id), tokens));

        api.MapPut("/user", async (UserRequest<UserChanges> request, ClaimsPrincipal viewer, Queries queries, Tokens tokens) =>
        {
            var (username, email, password, bio, image) = request.User;
            var hash = password is null ? null : Hash(password);
            return User(await queries.UpdateAccount(username, email, hash, bio, image, viewer.Id), tokens);
        });

        api.MapGet("/profiles/{username}", Profile).AllowAnonymous();

        api.MapPost("/profiles/{username}/follow", async (string username, ClaimsPrincipal viewer, Queries queries) =>
        {
            await queries.Follow(viewer.Id, username);
            return await Profile(username, viewer, queries);
        });

        api.MapDelete("/profiles/{username}/follow", async (string username, ClaimsPrincipal viewer, Queries queries) =>
        {
            await queries.Unfollow(viewer.Id, username);
            return await Profile(username, viewer, queries);
        });
    }

    public static object Author(Account account, bool following) => new { account.Username, account.Bio, account.Image, following };

    private static async Task<object> Profile(string username, ClaimsPrincipal viewer, Queries queries) =>
        new { profile = await queries.GetProfile(viewer.Id, username) ?? throw ApiException.NotFound("profile") };

    private static object User(Account? account, Tokens tokens) => account is null
        ? throw new ApiException(401, "the account is gone")
        : new { user = new { account.Email, token = tokens.Issue(account), account.Username, account.Bio, account.Image } };

    private static string Hash(string password) => password.Length < 8
        ? throw new ApiException(422, "a password needs 8 characters")
        : Hasher.HashPassword(new(), password);

    private static bool HasPassword(Account account, string password) =>
        Hasher.VerifyHashedPassword(account, account.PasswordHash, password) != PasswordVerificationResult.Failed;
}
