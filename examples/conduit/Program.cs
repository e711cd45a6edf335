using Conduit;
using Npgsql;

var builder = WebApplication.CreateBuilder(args);
await using var database = NpgsqlDataSource.Create(
    builder.Configuration["Database"] ?? throw new InvalidOperationException("Give a connection string with --Database."));
var tokens = new Tokens(builder.Configuration["TokenKey"]);

builder.Services
    .AddSingleton(database)
    .AddSingleton(new Queries(database))
    .AddSingleton(new AccountRepository(database))
    .AddSingleton(new ArticleRepository(database))
    .AddSingleton(new CommentRepository(database))
    .AddSingleton(new TagUsageRepository(database))
    .AddSingleton(tokens)
    .AddCors()
    .AddAuthorization()
    .AddAuthentication().AddJwtBearer(tokens.Configure);

// A request that lacks a required field throws, for Errors to answer.
builder.Services.Configure<RouteHandlerOptions>(options => options.ThrowOnBadRequest = true);
builder.Services.ConfigureHttpJsonOptions(options =>
{
    options.SerializerOptions.RespectNullableAnnotations = true;
    options.SerializerOptions.RespectRequiredConstructorParameters = true;
});

var app = builder.Build();
app.UseCors(policy => policy.AllowAnyOrigin().AllowAnyHeader().AllowAnyMethod());
app.Use(Errors.Answer);
app.UseAuthentication().UseAuthorization();

var api = app.MapGroup("/api").RequireAuthorization();
Accounts.Map(api);
Articles.Map(api);
Comments.Map(api);
await app.RunAsync();
