using static Ica.V1.Domain;

namespace Ica.Orchestrator.Specs;

/// <summary>The settings with which each learner was published for each SATS domain. What is not set here comes from the learner's defaults.</summary>
internal static class PublishedSettings
{
    public static V1.Disclosure Disclosure(V1.Mechanism mechanism, V1.Learner learner) =>
        mechanism == V1.Mechanism.Cca ? V1.Disclosure.Identical
        : mechanism == V1.Mechanism.Joint || learner == V1.Learner.Catalogue ? V1.Disclosure.Full
        : V1.Disclosure.Anonymous;

    // Soumalias, Weissteiner, Heiss and Seuken (2024). Bidders in the other domains have no use for a single unit, so their clocks start at a fixed share of the dearest.
    public static IEnumerable<double> StartPrices(V1.Domain domain, IReadOnlyList<double> meanValues) =>
        meanValues.Select(mean => (domain == Gsvm ? 1.6 : 0.2) * (mean > 0 ? mean : Math.Max(1, meanValues.Max())));

    public static V1.LearnerSettings For(V1.Domain domain, V1.Mechanism mechanism, V1.Learner learner, string type) =>
        learner switch
        {
            V1.Learner.Dnn when mechanism == V1.Mechanism.Pvm => Dnn(domain, type),
            V1.Learner.Mvnn => Mvnn(domain, type),
            V1.Learner.SvrLinear or V1.Learner.SvrQuadratic => Svr(domain, learner == V1.Learner.SvrLinear),
            _ => new(),
        };

    // Weissteiner and Seuken (2020), Table 10. The paper has no SRVM, which takes MRVM's settings.
    // The table gives 1e-5 for both penalties, but the experiments ran with Keras' default L2 weight, 0.01.
    private static V1.LearnerSettings Dnn(V1.Domain domain, string type) =>
        (domain, type) switch
        {
            (Gsvm, "national") => new()
            {
                HiddenLayers = { 10, 10 },
                ScaleTo = 0,
                Attempts = 1,
            },
            (Lsvm, "national") => new()
            {
                HiddenLayers = { 10, 10, 10 },
                ScaleTo = 0,
                Attempts = 1,
            },
            (Gsvm or Lsvm, _) => new()
            {
                HiddenLayers = { 32, 32 },
                ScaleTo = 0,
                Attempts = 1,
            },
            (Mrvm or Srvm, _) => new()
            {
                HiddenLayers = { 16, 16 },
                Epochs = 300,
                ScaleTo = 500,
                Attempts = 1,
            },
            _ => new(),
        };

    // Weissteiner, Heiss, Siems and Seuken (2022). All train with Adam here, also LSVM's national bidder, which was published with momentum.
    private static V1.LearnerSettings Mvnn(V1.Domain domain, string type) =>
        (domain, type) switch
        {
            (Gsvm, "regional") => Monotone(1, 62, 355, 2, 2.0e-3, 3.4e-7),
            (Gsvm, _) => Monotone(1, 61, 223, 2, 2.2e-3, 1.7e-7),
            (Lsvm, "regional") => Monotone(1, 62, 258, 1, 1.9e-3, 7.0e-7),
            (Lsvm, _) => Monotone(3, 20, 220, 1, 3.4e-3, 2.7e-10),
            (Srvm, "small") => Monotone(3, 21, 372, 3, 1.7e-3, 2.5e-8),
            (Srvm, "high-frequency") => Monotone(3, 21, 186, 1, 7.4e-4, 3.7e-9),
            (Srvm, "secondary") => Monotone(3, 21, 76, 2, 4.0e-3, 3.1e-8),
            (Srvm, _) => Monotone(3, 20, 244, 4, 4.3e-3, 3.7e-7),
            (Mrvm, "local") => Monotone(1, 21, 271, 4, 2.0e-3, 4.2e-8, V1.Loss.Mse),
            (Mrvm, "regional") => Monotone(1, 28, 184, 2, 2.3e-3, 1.3e-7),
            (Mrvm, _) => Monotone(1, 32, 352, 1, 2.5e-4, 4.0e-8),
            _ => new(),
        };

    // A weight decay of d is a penalty of d / 2 on the squares.
    private static V1.LearnerSettings Monotone(
        int layers,
        int units,
        int epochs,
        int batch,
        double rate,
        double decay,
        V1.Loss loss = V1.Loss.Mae
    ) =>
        new()
        {
            HiddenLayers = { Enumerable.Repeat(units, layers) },
            Epochs = epochs,
            BatchSize = batch,
            LearningRate = rate,
            L2 = decay / 2,
            Loss = loss,
        };

    // The defaults of SATS 0.8.1 for MLCA, with its value scale divided out of C and epsilon.
    private static V1.LearnerSettings Svr(V1.Domain domain, bool linear) =>
        domain switch
        {
            Gsvm => new()
            {
                ScaleTo = 0,
                C = linear ? 1e6 : 1e4,
                Epsilon = 1e-7,
                Gamma = 1.0 / 128,
            },
            Lsvm => new()
            {
                ScaleTo = 0,
                C = linear ? 1e4 : 1e3,
                Epsilon = 1e-7,
                Gamma = 1.0 / 32,
            },
            Mrvm => new()
            {
                ScaleTo = 0,
                C = 1e9,
                Epsilon = 10,
                Gamma = 0.001,
            },
            _ => new(),
        };
}
