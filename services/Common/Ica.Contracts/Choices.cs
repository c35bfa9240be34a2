using System.Text.Json;
using Ica.Core;

namespace Ica.Contracts;

/// <summary>Enum values as people write them: "vcg-nearest" for PAYMENT_RULE_VCG_NEAREST.</summary>
internal static class Choices
{
    public static string Spelling(this Enum value) => JsonNamingPolicy.KebabCaseLower.ConvertName(value.ToString());

    /// <summary>All values but the unspecified one.</summary>
    public static IEnumerable<Enum> Of(Type type) => Enum.GetValues(type).Cast<Enum>().Skip(1);

    public static Enum Parse(Type type, string text, string field)
    {
        var written = text.Trim().Replace('_', '-').Replace(' ', '-').ToLowerInvariant();
        var prefix = JsonNamingPolicy.KebabCaseLower.ConvertName(type.Name);
        foreach (var value in Of(type))
        {
            var spelling = value.Spelling();
            if (written == spelling || written == $"{prefix}-{spelling}")
                return value;
        }

        throw new InputException(field, $"{Require.Quote(text)} is not one of {Listed(type)}");
    }

    /// <summary>The choices, for a message.</summary>
    public static string Listed(Type type) => string.Join(", ", Of(type).Select(Spelling));

    /// <summary>The value, or the fallback if it is unspecified.</summary>
    public static T Or<T>(this T value, T fallback)
        where T : struct, Enum => value.Equals(default(T)) ? fallback : value;
}
