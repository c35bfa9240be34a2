using System.Net;
using System.Text.Json.Nodes;
using Google.Protobuf;
using Google.Protobuf.Reflection;
using Google.Rpc;
using Grpc.Core;
using Grpc.Net.Client;

namespace Ica.Tests.Requests;

/// <summary>How a call ended, or how its stream began.</summary>
/// <param name="Field">The field that the details name, if any.</param>
internal sealed record Reply(StatusCode Code, string Message = "", string Field = null)
{
    public HttpStatusCode? Http { get; init; }

    public JsonNode Json { get; init; }

    public byte[] Bytes { get; init; }
}

/// <summary>Sends any bytes to a test's own server, over either transport.</summary>
internal sealed class RawClient(string grpcAddress, int httpPort) : IDisposable
{
    private static readonly Marshaller<byte[]> Unchanged = Marshallers.Create(bytes => bytes, bytes => bytes);

    private readonly GrpcChannel channel = GrpcChannel.ForAddress(grpcAddress);
    private readonly HttpClient http = new() { BaseAddress = new($"http://127.0.0.1:{httpPort}") };

    public string Token { get; set; }

    public bool Compresses { get; set; }

    /// <summary>A call that takes longer is cancelled.</summary>
    public TimeSpan Patience { get; set; } = TimeSpan.FromMinutes(1);

    public Task<Reply> SendAsync(IMessage request) => SendAsync(Rpcs.Taking(request), request.ToByteArray());

    /// <summary>On the wire every call is a stream of replies, so one kind of call serves every method.</summary>
    public async Task<Reply> SendAsync(MethodDescriptor method, byte[] request)
    {
        var service = method.Service.FullName;
        var raw = new Method<byte[], byte[]>(MethodType.ServerStreaming, service, method.Name, Unchanged, Unchanged);
        using var limit = new CancellationTokenSource(Patience);
        var options = new CallOptions(Headers(), cancellationToken: limit.Token);
        try
        {
            using var call = channel.CreateCallInvoker().AsyncServerStreamingCall(raw, null, options, request);
            await call.ResponseStream.MoveNext();
            return new(StatusCode.OK) { Bytes = call.ResponseStream.Current };
        }
        catch (RpcException error)
        {
            var field = error.GetRpcStatus()?.GetDetail<BadRequest>()?.FieldViolations[0].Field;
            return new(error.StatusCode, error.Status.Detail, field);
        }
    }

    public async Task<Reply> SendAsync(JsonCall call)
    {
        using var request = new HttpRequestMessage(HttpMethod.Parse(call.Verb), call.Url);
        if (Token is not null)
            request.Headers.Authorization = new("Bearer", Token);
        if (call.Body is not null)
        {
            request.Content = new ByteArrayContent(call.Body);
            request.Content.Headers.TryAddWithoutValidation("Content-Type", call.ContentType);
        }

        using var limit = new CancellationTokenSource(Patience);
        try
        {
            using var response = await http.SendAsync(request, HttpCompletionOption.ResponseHeadersRead, limit.Token);
            using var lines = new StreamReader(await response.Content.ReadAsStreamAsync(limit.Token));
            var firstLine = await lines.ReadLineAsync(limit.Token);
            var json = firstLine is null ? null : JsonNode.Parse(firstLine);
            return ReplyOf(response, json) with { Http = response.StatusCode, Json = json };
        }
        catch (OperationCanceledException)
        {
            return new(StatusCode.Cancelled);
        }
    }

    public void Dispose()
    {
        channel.Dispose();
        http.Dispose();
    }

    private static Reply ReplyOf(HttpResponseMessage response, JsonNode json)
    {
        if (response.IsSuccessStatusCode)
            return new(StatusCode.OK);

        // The web server refuses some URLs by itself, without a body.
        if (json is null)
            return new(StatusCode.InvalidArgument);

        var details = json["details"]?.AsArray().FirstOrDefault();
        var field = (string)details?["fieldViolations"]?[0]["field"];
        return new((StatusCode)(int)json["code"], (string)json["message"], field);
    }

    private Metadata Headers()
    {
        var headers = new Metadata();
        if (Token is not null)
            headers.Add("authorization", $"Bearer {Token}");
        if (Compresses)
            headers.Add("grpc-internal-encoding-request", "gzip");
        return headers;
    }
}
