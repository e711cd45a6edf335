using System.Linq;

namespace Shop;

/// <summary>Held in a JSON column.</summary>
public record Settings(string Theme, int Size);

/// <summary>Held in a JSON column, in a list.</summary>
public record Item(string Name);

/// <summary>A value type held in a JSON column.</summary>
public record struct Spot(int X, int Y);

static class Reversed
{
    public static string ToDatabase(string value) => new(value.Reverse().ToArray());

    public static string FromDatabase(string value) => ToDatabase(value);
}
