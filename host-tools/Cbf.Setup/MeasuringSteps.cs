using Cbf.Calibration.Motors;
using Cbf.Files;
using Cbf.Link;
using Cbf.Robots;

namespace Cbf.Setup;

/// <summary>What a guided set-up adds to the checks: it asks for a few lengths, and measures the rest by driving.</summary>
/// <param name="camera">Null for a robot that has none.</param>
internal sealed class MeasuringSteps(IDialogue user, Builder builder, CameraSteps? camera) : IDisposable
{
    /// <summary>Enough for the motors' tests of the largest and fastest kit. A small, slow robot does with less.</summary>
    public const double AdvisedClearM = 1.2;

    /// <summary>The shortest legs that are worth measuring need this much beyond the body.</summary>
    private const double LeastReachM = 0.5;

    /// <summary>Longer legs would only gather more drift.</summary>
    private const double MostReachM = 1.5;

    /// <summary>For a robot that is put down by eye, in a circle that was paced out.</summary>
    private const double PlacingErrorM = 0.05;

    private const double WidestClearM = 10;

    /// <summary>Tyres have a width, so their middles lie within this share of the body's diameter.</summary>
    private const double WidestTrackShare = 0.9;

    private static readonly Bounds RadiusM = new(0.03, 0.6);

    private double? clearM;

    public CameraSteps? Camera => camera;

    public Finding Body(RobotSpec robot)
    {
        double radiusM = builder.Measures(
            "Seen from above, how far is it from the middle of the robot's axle to the part that sticks out furthest?",
            RadiusM,
            builder.Rehearsal?.RadiusM);
        List<TomlChange> changes = [];
        if (robot.Body.TrackWidthM > 2 * radiusM)
        {
            // A robot file must hold together, also until the track is measured.
            double trackM = Math.Round(WidestTrackShare * 2 * radiusM, 3);
            changes.Add(new TomlChange("body", "track_width_m", TomlLiteral.Of(trackM)));
        }

        changes.Add(new TomlChange("body", "radius_m", TomlLiteral.Of(Math.Round(radiusM, 4))));
        string text = $"A circle with a radius of {LengthText.Show(radiusM)} holds the robot.";
        return Finding.Pass(text) with { Changes = changes };
    }

    /// <summary>The room is asked for once in each sitting, since furniture moves.</summary>
    public void PutOnFloor(RobotSpec robot)
    {
        if (clearM is not null)
        {
            return;
        }

        if (builder.Place != Place.OnFloor)
        {
            builder.Does("Put the robot, with its load, in the middle of a clear piece of the floor that it will use"
                + (camera is null ? ". " : ", where the camera sees it. ")
                + $"Clear {AdvisedClearM} m all round it if you can, and leave any cable slack. "
                + "The motors will run with no filter. Ctrl-C or the button stops them.");
        }

        builder.Place = Place.OnFloor;
        builder.Rehearsal?.PutInTheMiddle();
        clearM = builder.Measures(
            "How far from the robot's middle is the floor clear, in the direction that has least room?",
            new Bounds(robot.Body.RadiusM + PlacingErrorM + LeastReachM, WidestClearM),
            builder.Rehearsal is null ? null : AdvisedClearM,
            needsUnit: true);
    }

    /// <summary>The robot may have been moved, so the room round it must be asked for again before it drives.</summary>
    public void ForgetClearFloor() => clearM = null;

    public Finding Wheels(BoardLink link, RobotSpec robot)
    {
        Mover mover = new(link, robot);
        return camera?.MeasureWheels(mover, robot, ReachM(robot))
            ?? new TapeDrive(user, builder, mover, robot).Run(ReachM(robot));
    }

    public Leash Leash(BoardLink link, RobotSpec robot) => new(link, robot, ReachM(robot));

    public PackCharge Pack() => builder.Affirms("Is the battery pack freshly charged, or does a regulator feed the motors?")
        ? PackCharge.Full
        : throw new UnansweredException("The motors must be measured at their strongest. Charge the pack, "
            + "or give its volts now and when full, such as --pack 7.6/8.4.");

    public void Dispose() => camera?.Dispose();

    /// <summary>How far the middle of the axle may go from where the robot was put down.</summary>
    private double ReachM(RobotSpec robot) =>
        Math.Min(clearM.GetValueOrDefault() - robot.Body.RadiusM - PlacingErrorM, MostReachM);
}
