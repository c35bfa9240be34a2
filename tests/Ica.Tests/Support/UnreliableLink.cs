using System.Collections.Concurrent;
using System.Net;
using System.Net.Sockets;

namespace Ica.Tests.Support;

/// <summary>A TCP relay on loopback that can lose its connections. Later connections work again.</summary>
internal sealed class UnreliableLink : IDisposable
{
    private const int BufferBytes = 16 * 1024;

    private readonly TcpListener listener = new(IPAddress.Loopback, port: 0);
    private readonly ConcurrentBag<TcpClient> sockets = [];
    private readonly int serverPort;

    /// <summary>Only the connections that were made in the current generation carry data.</summary>
    private volatile int generation;

    public UnreliableLink(string serverAddress)
    {
        serverPort = new Uri(serverAddress).Port;
        listener.Start();
        _ = AcceptAsync();
    }

    public string Address => $"http://{listener.LocalEndpoint}";

    /// <summary>The open connections swallow all data from now on, and neither end is told.</summary>
    public void Freeze() => generation++;

    /// <summary>Closes the open connections.</summary>
    public void Drop()
    {
        while (sockets.TryTake(out var socket))
            socket.Dispose();
    }

    public void Dispose()
    {
        listener.Dispose();
        Drop();
    }

    private async Task AcceptAsync()
    {
        while (true)
        {
            var client = await listener.AcceptTcpClientAsync();
            var server = new TcpClient { NoDelay = true };
            client.NoDelay = true;
            await server.ConnectAsync(IPAddress.Loopback, serverPort);
            sockets.Add(client);
            sockets.Add(server);

            _ = RelayAsync(client, server, generation);
            _ = RelayAsync(server, client, generation);
        }
    }

    private async Task RelayAsync(TcpClient from, TcpClient to, int madeIn)
    {
        var buffer = new byte[BufferBytes];
        while (await from.GetStream().ReadAsync(buffer) is > 0 and var count)
        {
            if (madeIn == generation)
                await to.GetStream().WriteAsync(buffer.AsMemory(0, count));
        }
    }
}
