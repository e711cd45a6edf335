using System.Security.Cryptography;
using Microsoft.AspNetCore.Authentication.JwtBearer;
using Microsoft.IdentityModel.JsonWebTokens;
using Microsoft.IdentityModel.Tokens;

namespace Conduit;

/// <summary>Issues and checks the JWT of <c>Authorization: Token ...</c>. Without a key, a restart signs everyone out.</summary>
sealed class Tokens(string? base64Key)
{
    private readonly SymmetricSecurityKey _key =
        new(base64Key is null ? RandomNumberGenerator.GetBytes(32) : Convert.FromBase64String(base64Key));

    public string Issue(Account account) => new JsonWebTokenHandler().CreateToken(new SecurityTokenDescriptor
    {
        Subject = new([new Claim("sub", $"{account.Id}")]),
        Expires = DateTime.UtcNow.AddDays(7),
        SigningCredentials = new(_key, SecurityAlgorithms.HmacSha256),
    });

    public void Configure(JwtBearerOptions options)
    {
        options.MapInboundClaims = false;
        options.TokenValidationParameters = new() { IssuerSigningKey = _key, ValidateIssuer = false, ValidateAudience = false };
        options.Events.OnMessageReceived = context =>
        {
            context.Token = $"{context.Request.Headers.Authorization}".Split(' ') is ["Token", var token] ? token : null;
            return Task.CompletedTask;
        };
    }
}

static class Viewer
{
    extension(ClaimsPrincipal viewer)
    {
        /// <summary>For a guest it is 0, which no account has.</summary>
        public long Id => long.Parse(viewer.FindFirstValue("sub") ?? "0");
    }
}
