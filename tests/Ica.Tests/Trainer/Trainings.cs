using Ica.Trainer.Jobs;

namespace Ica.Tests.Trainer;

/// <summary>Calls the trainer as its endpoint does, without a server.</summary>
internal static class Trainings
{
    public static V1.TrainingJob Job(V1.Learner learner, IEnumerable<Report> reports) =>
        new() { Learner = learner, Reports = { reports.Select(report => report.ToMessage()) } };

    public static V1.TrainedModel Run(Catalogue catalogue, V1.TrainingJob job) => RunAll(catalogue, [job])[0];

    public static V1.TrainedModel[] RunAll(
        Catalogue catalogue,
        IEnumerable<V1.TrainingJob> jobs,
        V1.Engine engine = default
    )
    {
        var request = new V1.TrainRequest
        {
            Catalogue = catalogue.ToMessage(),
            Engine = engine,
            Jobs = { jobs },
        };
        return [.. Training.Run(request, default).Models];
    }

    public static Bundle[] RandomBundles(Catalogue catalogue, int count, Rng rng) =>
        [.. Enumerable.Range(0, count).Select(_ => Markets.Bundle(catalogue, rng))];
}
