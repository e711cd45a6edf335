#nullable enable

namespace LazyElephant.Plumbing;

// Written like this, no class or namespace of the application can hide a library's.
using global::System;
using global::System.Diagnostics.CodeAnalysis;
using global::System.Text.Json;
using global::System.Text.Json.Serialization.Metadata;

/// <summary>How typed JSON columns are written and read.</summary>
public static class JsonColumns
{
    /// <summary>Set this at start-up. A trimmed or AOT application gives its JsonSerializerContext's Options.</summary>
    public static JsonSerializerOptions Options { get; set; } = new()
    {
#if NET9_0_OR_GREATER
        // JSONB sorts keys, so a subclass's $type does not stay first.
        AllowOutOfOrderMetadataProperties = true,
#endif
    };

    [return: NotNullIfNotNull(nameof(value))]
    internal static string? Write<T>(T value) => value is null ? null : JsonSerializer.Serialize(value, TypeInfo<T>());

    internal static T Read<T>(string json) => JsonSerializer.Deserialize(json, TypeInfo<T>())!;

    [UnconditionalSuppressMessage("Trimming", "IL2026", Justification = "Runs only where reflection is enabled.")]
    [UnconditionalSuppressMessage("AOT", "IL3050", Justification = "Runs only where reflection is enabled.")]
    private static JsonTypeInfo<T> TypeInfo<T>()
    {
        var options = Options;
        if (JsonSerializer.IsReflectionEnabledByDefault && !options.IsReadOnly)
        {
            options.MakeReadOnly(populateMissingResolver: true);
        }
        if (options.TypeInfoResolver is null)
        {
            throw new InvalidOperationException(
                $"JSON reflection is off. Set JsonColumns.Options to the Options of a JsonSerializerContext that has {typeof(T)}.");
        }
        return (JsonTypeInfo<T>)options.GetTypeInfo(typeof(T));
    }
}
