using Cbf.Robots;

namespace Cbf.Vision.Tests;

/// <summary>
/// Films the moves by which set-up finds the robot's marker. The right wheel is 3 % larger than the left, both are 8 %
/// larger than their counts say, and the motors are unequal, so that turns wander and runs veer.
/// </summary>
internal sealed class MountDrill(Rig rig, Pose start, int seed)
{
    private const double TrackM = 0.1, LegS = 2;
    private const int Steps = 20;

    private readonly Renderer _renderer = new(rig.Studio, new Random(seed));
    private readonly FloorTracker _tracker = new(rig.Spec);
    private Picture _picture;

    public Pose Pose { get; private set; } = start;

    public MountLeg[] Legs() => [Leg(-0.27, 0.31), Leg(0.3, -0.28), Leg(0.3, 0.3), Leg(-0.3, -0.28)];

    public MountLeg Leg(double leftM, double rightM)
    {
        (double left, double right) = (1.065 * leftM, 1.095 * rightM);
        Pose from = Pose;
        Pose At(double timeS)
        {
            double share = Math.Clamp(timeS / LegS, 0, 1);
            double turn = share * (right - left) / TrackM;
            double chord = turn == 0 ? 0 : share * (left + right) * Math.Sin(turn / 2) / turn;
            Vec place = new Vec(from.XM, from.YM) + (chord * Vec.Toward(from.HeadingRad + (turn / 2)));
            return new Pose(place.X, place.Y, from.HeadingRad + turn);
        }

        List<SeenPose> seen = [];
        for (int step = -1; step <= Steps + 1; step++)
        {
            _picture = _renderer.Draw(s => At((step * LegS / Steps) + s), _picture);
            seen.AddRange(_tracker.See(_picture, 0).Seen is { } pose ? [pose] : []);
        }

        Pose = At(LegS);
        return new MountLeg(seen, leftM, rightM);
    }
}
