using Cbf.Reports;
using Cbf.Robots;

namespace Cbf.Calibration.Odometry;

/// <summary>The outcome of a fit to legs that were measured with a tape.</summary>
internal sealed class TapeOutcome(TapeCalibration fit, RobotSpec robot)
    : OdometryOutcome(fit.Geometry, robot.Pose with { DriftPerM = Math.Max(fit.DriftPerM, robot.Pose.DriftPerM) }, robot)
{
    private const int MostDrawnLegs = 40;

    public override bool Holds => fit.DriftPerM <= DriftBound.MostPerM;

    public override string Headline => Holds
        ? $"Fitted to {fit.Legs.Count} legs. Odometry ends within {Mm(fit.Legs.Max(leg => leg.MissM))} mm "
            + $"and {fit.Legs.Max(leg => Math.Abs(leg.MissRad)):0.000} rad of each measurement."
        : "The legs disagree by more drift than a robot file takes. Measure those with the largest misses again.";

    public override string[] Notes =>
        [$"These legs ask for a drift_per_m of {fit.DriftPerM}. So few legs can raise the robot's value, but never lower it."];

    public override string[] DetailHeaders => ["Line", "Leg", "Travel (m)", "Miss (mm)", "Miss (rad)"];

    public override IEnumerable<string[]> DetailRows => fit.Legs.Select(leg => new[]
    {
        $"{leg.Line}", leg.IsSpin ? "on the spot" : "straight",
        $"{leg.TravelM:0.00}", Mm(leg.MissM), $"{Math.Abs(leg.MissRad):0.000}",
    });

    protected override IEnumerable<TapeLeg> Legs => fit.Legs;

    protected override void Draw(Report report)
    {
        BarChart bars = new("miss (mm)") { ValueFormat = "0.0" };
        foreach (TapeLeg leg in fit.Legs.Take(MostDrawnLegs))
        {
            bars.Bar($"line {leg.Line}", 1000 * leg.MissM);
        }

        report.Figure(bars, "How far from the measured end of each leg the fitted odometry ends.");
    }
}
