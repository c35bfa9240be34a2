using Ica.Core.Numerics;

namespace Ica.Trainer.Networks;

/// <summary>One layer's buffers in the SIMD engine. Rows are padded to whole vectors, and padding stays 0.</summary>
internal sealed unsafe class SimdLayer
{
    /// <param name="rows">The padded size of a batch.</param>
    public SimdLayer(int inputs, int units, int rows, Penalties penalties, Arena arena)
    {
        Inputs = inputs;
        Units = units;
        Width = Lanes.Pad(units);
        Penalties = penalties;
        WeightCount = Lanes.Pad(inputs, MatrixProduct.RowBlock) * Width;

        var parameterCount = WeightCount + Width;
        Parameters = arena.Floats(parameterCount);
        Gradients = arena.Floats(parameterCount);
        Means = arena.Floats(parameterCount);
        Squares = arena.Floats(parameterCount);

        Transposed = arena.Floats(units * Lanes.Pad(inputs));
        Ceilings = arena.Floats(Width);
        Values = arena.Floats(rows * Width);
        Slopes = arena.Floats(rows * Width);
        Deltas = arena.Floats(rows * Width);
    }

    public int Inputs { get; }

    public int Units { get; }

    /// <summary>The length of a row: the units and their padding.</summary>
    public int Width { get; }

    public Penalties Penalties { get; }

    /// <summary>The number of parameters before the biases, padding included.</summary>
    public int WeightCount { get; }

    /// <summary>A row of weights per input, then a row of biases.</summary>
    public float* Parameters { get; }

    public float* Biases => Parameters + WeightCount;

    public float* Gradients { get; }

    public float* BiasGradients => Gradients + WeightCount;

    /// <summary>Adam's running mean of each gradient.</summary>
    public float* Means { get; }

    /// <summary>Adam's running mean square of each gradient.</summary>
    public float* Squares { get; }

    /// <summary>The weights again, as a row per unit.</summary>
    public float* Transposed { get; }

    /// <summary>The greatest value of each unit.</summary>
    public float* Ceilings { get; }

    /// <summary>The units' outputs, a row for each report of the batch.</summary>
    public float* Values { get; }

    /// <summary>The derivative of each value by its unit's input, dropout included.</summary>
    public float* Slopes { get; }

    /// <summary>The derivative of the loss by each value, and later by its unit's input.</summary>
    public float* Deltas { get; }
}
