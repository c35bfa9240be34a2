namespace Ica.Core;

/// <summary>Input that the caller must fix.</summary>
internal sealed class InputException(string field, string reason)
    : Exception(field.Length == 0 ? reason : $"{field}: {reason}")
{
    /// <summary>The place of the error: a field path, an option, or a file and row.</summary>
    public string Field { get; } = field;

    public string Reason { get; } = reason;

    /// <summary>The same error, with its place seen from the field that holds it.</summary>
    public InputException Under(string parent) => new(Field.Length == 0 ? parent : $"{parent}.{Field}", Reason);
}
