using System.Globalization;
using Cbf.Robots;

namespace Cbf.Calibration.Motors;

/// <summary>
/// How full the battery pack was in the step tests. The margins must hold for the strongest that the motors ever are,
/// so what the tests measure is scaled to a full pack.
/// </summary>
/// <param name="Text">As the user gives it: <c>full</c>, or the volts now and when full, such as <c>7.6/8.4</c>.</param>
/// <param name="Boost">The motors' voltage on a full pack, as a multiple of that in the tests.</param>
internal sealed record PackCharge(string Text, double Boost)
{
    public const string Missing = "--pack is not given, so the motors' values are for the battery pack as it is now. "
        + $"The margins need those of a full one: {Remedy}";

    public const string Remedy = "give --pack full, or its volts now and when full, such as --pack 7.6/8.4.";

    /// <summary>A pack that is emptier than this says too little of a full one.</summary>
    public const double MostBoost = 1.5;

    /// <summary>
    /// An L298N keeps some volts for itself, so its motors feel a change of the pack more. A high guess gives a
    /// stronger motor, which is the safe side. The other drivers lose a share, which cancels.
    /// </summary>
    private const double L298nDropV = 3;

    public static PackCharge Full { get; } = new("full", Boost: 1);

    public bool CanBeScaled => Boost is >= 1 and <= MostBoost;

    /// <summary>Null unless the text is <c>full</c>, or two voltages of which the first is not the higher.</summary>
    public static PackCharge? Parse(string text, MotorDriver driver)
    {
        if (text.Trim().Equals(Full.Text, StringComparison.OrdinalIgnoreCase))
        {
            return Full;
        }

        if (text.Split('/').Select(Volts).ToArray() is not [double nowV, double fullV] || nowV > fullV)
        {
            return null;
        }

        double dropV = driver == MotorDriver.L298n ? L298nDropV : 0;
        double boost = nowV > dropV ? (fullV - dropV) / (nowV - dropV) : double.PositiveInfinity;
        return new PackCharge(FormattableString.Invariant($"{nowV}/{fullV}"), boost);
    }

    /// <summary>The motor's pull grows with the voltage, and the friction that it works against does not.</summary>
    public Measured SpeedWhenFull(Measured speedMS, double deadBand) =>
        Times(speedMS, (Boost - deadBand) / (1 - deadBand));

    /// <summary>The same friction takes less of the duty.</summary>
    public Measured DeadBandWhenFull(Measured deadBand) => Times(deadBand, 1 / Boost);

    private static Measured Times(Measured measured, double factor) =>
        new(measured.Value * factor, measured.Tolerance * factor);

    private static double? Volts(string text)
    {
        string number = text.Trim().TrimEnd('V', 'v');
        bool isNumber = double.TryParse(number, NumberStyles.Float, CultureInfo.InvariantCulture, out double volts);
        return isNumber && double.IsFinite(volts) && volts > 0 ? volts : null;
    }
}
