using Google.Protobuf;

namespace Ica.Portal.Calls;

/// <summary>Carries a message in a hidden field, so that what is sent is exactly what was shown.</summary>
internal static class FormValue
{
    public static string Of(IMessage message) => message.ToByteString().ToBase64();

    public static T Read<T>(string? value, MessageParser<T> parser)
        where T : IMessage<T>
    {
        try
        {
            return parser.ParseFrom(Convert.FromBase64String(value ?? ""));
        }
        catch (Exception error) when (error is FormatException or InvalidProtocolBufferException)
        {
            throw new InputException("", "the form was damaged, and nothing was changed; start again");
        }
    }
}
