using Cbf.Calibration.Odometry;
using Cbf.Geometry;
using Cbf.Robots;

namespace Cbf.Setup;

/// <summary>
/// Measures the wheels with no camera: the robot stops at a few places, which the builder marks and tapes.
/// </summary>
internal sealed class TapeDrive(IDialogue user, Builder builder, Mover mover, RobotSpec robot)
{
    /// <summary>The legs' share of the reach. The rest is for wheels that slip, and for rolling out.</summary>
    private const double LegShare = 0.8;

    /// <summary>A shorter first leg gives no scale that the longer ones could be trusted to.</summary>
    private const double ShortestProbeM = 0.015;

    /// <summary>
    /// By this share the long side may differ from what the first leg foretells, on top of the tape's error.
    /// </summary>
    private const double MostSurprise = 0.1;

    /// <summary>The corner at C tells little unless the turn before it came near a right angle.</summary>
    private const double MostTurnErrorRad = 1;

    /// <summary>Drives from the middle of the clear floor, and back to it.</summary>
    /// <param name="reachM">How far the middle of the axle may go from there.</param>
    public Finding Run(double reachM)
    {
        user.Note("The robot will stop at five places. At each, mark the floor where its LEFT tyre touches it, "
            + "with a pencil on a piece of tape. Do not move the robot.");
        mover.FindStartingDuty();
        Mark start = MarkAs("S");
        PerWheel probe = mover.Probe(reachM);
        Mark end = MarkAs("T");
        TapedSide first = Tape(start, end, new Bounds(ShortestProbeM, reachM));
        WheelGeometry guess = mover.Trail.Scaled(WheelGeometry.Of(robot.Body), first.From, first.To, first.LengthM);
        double probeErrorShare = TapeTriangle.ErrorM / first.LengthM;
        double legM = LegShare * reachM * (1 - probeErrorShare);

        mover.Roll(new PerWheel(-probe.Left, -probe.Right));
        mover.Go(guess, -legM, turnRad: 0);
        Mark a = MarkAs("A");
        mover.Go(guess, 2 * legM, turnRad: 0);
        Mark b = MarkAs("B");
        mover.Go(guess, -legM, turnRad: 0);
        int beforeTurn = mover.Trail.End;
        mover.Go(guess, aheadM: 0, Math.PI / 2);
        int afterTurn = mover.Trail.End;
        mover.Go(guess, legM, turnRad: 0);
        Mark c = MarkAs("C");
        mover.Go(guess, -legM, turnRad: 0);

        double expectedM = TapeTriangle.SpanM(mover.Trail, new TapedSide(a.Place, b.Place, 0), guess);
        double slackM = (MostSurprise + probeErrorShare) * expectedM;
        Bounds across = new(legM / 4, 2 * reachM);
        Bounds along = new(expectedM - slackM, expectedM + slackM);
        TapedSide[] sides = [Tape(a, b, along), Tape(b, c, across), Tape(a, c, across)];
        WheelSurvey survey = TapeTriangle.Fit(mover.Trail, sides, guess);
        double turnRad = mover.Trail.Reckon(survey.Geometry, default, beforeTurn, afterTurn).HeadingRad;
        if (Objection(survey, sides, turnRad) is { } objection)
        {
            return Finding.Fail($"{objection} A length or a mark is wrong, or a tyre slipped.");
        }

        mover.GoTo(survey.Geometry, mover.Trail.Reckon(survey.Geometry, default, 0, mover.Trail.End), place: default);
        string text = "The wheels' size and the track width follow from the three sides. "
            + "A tape cannot show drift, so that covers the tape's error, and is no less than the file's.";
        return Finding.Pass(text) with { Changes = survey.Changes(robot.Pose) };
    }

    private string? Objection(WheelSurvey survey, TapedSide[] sides, double turnRad)
    {
        bool isExplained = sides.All(side =>
            Math.Abs(TapeTriangle.SpanM(mover.Trail, side, survey.Geometry) - side.LengthM) < TapeTriangle.ErrorM);
        return isExplained && Math.Abs(turnRad - (Math.PI / 2)) <= MostTurnErrorRad
            ? survey.Objection(robot.Body.RadiusM)
            : "These lengths fit no turn near a right angle, as track_width_m should have given.";
    }

    private Mark MarkAs(string name)
    {
        builder.Does($"Mark where the left tyre touches the floor, and call it {name}.");
        return new Mark(name, mover.Trail.End, builder.Rehearsal?.LeftWheel);
    }

    private TapedSide Tape(Mark from, Mark to, Bounds plausibleM)
    {
        double? trueM = (to.Truth - from.Truth)?.Length;
        double lengthM = builder.Measures($"How far is it from {from.Name} to {to.Name}?", plausibleM, trueM);
        return new TapedSide(from.Place, to.Place, lengthM);
    }

    /// <param name="Place">On the trail.</param>
    /// <param name="Truth">On the floor, in a rehearsal.</param>
    private sealed record Mark(string Name, int Place, Vec? Truth);
}
