using static System.FormattableString;

namespace Cbf.Vision;

/// <summary>
/// Checks the height of the robot's marker by its size: the higher it is, the nearer the camera, and the larger it looks.
/// A centimetre makes only a tenth of a pixel, so the check takes many pictures. The floor markers come from the same
/// printer, and are the yardstick.
/// </summary>
/// <param name="fitted">The picture to which the camera was fitted.</param>
internal sealed class HeightCheck(CameraFit fit, Picture fitted, RobotMarkerSpec robot)
{
    /// <summary>The first pictures are all measured. Past the most, old ones fade, so that a change shows.</summary>
    private const int FirstPictures = 8, MostPictures = 50;

    /// <summary>After those, only one in so many is, since measuring a marker takes longer than finding it.</summary>
    private const int Stride = 5;

    /// <summary>
    /// The share of the fit's bound that is allowed for. The whole would hide a height that breaks the pose's bounds,
    /// and much less would blame a sound one.
    /// </summary>
    private const double FitShare = 0.5;

    /// <summary>What the gauge is off by in the mean over many pictures, and in one. Chosen by trial on rendered ones.</summary>
    private const double SharedPx = 0.08, SinglePx = 0.25;

    /// <summary>A size that is further off than this share is a fault of the picture.</summary>
    private const double LargestExcess = 0.2;

    private readonly double[] _perTerm = new double[CameraModel.Terms];
    private readonly double _floorGauge = fit.Problem.Landmarks.Average(landmark => Gauged(fitted, landmark.Seen));
    private double _excess, _ofRival, _sidePx;
    private int _pictures, _offered;
    private Trouble? _verdict;

    public double HeightM => robot.HeightM + (_excess * DropM);

    /// <summary>For the pose's bounds. A disagreement that is too small for a verdict may yet be true.</summary>
    public double ErrorM => Math.Max(robot.HeightErrorM, Math.Abs(HeightM - robot.HeightM));

    /// <summary>How far <see cref="HeightM"/> may be from a sound file's.</summary>
    public double DoubtM
    {
        get
        {
            double ofFit = fit.Bound(row => _perTerm.Select((change, term) => change * fit.Gain[term, row]).Sum());
            double ofGauge = double.Hypot(SharedPx, SinglePx / Math.Sqrt(_pictures)) / _sidePx;
            return robot.HeightErrorM + (DropM * (double.Hypot(FitShare * ofFit, ofGauge) + Math.Abs(_ofRival)));
        }
    }

    private double DropM => (1 / fit.Camera.InverseHeight) - robot.HeightM;

    /// <summary>Null unless the pictures so far disagree with the file.</summary>
    public Trouble? Judge(Picture picture, Marker marker)
    {
        if (_pictures < FirstPictures || ++_offered % Stride == 0)
        {
            Add(picture, marker);
            _verdict = _pictures > 0 && Math.Abs(HeightM - robot.HeightM) > DoubtM ? WrongHeight() : null;
        }

        return _verdict;
    }

    private static double Gauged(Picture picture, Marker marker) => Math.Log(MarkerGauge.Scale(picture, marker));

    /// <summary>The logarithm of how much larger than printed a marker looks, if it is so high.</summary>
    private static double Excess(CameraModel camera, Marker marker, double sizeM, double heightM)
    {
        Vec[] corners = Array.ConvertAll(marker.Corners, corner => camera.Locate(corner, heightM));
        return Math.Log(Math.Sqrt(Math.Abs(Quad.Area(corners))) / sizeM);
    }

    private Trouble WrongHeight() => new(
        TroubleKind.WrongHeight,
        Invariant($"by its size, the robot's marker is at a height of about {HeightM:F2} m, not {robot.HeightM} m. ")
            + "Measure height_m again, and see that it was printed at the same scale as the floor markers.");

    private void Add(Picture picture, Marker marker)
    {
        const double Step = 1e-6;
        double ByCorners(CameraModel camera) => Excess(camera, marker, robot.SizeM, robot.HeightM)
            - fit.Problem.Landmarks.Average(landmark => Excess(camera, landmark.Seen, landmark.Spec.SizeM, 0));

        double byCorners = ByCorners(fit.Camera);
        double excess = byCorners + Gauged(picture, marker) - _floorGauge;
        if (!(Math.Abs(excess) <= LargestExcess))
        {
            return;
        }

        _pictures = Math.Min(_pictures + 1, MostPictures);
        double Blend(double mean, double fresh) => double.Lerp(mean, fresh, 1.0 / _pictures);
        _excess = Blend(_excess, excess);

        // From straight above, the camera's own height is in doubt, and so is how much larger a raised marker looks.
        _ofRival = Blend(_ofRival, fit.Rival is { } rival ? ByCorners(rival.Camera) - byCorners : 0);
        _sidePx = Blend(_sidePx, marker.CellPx * MarkerCode.Cells);
        foreach (CameraTerm term in Enum.GetValues<CameraTerm>())
        {
            double change = (ByCorners(fit.Camera.With(term, fit.Camera[term] + Step)) - byCorners) / Step;
            _perTerm[(int)term] = Blend(_perTerm[(int)term], change);
        }
    }
}
