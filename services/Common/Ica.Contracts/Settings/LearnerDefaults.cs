using Ica.Core;

namespace Ica.Contracts;

/// <summary>Each learner's default settings. All scale the values, so that they work in cents as in billions.</summary>
internal static class LearnerDefaults
{
    /// <summary>The exponent of a kernel between two bundles that differ by a unit of every good.</summary>
    private const double KernelDecay = 0.25;

    public static V1.LearnerSettings For(V1.Learner learner, int goods) =>
        learner switch
        {
            V1.Learner.Dnn => Dnn(),
            V1.Learner.Mvnn => Mvnn(),
            V1.Learner.Catalogue => new() { Iterations = 25 },
            V1.Learner.SvrLinear => Svr(penalty: 100, gamma: 0),
            V1.Learner.SvrQuadratic => Svr(penalty: 100, gamma: KernelDecay / goods),
            V1.Learner.SvrGaussian => Svr(penalty: 1000, gamma: KernelDecay / goods),
            V1.Learner.SvrExponential => Svr(penalty: 1000, gamma: KernelDecay / Math.Sqrt(goods)),
            _ => throw new InputException("learner", $"must be one of {Choices.Listed(typeof(V1.Learner))}"),
        };

    private static V1.LearnerSettings Dnn() =>
        new()
        {
            ScaleTo = 200,
            HiddenLayers = { 32, 32 },
            Epochs = 512,
            BatchSize = 32,
            LearningRate = 0.01,
            L1 = 1e-5,
            L2 = 0.01,
            Dropout = 0.05,
            Loss = V1.Loss.Mae,
            Attempts = 3,
        };

    private static V1.LearnerSettings Mvnn() =>
        new()
        {
            ScaleTo = 1,
            HiddenLayers = { 64 },
            Epochs = 250,
            BatchSize = 2,
            LearningRate = 0.002,
            L1 = 0,
            L2 = 2e-7,
            Dropout = 0,
            Loss = V1.Loss.Mae,
            Attempts = 3,
        };

    private static V1.LearnerSettings Svr(double penalty, double gamma) =>
        new()
        {
            ScaleTo = 1,
            C = penalty,
            Epsilon = 1e-6,
            Gamma = gamma,
        };
}
