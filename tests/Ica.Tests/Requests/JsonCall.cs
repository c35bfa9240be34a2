using System.Text;
using System.Text.Json.Nodes;
using Google.Protobuf;

namespace Ica.Tests.Requests;

/// <summary>A request over HTTP, as a client would write it.</summary>
internal sealed record JsonCall(string Verb, string Url, byte[] Body = null, string ContentType = "application/json")
{
    public static JsonCall Post(string url, string body) => new("POST", url, Encoding.UTF8.GetBytes(body));

    /// <summary>Puts each field where the route wants it. Null if JSON cannot express the message.</summary>
    public static JsonCall Of(IMessage request)
    {
        if (ToJson(request) is not { } fields)
            return null;

        var route = Rpcs.RouteOf(Rpcs.Taking(request));
        var verb = route.PatternCase.ToString();
        var path = (string)Google.Api.HttpRule.Descriptor.Fields[(int)route.PatternCase].Accessor.GetValue(route);
        foreach (var field in request.Descriptor.Fields.InDeclarationOrder())
        {
            var placeholder = $"{{{field.Name}}}";
            if (!path.Contains(placeholder))
                continue;

            path = path.Replace(placeholder, Escaped(fields[field.JsonName]));
            fields.Remove(field.JsonName);
        }

        if (route.Body is not "")
            return new(verb, path, Encoding.UTF8.GetBytes(fields.ToJsonString()));

        var parameters = fields.Select(field => $"{field.Key}={Escaped(field.Value)}");
        return new(verb, $"{path}?{string.Join('&', parameters)}");
    }

    public override string ToString() => $"{Verb} {Url} ({ContentType}) {Encoding.UTF8.GetString(Body ?? [])}";

    private static string Escaped(JsonNode value) => Uri.EscapeDataString(value?.ToString() ?? "");

    private static JsonObject ToJson(IMessage message)
    {
        try
        {
            return JsonNode.Parse(JsonFormatter.Default.Format(message)).AsObject();
        }
        catch (InvalidOperationException)
        {
            // A duration is out of range.
            return null;
        }
    }
}
