using static Ica.V1.Domain;

namespace Ica.Orchestrator.Specs;

/// <summary>The settings with which each learner was published for each SATS domain. What is not set here comes from the learner's defaults.</summary>
internal static class PublishedSettings
{
    public static V1.Disclosure Disclosure(V1.Mechanism mechanism, V1.Learner learner) =>
        mechanism == V1.Mechanism.Cca && learner != default ? V1.Disclosure.Identical : V1.Disclosure.Anonymous;

    public static V1.LearnerSettings For(V1.Domain domain, V1.Learner learner, string type) => learner switch
    {
        V1.Learner.Dnn => Dnn(domain, type),
        V1.Learner.SvrLinear or V1.Learner.SvrQuadratic => Svr(domain, learner == V1.Learner.SvrLinear),
        _ => new(),
    };

    // Weissteiner and Seuken (2020), Table 10. The paper has no SRVM, which takes MRVM's settings.
    // The table gives 1e-5 for both penalties, but the experiments ran with Keras' default L2 weight, 0.01.
    private static V1.LearnerSettings Dnn(V1.Domain domain, string type) => (domain, type) switch
    {
        (Gsvm, "national") => new() { HiddenLayers = { 10, 10 }, ScaleTo = 0, Attempts = 1 },
        (Lsvm, "national") => new() { HiddenLayers = { 10, 10, 10 }, ScaleTo = 0, Attempts = 1 },
        (Gsvm or Lsvm, _) => new() { HiddenLayers = { 32, 32 }, ScaleTo = 0, Attempts = 1 },
        (Mrvm or Srvm, _) => new() { HiddenLayers = { 16, 16 }, Epochs = 300, ScaleTo = 500, Attempts = 1 },
        _ => new(),
    };

    // The defaults of SATS 0.8.1 for MLCA, with its value scale divided out of C and epsilon.
    private static V1.LearnerSettings Svr(V1.Domain domain, bool linear) => domain switch
    {
        Gsvm => new() { ScaleTo = 0, C = linear ? 1e6 : 1e4, Epsilon = 1e-7, Gamma = 1.0 / 128 },
        Lsvm => new() { ScaleTo = 0, C = linear ? 1e4 : 1e3, Epsilon = 1e-7, Gamma = 1.0 / 32 },
        Mrvm => new() { ScaleTo = 0, C = 1e9, Epsilon = 10, Gamma = 0.001 },
        _ => new(),
    };
}
