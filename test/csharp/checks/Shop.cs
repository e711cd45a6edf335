using System.Linq;

namespace Shop;

/// <summary>Held in a JSON column.</summary>
public record Settings(string Theme, int Size);

/// <summary>Held in a JSON column, in a list.</summary>
public record Item(string Name);

/// <summary>A value type held in a JSON column.</summary>
public record struct Spot(int X, int Y);

/// <summary>Held in a JSON column with the name of its subclass.</summary>
[System.Text.Json.Serialization.JsonDerivedType(typeof(Circle), "circle")]
public abstract record Shape;

/// <summary>JSONB puts a key as short as <c>R</c> before <c>$type</c>.</summary>
public record Circle(int R) : Shape;

/// <summary>A column's converter.</summary>
public static class Reversed
{
    /// <summary>Stores the text backwards.</summary>
    public static string ToDatabase(string value) => new(value.Reverse().ToArray());

    /// <summary>Turns it round again.</summary>
    public static string FromDatabase(string value) => ToDatabase(value);
}
