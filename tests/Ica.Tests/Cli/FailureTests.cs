using Grpc.Core;
using Ica.Cli;
using Ica.Hosting;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Routing;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Logging;

namespace Ica.Tests.Cli;

public class FailureTests
{
    [Fact]
    public async Task A_failed_step_in_the_commands_own_process_is_one_line_with_the_cause()
    {
        using var scratch = new Scratch();
        var blocked = Directory.CreateDirectory(scratch["round-002-main.json"]);
        string[] command = [.. "run --domain gsvm --seed 1 --epochs 5 --save-problems".Split(' '), scratch.Path];
        using var run = new Child("dotnet", [Child.Built("ica"), .. command]);

        var exitCode = await run.ExitAsync();

        var lines = run.Log.Split('\n', StringSplitOptions.RemoveEmptyEntries);
        var complaint = Assert.Single(lines, line => !line.StartsWith("round", StringComparison.Ordinal));
        Assert.StartsWith("error: ", complaint);
        Assert.Contains(blocked.FullName, complaint);
        Assert.Equal(1, exitCode);
    }

    [Fact]
    public async Task A_failed_call_tells_its_cause_only_within_the_commands_own_process()
    {
        await using var own = await Connection.LocalAsync(only: new BrokenModule());
        var settings = new Settings { Port = 0, LogLevel = LogLevel.None };
        await using var server = await ServiceHost.StartAsync(settings, [new BrokenModule()]);
        await using var remote = Connection.To(server.Address, null);

        var told = await Verify.FailsAsync(StatusCode.Internal, () => own.Solver.SolveAsync(new()).ResponseAsync);
        var kept = await Verify.FailsAsync(StatusCode.Internal, () => remote.Solver.SolveAsync(new()).ResponseAsync);

        Assert.Equal("the library broke (InvalidOperationException)", Failure.Of(told).Message);
        Assert.DoesNotContain("library", kept.Status.Detail);
    }

    private sealed class BrokenModule : IServiceModule
    {
        public void Register(IServiceCollection services, Settings settings) => services.AddSingleton<BrokenSolver>();

        public void Map(IEndpointRouteBuilder routes) => routes.MapGrpcService<BrokenSolver>().For(Role.Anyone);
    }

    private sealed class BrokenSolver : V1.SolverService.SolverServiceBase
    {
        public override Task<V1.SolveResponse> Solve(V1.SolveRequest request, ServerCallContext context) =>
            throw new InvalidOperationException("the library broke\nframe #0: native code");
    }
}
