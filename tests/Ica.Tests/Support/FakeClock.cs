using Ica.Hosting;
using Microsoft.AspNetCore.Routing;
using Microsoft.Extensions.DependencyInjection;

namespace Ica.Tests.Support;

/// <summary>
/// A date and time that only the test moves. Timers stay real, so a server goes on looking for work. As the last module
/// of a server, it takes the place of the system's clock.
/// </summary>
internal sealed class FakeClock(DateTimeOffset start) : TimeProvider, IServiceModule
{
    private long ticks = start.UtcTicks;

    public override DateTimeOffset GetUtcNow() => new(Interlocked.Read(ref ticks), TimeSpan.Zero);

    public void Set(DateTimeOffset time) => Interlocked.Exchange(ref ticks, time.UtcTicks);

    public void Register(IServiceCollection services, Settings settings) => services.AddSingleton<TimeProvider>(this);

    public void Map(IEndpointRouteBuilder routes) { }
}
