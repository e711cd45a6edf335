using Npgsql;

namespace Conduit;

sealed class ApiException(int status, string message) : Exception(message)
{
    public int Status => status;

    public static ApiException NotFound(string what) => new(404, $"no such {what}");

    public static ApiException NotYours(string what) => new(403, $"not your {what}");
}

static class Errors
{
    /// <summary>The templates' constraints validate the input, so a value that PostgreSQL refuses is a 422.</summary>
    public static async Task Answer(HttpContext context, RequestDelegate next)
    {
        try
        {
            await next(context);
        }
        catch (ApiException error)
        {
            await Write(error.Status, error.Message);
        }
        catch (BadHttpRequestException error)
        {
            await Write(422, (error.InnerException ?? error).Message);
        }
        catch (PostgresException error) when (error.SqlState is ['2', '2' or '3', ..])
        {
            await Write(422, error.MessageText);
        }

        Task Write(int status, string message) =>
            Results.Json(new { errors = new { body = new[] { message } } }, statusCode: status).ExecuteAsync(context);
    }
}
