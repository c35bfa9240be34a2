using static TorchSharp.torch;

namespace Ica.Trainer.Networks;

/// <summary>One layer's weights or biases for a whole stack of networks, with Adam's moments.</summary>
internal sealed class TorchParameter
{
    /// <summary>Each network's own numbers, from which the tensor starts and to which it is written back.</summary>
    private readonly float[][] arrays;
    private readonly Tensor mean;
    private readonly Tensor square;

    public TorchParameter(float[][] arrays, int rows, int columns)
    {
        this.arrays = arrays;
        float[] stacked = [.. arrays.SelectMany(array => array)];
        Value = tensor(stacked, [arrays.Length, rows, columns], ScalarType.Float32, requires_grad: true);
        mean = zeros_like(Value);
        square = zeros_like(Value);
    }

    /// <summary>By network, row and column.</summary>
    public Tensor Value { get; }

    /// <summary>
    /// Written out because torch.optim.Adam puts epsilon in another place than Keras, which the paper used.
    /// </summary>
    public void TakeAdamStep(float stepSize, Penalties penalties, TorchScalars scalars)
    {
        var gradient = Value.grad!;
        gradient.add_(Value, scalars.Of(2 * penalties.L2));
        gradient.add_(Value.sign(), scalars.Of(penalties.L1));

        mean.mul_(scalars.Of(Adam.Beta1)).add_(gradient, scalars.Of(1 - Adam.Beta1));
        square.mul_(scalars.Of(Adam.Beta2)).addcmul_(gradient, gradient, scalars.Of(1 - Adam.Beta2));
        var divisor = square.sqrt().add_(scalars.Of(Adam.Epsilon), alpha: scalars.Of(1));
        Value.addcdiv_(mean, divisor, scalars.Of(-stepSize));

        gradient.zero_();
    }

    public void WriteBack()
    {
        using var numbers = Value.detach().data<float>();
        var stacked = numbers.ToArray();

        var start = 0;
        foreach (var array in arrays)
        {
            stacked.AsSpan(start, array.Length).CopyTo(array);
            start += array.Length;
        }
    }
}
