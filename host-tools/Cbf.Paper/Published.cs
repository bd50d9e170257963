using Cbf.Margins;

namespace Cbf.Paper;

/// <summary>What the paper prints for one margin, and in a line why the certified value differs.</summary>
/// <param name="Margin">The margin.</param>
/// <param name="Controller">Table I.</param>
/// <param name="ControllerNote">On Table I.</param>
/// <param name="Infima">Table II, for each of <see cref="Published.Periods"/>.</param>
/// <param name="InfimaNote">On Table II.</param>
internal sealed record PublishedRow(Margin Margin, double? Controller, string ControllerNote, double[]? Infima, string InfimaNote);

/// <summary>The authors' figures for one system: the paper's tables, and the constants in their code (jbreeden-um/phd-code).</summary>
/// <param name="Lipschitz">Their constants for nu0g and nu1g.</param>
/// <param name="Nu2">Their nu2g.</param>
/// <param name="Eta">The eta of their saved runs and of Table II.</param>
/// <param name="Rows">The tables.</param>
internal sealed record Published(LipschitzConstants Lipschitz, double Nu2, double Eta, IReadOnlyList<PublishedRow> Rows)
{
    private const string BandNote = "Not in the paper: only flows that start within a period of the boundary count.";
    private const string KinkNote =
        "Lg h jumps where the vehicle heads straight at the obstacle, so it has no Lipschitz constant. The authors take 227.3.";

    public static IReadOnlyList<double> Periods { get; } = [0.1, 0.01, 0.001];

    public static Published Unicycle { get; } = new(Constants(1.082, 0, 227.3, 5.007), 0.6908, 2.639,
    [
        new(Margin.Nu0, 1.316e50, KinkNote,
            [1.2e42, 420, 0.010], "No Lipschitz constant, as for nu0g. At T = 0.1 the authors' own constants give an exponent of 47, not 42."),
        new(Margin.Nu1, 570.3, KinkNote, [0.54, 0.054, 0.0054], "No Lipschitz constant, as for nu1g."),
        new(Margin.Nu2, 0.6908, "The published value is a local maximum. Crossing the kink attains more, so it is no upper bound.",
            [0.53, 0.053, 0.0053], "Agrees."),
        new(Margin.Nu3, 0.1319, "The authors' second derivative has a stray product sign. Their value is safe, and too large.",
            [0.013, 1.3e-4, 1.3e-6], "Follows nu3g."),
        new(Margin.Nu3OnBand, null, BandNote, null, "Not in the paper."),
    ]);

    public static Published Spacecraft { get; } = new(Constants(58.80, 22.31, 217.3, 0.347), 0.8815, 2.54,
    [
        new(Margin.Nu0, 14.20, "The authors' l_Lfh and l_Lgh are below values that the gradients attain, and here they are in an exponent.",
            [9.8, 0.23, 0.021], "Follows l_Lfh and l_Lgh, which matter less as the period shrinks."),
        new(Margin.Nu1, 2.946, "The authors' l_Lfh and l_Lgh are below values that the gradients attain.",
            [2.0, 0.20, 0.020], "Agrees: it needs only l_h and Delta."),
        new(Margin.Nu2, 0.8815, "The authors let each coordinate move on its own, off the sphere too. The true flow reaches less.",
            [0.81, 0.082, 0.0082], "The true flow reaches less, as for nu2g."),
        new(Margin.Nu3, 0.1194, "Agrees.",
            [0.013, 1.3e-4, 1.3e-6], "The published row rests on eta = 2.54, as the authors' runs do, not on Table I's nu3g."),
        new(Margin.Nu3OnBand, null, BandNote, null, "Not in the paper."),
    ]);

    /// <summary>The controller margins that follow from the authors' constants.</summary>
    public Dictionary<Margin, double> Margins(SampledSystem system) => new()
    {
        [Margin.Nu0] = Lipschitz.Nu0(system).Upper,
        [Margin.Nu1] = Lipschitz.Nu1(system).Upper,
        [Margin.Nu2] = Nu2,
        [Margin.Nu3] = (double)((decimal)Eta * (decimal)system.Period / 2),
    };

    /// <summary>The physical margin's infimum that follows from them. They kept no constant for that of nu2.</summary>
    public double? Infimum(Margin margin, SampledSystem system) => margin switch
    {
        Margin.Nu0 => Lipschitz.Delta0Infimum(system).Upper,
        Margin.Nu1 => Lipschitz.Delta1Infimum(system).Upper,
        Margin.Nu3 => Eta * system.Period * system.Period / 2,
        _ => null,
    };

    private static LipschitzConstants Constants(double barrier, double drift, double gain, double speed) =>
        new(new(barrier, barrier), new(drift, drift), new(gain, gain), new(speed, speed));
}
