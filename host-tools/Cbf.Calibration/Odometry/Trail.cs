using Cbf.Robots;

namespace Cbf.Calibration.Odometry;

/// <summary>
/// What the wheels counted over a drive, period by period. A place on it is known by its number of periods.
/// </summary>
internal sealed class Trail
{
    private readonly List<PerWheel> steps = [];

    public int End => steps.Count;

    /// <summary>The sum of all steps.</summary>
    public PerWheel Counts { get; private set; }

    public void Add(PerWheel step)
    {
        steps.Add(step);
        Counts = new PerWheel(Counts.Left + step.Left, Counts.Right + step.Right);
    }

    /// <summary>
    /// Where wheels of this geometry take a robot that is at <paramref name="start"/> at the first place.
    /// </summary>
    public Pose Reckon(WheelGeometry geometry, Pose start, int from, int to) =>
        steps[from..to].Aggregate(start, (pose, step) => geometry.Advance(pose, step.Left, step.Right));

    /// <summary>Equal wheels, on the guess's track, that travel so far between two places.</summary>
    public WheelGeometry Scaled(WheelGeometry guess, int from, int to, double travelM)
    {
        double diameterM = travelM / TravelM(guess with { WheelDiameterM = new PerWheel(1, 1) }, from, to);
        return guess with { WheelDiameterM = new PerWheel(diameterM, diameterM) };
    }

    public double TravelM(WheelGeometry geometry, int from, int to) =>
        steps[from..to].Sum(step => geometry.TravelM(step.Left, step.Right));

    public double TurnedRad(WheelGeometry geometry, int from, int to) =>
        steps[from..to].Sum(step => Math.Abs(geometry.TurnRad(step.Left, step.Right)));
}
