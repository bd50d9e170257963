using static System.FormattableString;

namespace Cbf.Vision;

/// <summary>One move of the robot from rest to rest: every pose seen, in order, and how far each wheel rolled.</summary>
internal sealed record MountLeg(IReadOnlyList<SeenPose> Seen, double LeftM, double RightM);

/// <summary>Either the robot's marker with its measured place and errors, or why they could not be measured.</summary>
internal sealed record MountResult(RobotMarkerSpec? Robot, Trouble? Trouble);

/// <summary>
/// Finds how the marker sits on the robot. The middle of the axle never moves sideways. So a marker that drifts sideways
/// on a straight run is askew, and one that travels during a turn on the spot is off centre.
/// </summary>
internal static class MarkerMount
{
    private const double LeastTurnRad = 2.5, LeastRunM = 0.2, WidestStepRad = 1;

    /// <summary>Two legs of a kind check each other.</summary>
    private const int FewestLegs = 2;

    /// <summary>For what all legs share, and their scatter cannot show. Chosen by trial on rendered pictures.</summary>
    private const double SharedM = 0.001, SharedRad = 0.008;

    /// <summary>So few legs may lie close together by chance, so their scatter counts this many times.</summary>
    private const double ScatterFactor = 2;

    /// <summary>Legs that differ by more than this were spoilt, as by a skid.</summary>
    private const double LargestErrorM = 0.01, LargestErrorRad = 0.06;

    /// <summary>The two measures each correct the other a little, and settle within this many rounds.</summary>
    private const int Rounds = 3;

    /// <param name="robot">The marker as it was taken to be when the poses were seen.</param>
    public static MountResult Fit(RobotMarkerSpec robot, IReadOnlyList<MountLeg> legs)
    {
        Move[] moves = [.. legs.Select(Summed).OfType<Move>()];
        Move[] turns = [.. moves.Where(move => Math.Abs(move.TurnRad) >= LeastTurnRad && move.IsOnTheSpot)];
        Move[] runs = [.. moves.Where(move => move.SeenM.Length >= LeastRunM && Math.Abs(move.TurnRad) < WidestStepRad)];
        if (turns.Length < FewestLegs || runs.Length < FewestLegs)
        {
            return Failed(Invariant($"the camera followed {turns.Length} turns on the spot and {runs.Length} straight runs, ")
                + Invariant($"and needs {FewestLegs} of each. Keep the robot's marker in view."));
        }

        Vec[] offsets = [default];
        double[] askews = [0];
        for (int round = 0; round < Rounds; round++)
        {
            Vec offset = Vec.Mean(offsets);
            askews = [.. runs.Select(run => Askew(run, offset))];
            Vec ahead = Vec.Toward(-MeanAngle(askews));
            offsets = [.. turns.Select(turn => Offset(turn, RolledM(turn, runs) * ahead))];
        }

        return Concluded(robot, offsets, askews);
    }

    private static MountResult Failed(string message) => new(null, new Trouble(TroubleKind.MountUnknown, message));

    private static double MeanAngle(double[] angles) => Vec.Mean([.. angles.Select(Vec.Toward)]).Angle;

    /// <summary>Null if the camera lost the robot for so long that its path is in doubt.</summary>
    private static Move? Summed(MountLeg leg)
    {
        Move move = new(default, 0, 0, (leg.LeftM + leg.RightM) / 2, leg.RightM - leg.LeftM);
        foreach ((SeenPose from, SeenPose to) in leg.Seen.Zip(leg.Seen.Skip(1)))
        {
            double turnRad = Angles.Wrap(to.Pose.HeadingRad - from.Pose.HeadingRad);
            if (Math.Abs(turnRad) > WidestStepRad)
            {
                return null;
            }

            Vec step = (to.Place - from.Place).TurnedBack(Vec.Toward(from.Pose.HeadingRad + (turnRad / 2)));
            move = move with
            {
                SeenM = move.SeenM + step,
                TurnRad = move.TurnRad + turnRad,
                Swing = move.Swing + (2 * Math.Sin(turnRad / 2)),
            };
        }

        return move;
    }

    private static double Askew(Move run, Vec offset) =>
        -(Math.Sign(run.RolledM) * (run.SeenM - (run.Swing * offset.Left))).Angle;

    private static Vec Offset(Move turn, Vec axleMoved) => (axleMoved - turn.SeenM).Left / turn.Swing;

    /// <summary>
    /// How far the axle truly went during a turn. The runs tell the wheels' size, and by their veering, how much larger one
    /// is than the other, which makes a robot creep as it turns.
    /// </summary>
    private static double RolledM(Move turn, Move[] runs)
    {
        double trackM = turn.LeadM / turn.TurnRad;
        double scale = runs.Average(run => run.SeenM.Length / Math.Abs(run.RolledM));
        double mismatch = runs.Average(run => ((run.TurnRad * trackM) - run.LeadM) / run.RolledM);
        return scale * (turn.RolledM + (mismatch * turn.LeadM / 4));
    }

    /// <param name="offsets">From the axle to where the poses put it, along the poses' own axes.</param>
    private static MountResult Concluded(RobotMarkerSpec robot, Vec[] offsets, double[] askews)
    {
        Vec offset = Vec.Mean(offsets);
        double askewRad = MeanAngle(askews);
        double errorM = SharedM + (ScatterFactor * offsets.Max(offset.DistanceTo));
        double errorRad = SharedRad + (ScatterFactor * askews.Max(one => Math.Abs(Angles.Wrap(one - askewRad))));
        if (!(errorM <= LargestErrorM && errorRad <= LargestErrorRad))
        {
            return Failed("the moves disagree on where the robot's marker sits. Fix it firmly, and see that no wheel skids.");
        }

        (double aheadM, double leftM) = (robot.OffsetM + offset).Turned(Vec.Toward(askewRad));
        RobotMarkerSpec measured = robot with
        {
            OffsetM = new Vec(Rounded(aheadM), Rounded(leftM)),
            AskewRad = Rounded(Angles.Wrap(robot.AskewRad + askewRad)),
            PlacingErrorM = Rounded(errorM),
            HeadingErrorRad = Rounded(errorRad),
        };
        return new MountResult(measured, null);
    }

    private static double Rounded(double value) => Math.Round(value, 5);

    /// <param name="SeenM">The steps between the poses, each taken along the robot's axes as it then stood, summed.</param>
    /// <param name="Swing">What those steps sum to for a point a metre from the axle: nearly the turn.</param>
    /// <param name="RolledM">The mean of the two wheels.</param>
    /// <param name="LeadM">The right wheel less the left.</param>
    private sealed record Move(Vec SeenM, double TurnRad, double Swing, double RolledM, double LeadM)
    {
        /// <summary>The wheels went opposite ways.</summary>
        public bool IsOnTheSpot => Math.Abs(RolledM) < Math.Abs(LeadM) / 2;
    }
}
