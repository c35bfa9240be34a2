namespace Ica.Trainer.Networks;

/// <summary>The constants of the Adam optimiser, as Keras has them.</summary>
internal static class Adam
{
    /// <summary>The share of the gradient's running mean that each step keeps.</summary>
    public const float Beta1 = 0.9f;

    /// <summary>The same for its running mean square.</summary>
    public const float Beta2 = 0.999f;

    public const float Epsilon = 1e-7f;
}

/// <summary>Adam's correction of its moments' bias, folded into the step size.</summary>
internal struct AdamClock()
{
    /// <summary>Keeps the powers out of the slow denormal range.</summary>
    private const double LeastPower = 1e-30;

    private double beta1Power = 1;
    private double beta2Power = 1;

    /// <summary>The size of the next step t: rate * sqrt(1 - beta2^t) / (1 - beta1^t).</summary>
    public float NextStepSize(float learningRate)
    {
        beta1Power = Math.Max(beta1Power * Adam.Beta1, LeastPower);
        beta2Power = Math.Max(beta2Power * Adam.Beta2, LeastPower);
        return (float)(learningRate * Math.Sqrt(1 - beta2Power) / (1 - beta1Power));
    }
}
