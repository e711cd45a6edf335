#nullable enable

namespace LazyElephant.Plumbing;

/// <summary>Lets SqlFilter compile here. Users get the class that enum-labels.ts writes from their enums.</summary>
internal static class EnumLabels
{
    public static string? Find(object value) => value.ToString();
}
