using System.Text;
using Google.Protobuf;
using Google.Protobuf.Reflection;
using Ica.Core;
using Microsoft.AspNetCore.Grpc.JsonTranscoding;
using Microsoft.AspNetCore.Http;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Primitives;
using Microsoft.Net.Http.Headers;

namespace Ica.Hosting;

/// <summary>
/// Reads and checks the query and body of a JSON call, and leaves them for the transcoder in the one form that it reads
/// in full. A route takes either the whole request as its body, or no body.
/// </summary>
internal sealed class JsonRequest(HttpRequest request, GrpcJsonTranscodingMetadata route, Allowance allowance)
{
    private const string JsonType = "application/json";

    private MessageDescriptor RequestType => route.MethodDescriptor.InputType;

    private bool TakesBody => route.HttpRule.Body is not "";

    /// <summary>Serves JSON for every RPC that has a route.</summary>
    public static void Register(IServiceCollection services) =>
        services.AddGrpc().AddJsonTranscoding(json => json.TypeRegistry = Errors.DetailTypes);

    public async Task InspectAsync()
    {
        foreach (var (name, values) in request.Query)
            CheckParameter(name, values);

        allowance.Claim(request.ContentLength ?? 0);
        var body = await allowance.ReadToEndAsync(request.Body);
        if (TakesBody)
            ReplaceBody(body);
        else if (!body.IsEmpty)
            CheckUnusedBody(body);

        request.ContentType = JsonType;
    }

    private static bool IsJson(MediaTypeHeaderValue type) =>
        type.MediaType.Equals(JsonType, StringComparison.OrdinalIgnoreCase)
        || type.Suffix.Equals("json", StringComparison.OrdinalIgnoreCase);

    private static ReadOnlyMemory<byte> ToUtf8(ReadOnlyMemory<byte> body, string charset)
    {
        if (charset is "" || charset.Equals("utf-8", StringComparison.OrdinalIgnoreCase))
            return body;

        try
        {
            var encoding = Encoding.GetEncoding(
                charset,
                EncoderFallback.ExceptionFallback,
                DecoderFallback.ExceptionFallback
            );
            return Encoding.UTF8.GetBytes(encoding.GetString(body.Span));
        }
        catch (Exception error) when (error is ArgumentException or NotSupportedException)
        {
            throw new InputException("Content-Type", $"the body cannot be read as {Require.Quote(charset)}; use utf-8");
        }
    }

    private void CheckParameter(string name, StringValues values)
    {
        Require.That(!TakesBody, name, "is in the query, but this call takes its fields in the body");
        var field = JsonMessageReader.FieldNamed(name, RequestType);
        Require.That(!IsInPath(field), field.Name, "is already given by the path");

        var spellings = request.Query.Keys.Count(key => key == field.Name || key == field.JsonName);
        var isGivenOnce = spellings == 1 && values.Count == 1;
        Require.That(isGivenOnce || field.IsRepeated, field.Name, "is given twice");
        foreach (var value in values)
            Require.Within(field.Name, () => JsonScalars.Parse(value ?? "", field));
    }

    private void ReplaceBody(ReadOnlyMemory<byte> body)
    {
        var isJson = MediaTypeHeaderValue.TryParse(request.ContentType, out var type) && IsJson(type);
        Require.That(isJson, "Content-Type", $"must be {JsonType}");

        var charset = HeaderUtilities.RemoveQuotes(type!.Charset).ToString();
        var message = new JsonMessageReader(allowance).Read(ToUtf8(body, charset).Span, RequestType);
        var canonical = Encoding.UTF8.GetBytes(JsonFormatter.Default.Format(message));
        request.Body = new MemoryStream(canonical);
        request.ContentLength = canonical.Length;
    }

    /// <summary>Some clients send a body with every POST. It may repeat the path, but must say nothing else.</summary>
    private void CheckUnusedBody(ReadOnlyMemory<byte> body)
    {
        var message = new JsonMessageReader(allowance).Read(body.Span, RequestType);
        foreach (var field in RequestType.Fields.InDeclarationOrder())
        {
            var sizeWithField = message.CalculateSize();
            field.Accessor.Clear(message);

            var wasGiven = message.CalculateSize() < sizeWithField;
            Require.That(!wasGiven || IsInPath(field), field.Name, "belongs in the query, since this call has no body");
        }
    }

    private bool IsInPath(FieldDescriptor field) => request.RouteValues.ContainsKey(field.Name);
}
