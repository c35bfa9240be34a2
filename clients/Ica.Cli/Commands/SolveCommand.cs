using Google.Protobuf.WellKnownTypes;
using Ica.Files;

namespace Ica.Cli.Commands;

internal sealed class SolveCommand : LeafCommand
{
    public SolveCommand(Terminal terminal)
        : base(
            "solve",
            "Solve one winner determination problem: saved value models, CATS or SATS bids, or a bid table.",
            "ica solve examples/bids.csv --catalogue examples/sites.csv --payments vcg"
        )
    {
        var path = Argument<string>("FILE", "The problem. Its format is told from its content.");
        var supply = Option<string>(
            "--catalogue",
            "A table of the goods, for a bid table. Default: one unit of each good named.",
            "FILE"
        );
        var method = Choice<V1.Method>(
            "--method",
            "What solves it. Default: auto. XOR bids are always solved exactly."
        );
        var timeLimit = Option<double?>(
            "--time-limit",
            "When to settle for the best so far. Default: never for bids, 60 for models.",
            "SECONDS"
        );
        var prove = Option<bool>("--prove", "After a search, run the MIP for a proof or a bound.");
        var tightening = Choice<V1.Tightening>(
            "--tightening",
            "The source of the MIP's big-M constants. Default: interval."
        );
        var payments = Option<string>("--payments", "Also compute payments.", "vcg|vcg-nearest");
        var seed = Option<long?>("--seed", "Fixes the search, and breaks ties between bids.", "N");
        var export = Option<string>("--export", "Write the MIP to this .mps or .lp file, and solve nothing.", "FILE");
        var (dialect, server, json) = (DialectOptions.AddTo(this), ServerOptions.OrLocal(this), JsonFlag());
        Does(async cancel =>
        {
            var request = ProblemFile.Read(
                TextFile.ReadBytes(path()),
                path(),
                dialect(),
                supply() is { } file ? CatalogueFile.Read(file, dialect()) : null
            );
            if (request.Problems.Count == 0)
                request.Problems.Add(new V1.Problem());
            if (payments() is { } rule)
                request.Problems[0].PaymentRule = (V1.PaymentRule)
                    Choices.Parse(typeof(V1.PaymentRule), rule, "--payments");
            request.Seed = seed() ?? request.Seed;
            request.Settings = new()
            {
                Method = method(),
                Prove = prove(),
                Tightening = tightening(),
            };
            if (timeLimit() is { } limit)
                request.Settings.TimeLimit = TimeSpan
                    .FromSeconds(Require.InRange(limit, 0.001, 86_400, "--time-limit"))
                    .ToDuration();
            Require.AtMost(request.CalculateSize(), Limits.MessageBytes, path(), "bytes in one request");

            await using var connection = await server.ConnectOrHostAsync(only: new Solver.SolverModule());
            if (export() is { } target)
            {
                var format = (V1.MipFormat)
                    Choices.Parse(typeof(V1.MipFormat), Path.GetExtension(target).TrimStart('.'), "--export");
                await File.WriteAllTextAsync(
                    target,
                    (
                        await connection.CallAsync(
                            options =>
                                connection.Solver.ExportMipAsync(new() { Request = request, Format = format }, options),
                            cancel
                        )
                    ).Text,
                    cancel
                );
                terminal.Say($"Wrote {target}");
                return;
            }

            var response = await connection.CallAsync(
                options => connection.Solver.SolveAsync(request, options),
                cancel
            );
            Print(terminal, request, response.Solutions[0], response.Seconds, json());
        });
    }

    private static void Print(
        Terminal terminal,
        V1.SolveRequest request,
        V1.Solution solution,
        double seconds,
        bool json
    )
    {
        var (catalogue, unpriced) = (
            request.Catalogue.ToCore(),
            request.Problems[0].PaymentRule != default && !solution.HasPayments
        );
        var winners = solution
            .Awards.Select(
                (award, i) =>
                    (
                        Name: request.Bidders[i].Name is "" ? i.ToString() : request.Bidders[i].Name,
                        Award: award.ToCore()
                    )
            )
            .Where(winner => !winner.Award.Bundle.IsEmpty)
            .ToArray();
        if (unpriced)
            terminal.Say(
                "No payments: they need proven optima, with and without each winner. Raise --time-limit, or add --prove."
            );
        if (json)
        {
            terminal.Json(
                new
                {
                    solution.Value,
                    Bound = solution.HasBound ? solution.Bound : (double?)null,
                    Optimal = solution.Termination == V1.Termination.Optimal,
                    Termination = solution.Termination.Spelling(),
                    Method = solution.Method.Spelling(),
                    Seconds = seconds,
                    Winners = winners.Select(winner => new
                    {
                        Bidder = winner.Name,
                        Bundle = BundleText.Counts(winner.Award.Bundle, catalogue),
                        winner.Award.Value,
                        Payment = unpriced ? (double?)null : winner.Award.Payment,
                    }),
                }
            );
            return;
        }

        var columns = solution.HasPayments ? 4 : 3;
        string[] headers = ["Bidder", "Bundle", ">Value", ">Payment"];
        terminal.Table(
            headers[..columns],
            winners.Select(winner =>
                new[]
                {
                    winner.Name,
                    BundleText.Format(winner.Award.Bundle, catalogue),
                    Terminal.Money(winner.Award.Value),
                    Terminal.Money(winner.Award.Payment),
                }[..columns]
            )
        );
        terminal.Line();
        var bound =
            solution.HasBound && solution.Termination != V1.Termination.Optimal
                ? $", bound {Terminal.Money(solution.Bound)}"
                : "";
        var total =
            solution.Awards.Count == 0
                ? "No allocation"
                : $"Total {Terminal.Money(solution.Value)}{(catalogue.ReservePrices.Any(price => price > 0) ? " above reserve prices" : "")}";
        terminal.Line(
            $"{total} ({solution.Termination.Spelling()}{bound}), by {solution.Method.Spelling()} among {request.Bidders.Count} bidders and {catalogue.Count} goods"
        );
        terminal.Say($"{seconds:F3} s");
    }
}
