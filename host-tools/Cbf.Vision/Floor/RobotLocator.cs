using Cbf.Robots;

namespace Cbf.Vision;

/// <summary>The robot's pose at the middle of a picture's exposure, with estimated bounds on its error.</summary>
/// <param name="Row">Where in the picture the robot is: 0 at the top, 1 at the bottom.</param>
internal readonly record struct SeenPose(Pose Pose, double ErrorM, double ErrorRad, double Row)
{
    public Vec Place => new(Pose.XM, Pose.YM);
}

/// <summary>
/// From the robot's marker to a pose and its bounds. Each doubt is carried to the pose to first order. What the user has
/// declared adds up at its worst; noise and the unknowns of the lens, which are independent, add as squares.
/// </summary>
internal sealed class RobotLocator(CameraFit fit, RobotMarkerSpec robot)
{
    /// <summary>
    /// How many standard deviations of a corner the bounds allow for. It is more than for a floor marker: an edge that is
    /// fitted askew moves two corners the same way round the robot.
    /// </summary>
    private const double RobotDeviations = 7;

    private const int Directions = 12;

    /// <summary>Whether the marker is a square of the right size, but for what blur does to its edges.</summary>
    public bool IsTrueToSize(Marker marker)
    {
        double sizeM = Math.Sqrt(Math.Abs(Quad.Area(Locate(fit.Camera, marker.Corners, robot.HeightM))));
        double cellsOff = MarkerCode.Cells * Math.Abs((sizeM / robot.SizeM) - 1);
        double allowedPx = 0.5 + (0.6 * marker.BlurPx) + (0.2 * marker.CellPx);
        return cellsOff * marker.CellPx <= allowedPx && CrookednessPx(marker) <= allowedPx / 2;
    }

    /// <param name="floor">
    /// The floor markers in the same picture. What they have moved since the fit widens the bounds.
    /// </param>
    public SeenPose Locate(Marker marker, IReadOnlyList<Marker> floor)
    {
        SeenPose seen = ToFirstOrder(marker, floor);
        return fit.Rival is { } rival && new RobotLocator(rival, robot).ToFirstOrder(marker, floor) is var other
            ? seen with { ErrorM = Math.Max(seen.ErrorM, (other.Place - seen.Place).Length + other.ErrorM) }
            : seen;
    }

    private SeenPose ToFirstOrder(Marker marker, IReadOnlyList<Marker> floor)
    {
        Pose pose = PoseOf(fit.Camera, marker.Corners, robot.HeightM);
        Change Toward(Pose other) =>
            new(
                new Vec(other.XM - pose.XM, other.YM - pose.YM),
                Angles.Wrap(other.HeadingRad - pose.HeadingRad));

        List<Change> declared = [Toward(PoseOf(fit.Camera, marker.Corners, robot.HeightM + robot.HeightErrorM))];
        List<Change> independent = [];
        AddDoubtsOfFit(PerTerm(marker, Toward), floor, declared, independent);

        double reachPx = RobotDeviations * Math.Max(fit.Problem.Roughness * marker.DeviationPx, CrookednessPx(marker) / 2);
        for (int i = 0; i < 8; i++)
        {
            Vec[] moved = [.. marker.Corners];
            moved[i / 2] += i % 2 == 0 ? new Vec(reachPx, 0) : new Vec(0, reachPx);
            independent.Add(Toward(PoseOf(fit.Camera, moved, robot.HeightM)));
        }

        double Bound(Func<Change, double> part) =>
            declared.Sum(change => Math.Abs(part(change)))
            + Math.Sqrt(independent.Sum(change => part(change) * part(change)));

        double errorM = Enumerable.Range(0, Directions).Select(i => Vec.Toward(Math.PI * i / Directions))
            .Max(direction => Bound(change => change.Place.Dot(direction))) / Math.Cos(Math.PI / 2 / Directions);
        double errorRad = Bound(change => change.Heading) + robot.HeadingErrorRad;
        double mountM = robot.PlacingErrorM + (robot.OffsetM.Length * robot.HeadingErrorRad);
        return new SeenPose(pose, errorM + mountM, errorRad, marker.Center.Y / fit.Camera.SizePx.Y);
    }

    private Change[] PerTerm(Marker marker, Func<Pose, Change> toward)
    {
        const double Step = 1e-6;
        return [.. Enum.GetValues<CameraTerm>()
            .Select(term => fit.Camera.With(term, fit.Camera[term] + Step))
            .Select(camera => toward(PoseOf(camera, marker.Corners, robot.HeightM)).Times(1 / Step))];
    }

    private void AddDoubtsOfFit(
        Change[] perTerm, IReadOnlyList<Marker> floor, List<Change> declared, List<Change> independent)
    {
        FitProblem problem = fit.Problem;
        Change drift = default;
        for (int row = 0; row < fit.Gain.ColumnCount; row++)
        {
            Change change = default;
            for (int term = 0; term < perTerm.Length; term++)
            {
                change = change.Plus(perTerm[term].Times(fit.Gain[term, row]));
            }

            if (row >= problem.CornerRows)
            {
                (problem.IsDeclared(row) ? declared : independent).Add(change.Times(fit.Allowance(row)));
                continue;
            }

            independent.Add(change.Times(fit.Allowance(row)));
            Marker then = problem.Landmarks[row / 8].Seen, now = floor.FirstOrDefault(seen => seen.Id == then.Id) ?? then;
            Vec shift = now.Center - then.Center;
            drift = drift.Plus(change.Times((row % 2 == 0 ? shift.X : shift.Y) / problem.DeviationPx(row / 8)));
        }

        declared.Add(drift);
    }

    /// <summary>
    /// How far the corners are from those of a rectangle. Blur along one axis makes a rectangle of a square.
    /// </summary>
    private double CrookednessPx(Marker marker)
    {
        Vec[] c = Locate(fit.Camera, marker.Corners, robot.HeightM);
        double taperM = (c[0] - c[1] + c[2] - c[3]).Length / 4;
        double shearM = Math.Abs((c[2] - c[0]).Length - (c[3] - c[1]).Length) / 4;
        return double.Hypot(taperM, shearM) * marker.CellPx * MarkerCode.Cells / robot.SizeM;
    }

    private static Vec[] Locate(CameraModel camera, Vec[] pixels, double heightM) =>
        Array.ConvertAll(pixels, pixel => camera.Locate(pixel, heightM));

    private Pose PoseOf(CameraModel camera, Vec[] pixels, double heightM)
    {
        Vec[] c = Locate(camera, pixels, heightM);
        Vec center = Vec.Mean(c), ahead = c[0] + c[1] - c[2] - c[3], left = c[0] - c[1] - c[2] + c[3];
        double headingRad = Angles.Wrap((ahead - left.Left).Angle - robot.AskewRad);
        Vec axle = center - robot.OffsetM.Turned(Vec.Toward(headingRad));
        return new Pose(axle.X, axle.Y, headingRad);
    }

    private readonly record struct Change(Vec Place, double Heading)
    {
        public Change Times(double factor) => new(factor * Place, factor * Heading);

        public Change Plus(Change other) => new(Place + other.Place, Heading + other.Heading);
    }
}
