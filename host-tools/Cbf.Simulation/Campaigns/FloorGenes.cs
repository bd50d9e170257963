using Cbf.Geometry;
using Cbf.Robots;
using Cbf.Simulation.Physics;

namespace Cbf.Simulation.Campaigns;

/// <summary>
/// The floor and the pack of one run. Like <see cref="Genes"/> it is a point in a cube whose coordinates run from -1 to 1,
/// so that a search can move a cable a little. Places are given along a <see cref="Trail"/>.
/// </summary>
internal sealed class FloorGenes
{
    /// <summary>
    /// A square edge is harder to climb than a cable, so a sill has at most this share of the declared height.
    /// </summary>
    public const double SillShare = 0.6;

    /// <summary>The first bump lies near a wall or an obstacle, and the others anywhere on the way.</summary>
    private const int Bumps = 3;

    /// <summary>
    /// Shares of the bumps that are cables, and that end under the robot so that only one wheel meets them.
    /// </summary>
    private const double CableShare = 0.65, OneWheelShare = 0.5;

    /// <summary>Sizes run from this share of the largest.</summary>
    private const double LeastSize = 0.3;

    /// <summary>In track widths: the length of a bump, the widths of a sill, and the sides of a rug.</summary>
    private const double BumpTracks = 6, NarrowestSillTracks = 0.15, WidestSillTracks = 1, RugTracks = 8;

    /// <summary>Rubber grips a bump as it does the floor, or up to this where it folds round the edge.</summary>
    private const double BestBumpFriction = 0.9;

    /// <summary>That of a small wheel on a low pile. An estimate.</summary>
    private const double MostRugDrag = 0.03;

    /// <summary>Within one run the pack falls by up to this share, which is far faster than a real one does.</summary>
    private const double MostPackFall = 0.02;

    /// <summary>No bump lies nearer than this to a foot of the robot where it is put down.</summary>
    private const double StartGapM = 0.001;

    private static readonly int GeneCount = Enum.GetValues<Gene>().Length, BumpGeneCount = Enum.GetValues<BumpGene>().Length;

    private readonly double[] _values;

    private FloorGenes(double[] values) => _values = values;

    private enum Gene { Pack, PackFall, Downhill, HasRug, RugPlace, RugAngle, RugSide, RugSize, RugDrag }

    private enum BumpGene { Place, Ahead, Angle, Reach, Side, Kind, Size, Width, Friction }

    public static FloorGenes Draw(Random random) =>
        new([.. Enumerable.Range(0, GeneCount + (Bumps * BumpGeneCount)).Select(_ => (2 * random.NextDouble()) - 1)]);

    public FloorGenes Mutate(Random random) => new(Genes.Nudge(_values, random));

    /// <summary>The run on this floor.</summary>
    /// <param name="run">On the physical plant.</param>
    /// <param name="trail">Where it is likely to go.</param>
    /// <param name="hardships">Bounds the pack, and gives the slope.</param>
    /// <param name="supplyShare">Of the calibrated supply, that the run's motors have with a full pack.</param>
    public Scenario Apply(Scenario run, Trail trail, Hardships hardships, double supplyShare)
    {
        TerrainSpec terrain = new()
        {
            Rugs = run.Robot.Floor.RugShare > 0 && Share(Gene.HasRug) < 0.5 ? [RugOn(trail, run.Robot)] : [],
            Slope = hardships.SlopeRad > 0 ? new SlopeSpec(hardships.SlopeRad, Math.Tau * Share(Gene.Downhill)) : null,
        };
        for (int bump = 0; bump < Bumps && run.Robot.Floor.BumpM > 0; bump++)
        {
            terrain = WithBump(terrain, bump, run, trail);
        }

        double emptiest = Math.Min(1, (1 - hardships.PackDrop) / supplyShare);
        return run with
        {
            Plant = run.Plant! with
            {
                Terrain = terrain.IsBare ? null : terrain,
                Pack = emptiest < 1 ? Pack(emptiest, run.DurationS) : null,
            },
        };
    }

    /// <summary>Half of all sizes are the largest.</summary>
    private static double Size(double share) => double.Lerp(LeastSize, 1, Math.Min(1, 2 * share));

    private static Pose Pick(Pose[] poses, double share) => poses[Math.Min(poses.Length - 1, (int)(share * poses.Length))];

    private static bool IsClearOfStart(Bump bump, Scenario run, PhysicalRobot robot)
    {
        (Pose start, Pose error) = (run.Start, run.Plant!.StartError);
        Axes axes = new(new Pose(start.XM + error.XM, start.YM + error.YM, start.HeadingRad + error.HeadingRad));
        return Foot.AllOf(robot).All(foot => bump.ClearM(axes.Under(foot.Place), foot.RadiusM) >= StartGapM);
    }

