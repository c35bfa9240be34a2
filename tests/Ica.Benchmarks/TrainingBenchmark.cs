using Ica.Trainer;

namespace Ica.Benchmarks;

/// <summary>The two engines on the regional bidders' [32, 32] networks, with the reports of a real auction's first round.</summary>
internal static class TrainingBenchmark
{
    public static async Task RunAsync()
    {
        Measure.Row("Networks", "simd", "torch, alone", "torch, stacked", "alone / simd", "stacked / simd");
        foreach (var domain in new[] { V1.Domain.Gsvm, V1.Domain.Lsvm })
        {
            var (_, events) = await Measure.RecordAsync(Measure.Paper(domain, 101));
            var spec = events[0].Created.Spec;
            var values = events.Where(e => e.ReportsReceived?.Submission.Round == 1).Select(e => e.ReportsReceived)
                .SelectMany(received => events[1].RoundOpened.Queries[received.Bidder].Queries.Zip(received.Submission.Answers, (query, answer) => KeyValuePair.Create((received.Bidder, query.Bundle), answer.Value))).ToDictionary();
            V1.TrainingJob[] jobs = [.. events[1].RoundOpened.EconomyBundles.Where(entry => spec.Bidders[entry.Bidder].Type == "regional")
                .GroupBy(entry => (entry.HasAbsentBidder, entry.AbsentBidder, entry.Bidder)).Select((entries, k) => new V1.TrainingJob
                {
                    Learner = spec.Learner,
                    Settings = spec.LearnerSettingsByType["regional"],
                    Seed = k,
                    Reports = { entries.Select(entry => new V1.Report { Bundle = entry.Bundle, Value = values[(entry.Bidder, entry.Bundle)] }), new V1.Report() },
                })];
            var (simd, alone, stacked) = (Time(V1.Engine.Simd, jobs, 5), Time(V1.Engine.Torch, jobs[..1], 3), Time(V1.Engine.Torch, jobs, 1));
            Measure.Row($"{domain.Spelling()}, {jobs.Length}", $"{1000 * simd:F1} ms", $"{1000 * alone:F0} ms", $"{1000 * stacked:F1} ms", $"{alone / simd:F0}", $"{stacked / simd:F1}");

            double Time(V1.Engine engine, V1.TrainingJob[] some, int runs) =>
                Measure.Median(runs, () => Training.Run(new() { Catalogue = spec.Catalogue, Engine = engine, Jobs = { some } }, default)) / some.Length;
        }
    }
}
