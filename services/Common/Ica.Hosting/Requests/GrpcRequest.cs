using System.Buffers;
using System.Buffers.Binary;
using System.Collections.Concurrent;
using System.IO.Compression;
using System.IO.Pipelines;
using Google.Protobuf;
using Google.Protobuf.Reflection;
using Grpc.AspNetCore.Server;
using Grpc.Core;
using Ica.Core;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Http.Features;

namespace Ica.Hosting;

/// <summary>Reads and checks the one message of a gRPC call, and leaves it for the library, uncompressed.</summary>
internal sealed class GrpcRequest(HttpContext http, IMethod method, Allowance allowance)
{
    /// <summary>A message follows a byte that says whether it is compressed, and four that give its length.</summary>
    private const int HeaderBytes = 5;

    private static readonly ConcurrentDictionary<IMethod, MessageDescriptor> RequestTypes = new();

    /// <summary>Only reflection takes a stream of messages. The library limits those.</summary>
    public static bool IsOneMessage(HttpContext http, GrpcMethodMetadata rpc) =>
        RefusalWriter.IsGrpc(http.Request) && rpc.Method.Type is (MethodType.Unary or MethodType.ServerStreaming);

    public async Task InspectAsync()
    {
        var header = new byte[HeaderBytes];
        await FillAsync(header);
        Require.That(header[0] <= 1, "", "the body is not a gRPC message");
        var isCompressed = header[0] == 1;
        var length = BinaryPrimitives.ReadUInt32BigEndian(header.AsSpan(1));

        var frame = NewFrame(length);
        await FillAsync(frame[HeaderBytes..]);
        var surplus = await http.Request.Body.ReadAsync(header);
        Require.That(surplus == 0, "", "this call takes only one message");
        if (isCompressed)
            frame = await DecompressAsync(frame[HeaderBytes..]);

        new WireCheck(allowance).Check(frame.Span[HeaderBytes..], RequestTypes.GetOrAdd(method, RequestTypeOf));
        var reader = PipeReader.Create(new ReadOnlySequence<byte>(frame));
        http.Features.Set<IRequestBodyPipeFeature>(new Body(reader));
    }

    private static MessageDescriptor RequestTypeOf(IMethod method)
    {
        var requestClass = method.GetType().GenericTypeArguments[0];
        return ((IMessage)Activator.CreateInstance(requestClass)!).Descriptor;
    }

    /// <summary>The header of an uncompressed message, and room for it until the call ends.</summary>
    private Memory<byte> NewFrame(long length)
    {
        allowance.Claim(length);
        var size = HeaderBytes + (int)length;
        var rented = MemoryPool<byte>.Shared.Rent(size);
        http.Response.RegisterForDispose(rented);

        var frame = rented.Memory[..size];
        frame.Span[0] = 0;
        BinaryPrimitives.WriteUInt32BigEndian(frame.Span[1..], (uint)length);
        return frame;
    }

    private async ValueTask FillAsync(Memory<byte> buffer)
    {
        var count = await http.Request.Body.ReadAtLeastAsync(buffer, buffer.Length, throwOnEndOfStream: false);
        Require.That(count == buffer.Length, "", "the message is cut short");
    }

    private async Task<Memory<byte>> DecompressAsync(Memory<byte> compressed)
    {
        var source = new MemoryStream(compressed.ToArray());
        await using Stream stream = http.Request.Headers["grpc-encoding"].ToString() switch
        {
            "gzip" => new GZipStream(source, CompressionMode.Decompress),
            "deflate" => new ZLibStream(source, CompressionMode.Decompress),
            _ => throw Errors.Of(StatusCode.Unimplemented, "a compressed message needs grpc-encoding gzip or deflate"),
        };

        try
        {
            var message = await allowance.ReadToEndAsync(stream);
            var frame = NewFrame(message.Length);
            message.CopyTo(frame[HeaderBytes..]);
            return frame;
        }
        catch (InvalidDataException)
        {
            throw new InputException("", "the message cannot be decompressed");
        }
    }

    private sealed record Body(PipeReader Reader) : IRequestBodyPipeFeature;
}
