using Cbf.Robots;

namespace Cbf.Simulation.Campaigns;

/// <summary>
/// What a campaign puts a physical robot through, besides the cables, sills and rugs that its file declares.
/// </summary>
/// <param name="PackDrop">The share by which the emptiest pack is down.</param>
/// <param name="SlopeRad">Of every run's floor. Which way it falls is drawn.</param>
internal readonly record struct Hardships(double PackDrop, double SlopeRad)
{
    /// <summary>About what a lithium cell loses between full and nearly empty.</summary>
    private const double UsualPackDrop = 0.25;

    public static Hardships None => default;

    /// <summary>A robot that is meant for more than a flat floor also gets packs that have run down.</summary>
    public static Hardships For(RobotSpec robot) =>
        robot.Floor.IsFlat ? None : new(Math.Min(UsualPackDrop, robot.Motors.PackDrop), SlopeRad: 0);
}