    /// <summary>A coordinate, from 0 to 1.</summary>
    private double Share(Gene gene) => (_values[(int)gene] + 1) / 2;

    private double Share(int bump, BumpGene gene) => (_values[GeneCount + (bump * BumpGeneCount) + (int)gene] + 1) / 2;

    /// <summary>A quarter of the packs are full, and a quarter as empty as can be.</summary>
    private PackSpec Pack(double emptiest, double durationS)
    {
        double start = double.Lerp(1, emptiest, Math.Clamp((2 * Share(Gene.Pack)) - 0.5, 0, 1));
        double end = Math.Max(emptiest, start - (MostPackFall * Share(Gene.PackFall)));
        return new PackSpec(start, end, Math.Max(1, durationS));
    }

    /// <summary>
    /// One edge passes under the middle of the robot, most often at a small angle, so that one wheel is on it.
    /// </summary>
    private RugSpec RugOn(Trail trail, RobotSpec robot)
    {
        Pose pose = Pick(trail.Poses, Share(Gene.RugPlace));
        Vec edge = Vec.Toward(pose.HeadingRad + (Math.Pow((2 * Share(Gene.RugAngle)) - 1, 3) * Math.PI / 2));
        double halfM = RugTracks * robot.Body.TrackWidthM / 2;
        Vec middle = new Vec(pose.XM, pose.YM) + (edge.Left * (Share(Gene.RugSide) < 0.5 ? halfM : -halfM));
        return new RugSpec(
            (middle - (edge * halfM)).ToPoint(),
            (middle + (edge * halfM)).ToPoint(),
            2 * halfM,
            robot.Floor.RugShare * Size(Share(Gene.RugSize)),
            MostRugDrag * Size(Share(Gene.RugDrag)));
    }

    /// <summary>A bump that would lie under the robot at its start is left out.</summary>
    private TerrainSpec WithBump(TerrainSpec terrain, int bump, Scenario run, Trail trail)
    {
        PhysicalRobot robot = PhysicalFit.Of(run.Plant!, run.Robot);
        (Point from, Point to) = LineOf(bump, trail, robot);
        double heightM = run.Robot.Floor.BumpM * Size(Share(bump, BumpGene.Size));
        double floorFriction = robot.Chassis.FloorFriction, bestFriction = Math.Max(floorFriction, BestBumpFriction);
        double friction = double.Lerp(floorFriction, bestFriction, Share(bump, BumpGene.Friction));
        if (Share(bump, BumpGene.Kind) < CableShare)
        {
            CableSpec cable = new(from, to, heightM, friction);
            bool fits = IsClearOfStart(Bump.Of(cable, floorFriction), run, robot);
            return fits ? terrain with { Cables = [.. terrain.Cables, cable] } : terrain;
        }

        double widthM = robot.TrackWidthM * double.Lerp(NarrowestSillTracks, WidestSillTracks, Share(bump, BumpGene.Width));
        SillSpec sill = new(from, to, widthM, SillShare * heightM, friction);
        return IsClearOfStart(Bump.Of(sill, floorFriction), run, robot)
            ? terrain with { Sills = [.. terrain.Sills, sill] }
            : terrain;
    }

    /// <summary>
    /// A line at any angle under one wheel of a pose on the trail, or up to a wheel's size ahead or behind.
    /// </summary>
    private (Point From, Point To) LineOf(int bump, Trail trail, PhysicalRobot robot)
    {
        Pose pose = Pick(bump == 0 ? trail.NearPoses : trail.Poses, Share(bump, BumpGene.Place));
        double side = Share(bump, BumpGene.Side) < 0.5 ? 1 : -1, halfTrackM = robot.TrackWidthM / 2;
        double aheadM = robot.WheelDiameterM.Left * ((2 * Share(bump, BumpGene.Ahead)) - 1);
        Vec wheel = new Axes(pose).Under(new Vec3(aheadM, side * halfTrackM, 0));
        Vec outward = Vec.Toward(pose.HeadingRad + (side * Math.PI * Share(bump, BumpGene.Angle)));
        double outwardM = BumpTracks * halfTrackM;
        double inwardM = Share(bump, BumpGene.Reach) < OneWheelShare ? halfTrackM / 2 : outwardM;
        return ((wheel - (outward * inwardM)).ToPoint(), (wheel + (outward * outwardM)).ToPoint());
    }
}
