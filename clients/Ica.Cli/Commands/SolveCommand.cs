using Google.Protobuf.WellKnownTypes;
using Ica.Cli.Purchases;
using Ica.Files;

namespace Ica.Cli.Commands;

internal sealed class SolveCommand : LeafCommand
{
    private const double LeastSeconds = 0.001;
    private const double MostSeconds = TimeSpan.SecondsPerDay;

    private readonly Terminal terminal;
    private readonly Func<string> path;
    private readonly Func<string?> cataloguePath;
    private readonly Func<string?> setAsidesPath;
    private readonly Func<V1.Direction> direction;
    private readonly Func<bool> orBids;
    private readonly Func<V1.Method> method;
    private readonly Func<double?> timeLimit;
    private readonly Func<bool> prove;
    private readonly Func<V1.Tightening> tightening;
    private readonly Func<string?> payments;
    private readonly Func<long?> seed;
    private readonly Func<string?> exportPath;
    private readonly Func<Dialect> dialect;
    private readonly ServerOptions server;
    private readonly Func<bool> json;

    public SolveCommand(Terminal terminal)
        : base(
            "solve",
            "Solve one winner determination problem: saved value models, CATS or SATS bids, or a bid table.",
            "ica solve examples/bids.csv --catalogue examples/sites.csv --payments vcg"
        )
    {
        this.terminal = terminal;
        path = Argument<string>("FILE", "The problem. Its format is told from its content.");
        cataloguePath = Option<string>(
            "--catalogue",
            "A table of the goods, for a bid table. Default: one unit of each good named.",
            "FILE"
        );
        setAsidesPath = Option<string>(
            "--set-asides",
            "Limits that groups of bidders share, as in an auction file.",
            "FILE"
        );
        direction = Choice<V1.Direction>("--direction", "With buy, the bids are suppliers' costs. Default: sell.");
        orBids = Option<bool>("--or-bids", "A bidder may win any of its bids together. Default: at most one (XOR).");
        method = Choice<V1.Method>("--method", "What solves it. Default: auto. Bids are always solved exactly.");
        timeLimit = Option<double?>(
            "--time-limit",
            "When to settle for the best so far. Default: never for bids, 60 for models.",
            "SECONDS"
        );
        prove = Option<bool>("--prove", "After a search, run the MIP for a proof or a bound.");
        tightening = Choice<V1.Tightening>(
            "--tightening",
            "The source of the MIP's big-M constants. Default: interval."
        );
        payments = Option<string>("--payments", "Also compute payments.", "vcg|vcg-nearest|vcg-nearest-weighted");
        seed = Option<long?>("--seed", "Fixes the search, and breaks ties between bids.", "N");
        exportPath = Option<string>("--export", "Write the MIP to this .mps or .lp file, and solve nothing.", "FILE");
        dialect = DialectOptions.AddTo(this, terminal);
        server = ServerOptions.OrLocal(this);
        json = JsonFlag();
        Does(RunAsync);
    }

    private async Task RunAsync(CancellationToken cancel)
    {
        var request = ReadProblem();
        ApplyOptions(request);
        var purchase = direction() == V1.Direction.Buy ? new Purchase(request, dialect().Warn) : null;
        request = purchase?.InSavings() ?? request;
        Require.AtMost(request.CalculateSize(), Limits.MessageBytes, path(), "bytes in one request");

        await using var connection = await server.ConnectOrHostAsync(only: new Solver.SolverModule());
        if (exportPath() is { } target)
        {
            await ExportAsync(connection, request, target, cancel);
            if (purchase is not null)
                dialect().Note("the MIP maximises the savings against the ceiling prices");
            return;
        }

        var isOnBids = request.Problems.Count == 1 && request.Bidders is [var first, ..] && first.Model.HoldsBids();
        var response = isOnBids ? await SolveLiveAsync(connection, request, purchase, cancel) : null;
        response ??= await connection.CallAsync(options => connection.Solver.SolveAsync(request, options), cancel);
        RequireSetAsidesKept(request, response.KeepsSetAsides);
        Print(request, response, purchase, isInterrupted: false);
    }

    private static void RequireSetAsidesKept(V1.SolveRequest request, bool areKept)
    {
        if (request.SetAsides.Count > 0 && !areKept)
            throw new FailureException("the server is too old to keep set-asides; upgrade it, or leave out --server");
    }

    private void Print(V1.SolveRequest request, V1.SolveResponse response, Purchase? purchase, bool isInterrupted)
    {
        var inCosts = purchase?.InCosts(response);
        var printer = new SolutionPrinter(terminal, request, inCosts?.Response ?? response)
        {
            IsInterrupted = isInterrupted,
            Purchase = inCosts,
        };
        printer.Print(json());
    }

    /// <summary>If the user interrupts, this prints the best allocation found before it gives up.</summary>
    private async Task<V1.SolveResponse?> SolveLiveAsync(
        Connection connection,
        V1.SolveRequest request,
        Purchase? purchase,
        CancellationToken cancel
    )
    {
        var live = new LiveSolve(connection, request, terminal) { Purchase = purchase };
        try
        {
            return await live.RunAsync(cancel);
        }
        catch (Exception) when (cancel.IsCancellationRequested && live.BestSoFar is { } best)
        {
            Print(request, best, purchase, isInterrupted: true);
            throw;
        }
    }

    private V1.SolveRequest ReadProblem()
    {
        var bytes = TextFile.ReadBytes(path());
        var reading = dialect() with { Direction = direction() };
        var catalogue = cataloguePath() is { } file ? CatalogueFile.Read(file, reading) : null;

        var request = ProblemFile.Read(bytes, path(), reading, catalogue);
        if (request.Problems.Count == 0)
            request.Problems.Add(new V1.Problem());
        return request;
    }

    private void ApplyOptions(V1.SolveRequest request)
    {
        if (orBids())
            ProblemFile.MakeOrBids(request, "--or-bids");
        if (setAsidesPath() is { } file)
            request.SetAsides.Add(SetAsideFile.Read(file, dialect()));
        if (payments() is { } rule)
            request.Problems[0].PaymentRule = (V1.PaymentRule)Choices.Parse(typeof(V1.PaymentRule), rule, "--payments");

        request.Seed = seed() ?? request.Seed;
        request.Settings = new()
        {
            Method = method(),
            Prove = prove(),
            Tightening = tightening(),
        };

        if (timeLimit() is { } seconds)
        {
            Require.InRange(seconds, LeastSeconds, MostSeconds, "--time-limit");
            request.Settings.TimeLimit = TimeSpan.FromSeconds(seconds).ToDuration();
        }
    }

    private async Task ExportAsync(
        Connection connection,
        V1.SolveRequest problem,
        string target,
        CancellationToken cancel
    )
    {
        var extension = Path.GetExtension(target).TrimStart('.');
        var format = (V1.MipFormat)Choices.Parse(typeof(V1.MipFormat), extension, "--export");

        var request = new V1.ExportMipRequest { Request = problem, Format = format };
        var mip = await connection.CallAsync(options => connection.Solver.ExportMipAsync(request, options), cancel);
        RequireSetAsidesKept(problem, mip.KeepsSetAsides);

        await File.WriteAllTextAsync(target, mip.Text, cancel);
        terminal.Say($"Wrote {target}");
    }
}
