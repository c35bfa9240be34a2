using static Ica.V1.Domain;

namespace Ica.Orchestrator.Specs;

/// <summary>
/// The settings with which each learner was published for each SATS domain. What is not set here comes from the
/// learner's defaults.
/// </summary>
internal static class PublishedSettings
{
    /// <summary>The published learners were told nothing about the items.</summary>
    public static V1.Disclosure DisclosureFor(V1.Learner learner) =>
        learner == V1.Learner.Catalogue ? V1.Disclosure.Full : V1.Disclosure.Anonymous;

    public static V1.LearnerSettings For(Domain domain, V1.Mechanism mechanism, V1.Learner learner, string type) =>
        learner switch
        {
            V1.Learner.Dnn when mechanism == V1.Mechanism.Pvm => Dnn(domain, type),
            V1.Learner.Mvnn => Mvnn(domain, type),
            V1.Learner.SvrLinear => Svr(domain, isLinear: true),
            V1.Learner.SvrQuadratic => Svr(domain, isLinear: false),
            _ => new(),
        };

    // Weissteiner and Seuken (2020), Table 10. The paper has no SRVM, which takes MRVM's settings.
    // The table gives 1e-5 for both penalties, but the experiments ran with Keras' default L2 weight, 0.01.
    private static V1.LearnerSettings Dnn(Domain domain, string type) =>
        (domain, type) switch
        {
            (Gsvm, "national") => Unscaled(hiddenLayers: [10, 10]),
            (Lsvm, "national") => Unscaled(hiddenLayers: [10, 10, 10]),
            (Gsvm or Lsvm, _) => Unscaled(hiddenLayers: [32, 32]),
            (Mrvm or Srvm, _) => new()
            {
                HiddenLayers = { 16, 16 },
                Epochs = 300,
                ScaleTo = 500,
                Attempts = 1,
            },
            _ => new(),
        };

    private static V1.LearnerSettings Unscaled(int[] hiddenLayers) =>
        new()
        {
            HiddenLayers = { hiddenLayers },
            ScaleTo = 0,
            Attempts = 1,
        };

    // Weissteiner, Heiss, Siems and Seuken (2022). All train with Adam here, also LSVM's national bidder, which was
    // published with momentum.
    private static V1.LearnerSettings Mvnn(Domain domain, string type) =>
        (domain, type) switch
        {
            (Gsvm, "regional") => Monotone(layers: 1, units: 62, epochs: 355, batch: 2, rate: 2.0e-3, decay: 3.4e-7),
            (Gsvm, _) => Monotone(layers: 1, units: 61, epochs: 223, batch: 2, rate: 2.2e-3, decay: 1.7e-7),
            (Lsvm, "regional") => Monotone(layers: 1, units: 62, epochs: 258, batch: 1, rate: 1.9e-3, decay: 7.0e-7),
            (Lsvm, _) => Monotone(layers: 3, units: 20, epochs: 220, batch: 1, rate: 3.4e-3, decay: 2.7e-10),
            (Srvm, _) => SrvmMvnn(type),
            (Mrvm, _) => MrvmMvnn(type),
            _ => new(),
        };

    private static V1.LearnerSettings SrvmMvnn(string type) =>
        type switch
        {
            "small" => Monotone(layers: 3, units: 21, epochs: 372, batch: 3, rate: 1.7e-3, decay: 2.5e-8),
            "high-frequency" => Monotone(layers: 3, units: 21, epochs: 186, batch: 1, rate: 7.4e-4, decay: 3.7e-9),
            "secondary" => Monotone(layers: 3, units: 21, epochs: 76, batch: 2, rate: 4.0e-3, decay: 3.1e-8),
            _ => Monotone(layers: 3, units: 20, epochs: 244, batch: 4, rate: 4.3e-3, decay: 3.7e-7),
        };

    private static V1.LearnerSettings MrvmMvnn(string type) =>
        type switch
        {
            "local" => Monotone(layers: 1, units: 21, epochs: 271, batch: 4, rate: 2.0e-3, decay: 4.2e-8, V1.Loss.Mse),
            "regional" => Monotone(layers: 1, units: 28, epochs: 184, batch: 2, rate: 2.3e-3, decay: 1.3e-7),
            _ => Monotone(layers: 1, units: 32, epochs: 352, batch: 1, rate: 2.5e-4, decay: 4.0e-8),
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
    private static V1.LearnerSettings Svr(Domain domain, bool isLinear) =>
        domain switch
        {
            Gsvm => UnscaledSvr(c: isLinear ? 1e6 : 1e4, epsilon: 1e-7, gamma: 1.0 / 128),
            Lsvm => UnscaledSvr(c: isLinear ? 1e4 : 1e3, epsilon: 1e-7, gamma: 1.0 / 32),
            Mrvm => UnscaledSvr(c: 1e9, epsilon: 10, gamma: 0.001),
            _ => new(),
        };

    private static V1.LearnerSettings UnscaledSvr(double c, double epsilon, double gamma) =>
        new()
        {
            ScaleTo = 0,
            C = c,
            Epsilon = epsilon,
            Gamma = gamma,
        };
}
