namespace Cbf.Robots;

/// <summary>A battery pack that runs down at an even rate: <c>[plant.pack]</c>.</summary>
/// <param name="StartShare">Of the motors' usual supply, at power-on.</param>
/// <param name="EndShare">Where it ends, and stays.</param>
/// <param name="DurationS">How long that takes.</param>
internal sealed record PackSpec(double StartShare, double EndShare, double DurationS)
{
    public double ShareAt(double timeS) => StartShare + ((EndShare - StartShare) * Math.Min(1, timeS / DurationS));
}
