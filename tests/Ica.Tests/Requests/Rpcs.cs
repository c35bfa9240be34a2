using Google.Api;
using Google.Protobuf;
using Google.Protobuf.Reflection;

namespace Ica.Tests.Requests;

/// <summary>Every call that a server offers, from the descriptors, so that a new one is tried too.</summary>
internal static class Rpcs
{
    public static ServiceDescriptor[] Services { get; } =
    [.. OwnServices(), Grpc.Health.V1.Health.Descriptor, Grpc.Reflection.V1.ServerReflection.Descriptor];

    public static MethodDescriptor Taking(IMessage request) =>
        Services.SelectMany(service => service.Methods).First(method => method.InputType == request.Descriptor);

    /// <summary>Null if the call is not served as JSON.</summary>
    public static HttpRule RouteOf(MethodDescriptor method) =>
        method.GetOptions()?.GetExtension(AnnotationsExtensions.Http);

    public static bool OnlyReads(MethodDescriptor method) =>
        RouteOf(method) is { PatternCase: HttpRule.PatternOneofCase.Get };

    public static IMessage Empty(MessageDescriptor type) => type.Parser.ParseFrom(ByteString.Empty);

    private static IEnumerable<ServiceDescriptor> OwnServices()
    {
        var generatedTypes = typeof(V1.Bundle).Assembly.GetTypes();
        var descriptors = generatedTypes.Select(type => type.GetProperty("Descriptor")?.GetValue(null));
        return descriptors.OfType<ServiceDescriptor>();
    }
}
