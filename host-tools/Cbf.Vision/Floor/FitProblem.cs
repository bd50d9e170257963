namespace Cbf.Vision;

/// <summary>A floor marker as the file has it, and as a picture shows it.</summary>
internal sealed record Landmark(FloorMarkerSpec Spec, Marker Seen);

/// <summary>
/// What is taken for granted about an unknown: it lies within <paramref name="Limit"/> of
/// <paramref name="Middle"/>.
/// </summary>
/// <param name="IsDeclared">A user's promise. All of those may be at their worst at once.</param>
/// <param name="Deviations">The limit, in the standard deviations by which the fit weighs it.</param>
internal readonly record struct Prior(
    int Unknown, double Middle, double Limit, bool IsDeclared, double Deviations = FitProblem.PriorLimit);

/// <summary>
/// The residuals of a camera's fit, in standard deviations: eight for each marker's corners, then the priors, the tape
/// lengths and the camera's declared height. The unknowns are the camera's terms, how far edges swell, the printer's
/// scale, and each marker's slip in x, y and heading.
/// </summary>
internal sealed class FitProblem
{
    /// <summary>A prior's limit, in the standard deviations by which the fit weighs it.</summary>
    public const double PriorLimit = 2;

    /// <summary>How many standard deviations of a corner the bounds allow for.</summary>
    public const double CornerLimit = 5;

    public const double UsualSpread = 0.85, WidestSpread = UsualSpread + SpreadLimit;

    private const int Swell = CameraModel.Terms, PrintScale = Swell + 1, FirstSlip = PrintScale + 1;

    /// <summary>
    /// Diagonal views of 33 to 109 degrees, an axis within 3 % of the half diagonal, and a printer good to 1 %.
    /// </summary>
    private const double SpreadLimit = 0.55, BulgeLimit = 0.6, AxisLimit = 0.03, PrintLimit = 0.01;

    /// <summary>
    /// The calibrations of three real webcams reach 0.093 at the rim, 0.141 in ripple and 0.007 in skew. Wider limits
    /// would cover more lenses, and widen every bound.
    /// </summary>
    private const double RimLimit = 0.1, RippleLimit = 0.15, SkewLimit = 0.008;

    /// <summary>
    /// A stored survey weighs little. It may share its errors with this picture, so the bounds must add the two at
    /// their worst, and leaning on both would widen them. It counts where the picture lacks a marker.
    /// </summary>
    private const double SurveyLimit = 0.7;

    private readonly Vec _origin, _sizePx, _slipAxis;
    private readonly TrackerSpec _spec;
    private readonly Vec[][] _outward;
    private readonly double _bulge;

    /// <param name="lens">An earlier fit, by whose focal length the limit on k2 is read; null for none.</param>
    /// <param name="roughness">How many times worse the corners are than their edges suggest.</param>
    public FitProblem(IReadOnlyList<Landmark> landmarks, TrackerSpec spec, Vec sizePx, CameraModel? lens, double roughness)
    {
        Landmarks = landmarks;
        Roughness = roughness;
        _spec = spec;
        _sizePx = sizePx;
        _slipAxis = Vec.Toward(spec.MarkerFrame.HeadingRad);
        _origin = Vec.Mean([.. landmarks.Select(landmark => landmark.Spec.CenterM)]);
        _outward = [.. landmarks.Select(landmark => Outward(landmark.Seen.Corners))];
        _bulge = lens?[CameraTerm.Bulge] ?? 0;
        Tapes = [.. spec.Tapes.Where(tape => IndexOf(tape.From) >= 0 && IndexOf(tape.To) >= 0)];
        Priors =
        [
            new((int)CameraTerm.Spread, UsualSpread, SpreadLimit, IsDeclared: true),
            RimPrior(lens?[CameraTerm.Spread] ?? UsualSpread),
            new((int)CameraTerm.Bulge, 0, BulgeLimit, IsDeclared: false),
            new((int)CameraTerm.Ripple, 0, RippleLimit, IsDeclared: false),
            new((int)CameraTerm.SkewX, 0, SkewLimit, IsDeclared: false),
            new((int)CameraTerm.SkewY, 0, SkewLimit, IsDeclared: false),
            new((int)CameraTerm.AxisX, 0, AxisLimit, IsDeclared: false),
            new((int)CameraTerm.AxisY, 0, AxisLimit, IsDeclared: false),
            new(Swell, 0, 0.5 * landmarks.Max(landmark => landmark.Seen.BlurPx), IsDeclared: false),
            new(PrintScale, 0, PrintLimit, IsDeclared: false),
            .. landmarks.SelectMany((landmark, i) => SlipPriors(landmark.Spec, SlipOf(i))),
        ];
    }

    public IReadOnlyList<Landmark> Landmarks { get; }

    public IReadOnlyList<Prior> Priors { get; private set; }

    /// <summary>Those of which the picture shows both ends.</summary>
    public IReadOnlyList<Tape> Tapes { get; private set; }

    public double Roughness { get; }

    public int CornerRows => 8 * Landmarks.Count;

    public double DeviationPx(int landmark) => Roughness * Landmarks[landmark].Seen.DeviationPx;

    /// <summary>The first of a marker's three unknowns.</summary>
    public static int SlipOf(int landmark) => FirstSlip + (3 * landmark);

    public bool IsDeclared(int row) => row >= CornerRows && (PriorAt(row)?.IsDeclared ?? true);

    /// <summary>How many standard deviations the bounds allow a row to be off.</summary>
    public double Limit(int row) => row < CornerRows ? CornerLimit : PriorAt(row)?.Deviations ?? PriorLimit;

    public Vec Center(double[] unknowns, int landmark)
    {
        Vec slip = new(unknowns[SlipOf(landmark)], unknowns[SlipOf(landmark) + 1]);
        return Landmarks[landmark].Spec.CenterM + slip.Turned(_slipAxis);
    }

    public double Heading(double[] unknowns, int landmark) =>
        Landmarks[landmark].Spec.HeadingRad + unknowns[SlipOf(landmark) + 2];

    public double LengthM(double[] unknowns, Tape tape) =>
        Center(unknowns, IndexOf(tape.From)).DistanceTo(Center(unknowns, IndexOf(tape.To)));

    /// <summary>How far the fit is from a tape's length, as a multiple of what that may be off.</summary>
    public double Stretch(double[] unknowns, Tape tape) => (LengthM(unknowns, tape) - tape.LengthM) / Positive(tape.ErrorM);

    public FitProblem WithTapes(IReadOnlyList<Tape> tapes)
    {
        FitProblem taped = (FitProblem)MemberwiseClone();
        taped.Tapes = tapes;
        return taped;
    }

    public CameraModel Camera(double[] unknowns) => new(unknowns, _origin, _sizePx);

    /// <summary>How far a marker has slipped, as a multiple of what its entry in the file allows.</summary>
    public double Slip(double[] unknowns, int landmark) => Priors.Where(prior => prior.Unknown >= FirstSlip)
        .Skip(3 * landmark).Take(3).Max(prior => Math.Abs(unknowns[prior.Unknown]) / prior.Limit);

    /// <summary>The same problem for a lens whose focal length is known.</summary>
    public FitProblem WithSpread(double spread)
    {
        FitProblem pinned = (FitProblem)MemberwiseClone();
        pinned.Priors = [Priors[0] with { Middle = spread, Limit = Positive(0) }, RimPrior(spread), .. Priors.Skip(2)];
        return pinned;
    }

    /// <summary>The camera straight above that matches the markers' centres best.</summary>
    public double[] Start(double spread)
    {
        Vec middle = Vec.Mean([.. Landmarks.Select(landmark => landmark.Seen.Center)]), turn = default;
        double size = 0, unitPx = _sizePx.Length / 2;
        foreach ((FloorMarkerSpec spec, Marker seen) in Landmarks)
        {
            Vec floor = CameraModel.Mirrored(spec.CenterM - _origin);
            (turn, size) = (turn + (seen.Center - middle).TurnedBack(floor), size + floor.Dot(floor));
        }

        double[] unknowns = new double[FirstSlip + (3 * Landmarks.Count)];
        (unknowns[(int)CameraTerm.Scale], unknowns[(int)CameraTerm.Spin]) = (turn.Length / size / unitPx, turn.Angle);
        (unknowns[(int)CameraTerm.ShiftX], unknowns[(int)CameraTerm.ShiftY]) = (middle - (0.5 * _sizePx)) / unitPx;
        unknowns[(int)CameraTerm.Spread] = spread;
        return unknowns;
    }

    public double[] Residuals(double[] unknowns)
    {
        CameraModel camera = Camera(unknowns);
        double[] rows = new double[CornerRows + Priors.Count + Tapes.Count + (_spec.Camera.HeightM is null ? 0 : 1)];
        int row = 0;
        for (int i = 0; i < Landmarks.Count; i++)
        {
            (FloorMarkerSpec spec, Marker seen) = Landmarks[i];
            double deviationPx = DeviationPx(i);
            double sizeM = spec.SizeM * (1 + unknowns[PrintScale]);
            Vec[] corners = TrackerSpec.Corners(Center(unknowns, i), Heading(unknowns, i), sizeM);
            for (int corner = 0; corner < 4; corner++)
            {
                Vec expected = camera.Project(corners[corner]) + (unknowns[Swell] * _outward[i][corner]);
                (rows[row++], rows[row++]) = (expected - seen.Corners[corner]) / deviationPx;
            }
        }

        foreach (Prior prior in Priors)
        {
            rows[row++] = prior.Deviations * (unknowns[prior.Unknown] - prior.Middle) / prior.Limit;
        }

        foreach (Tape tape in Tapes)
        {
            rows[row++] = PriorLimit * Stretch(unknowns, tape);
        }

        if (_spec.Camera.HeightM is (double low, double high))
        {
            rows[row] = PriorLimit * (camera.InverseHeight - (((1 / low) + (1 / high)) / 2))
                / Positive(((1 / low) - (1 / high)) / 2);
        }

        return rows;
    }

    private Prior? PriorAt(int row) => row - CornerRows < Priors.Count ? Priors[row - CornerRows] : null;

    private int IndexOf(int id)
    {
        int index = Landmarks.Count - 1;
        while (index >= 0 && Landmarks[index].Spec.Id != id)
        {
            index--;
        }

        return index;
    }

    /// <summary>A survey's frame rests on its first two markers: the first cannot slip, nor the second sideways.</summary>
    private Prior[] SlipPriors(FloorMarkerSpec marker, int slip)
    {
        bool isSurvey = _spec.Layout != FloorLayout.Declared;
        bool isOrigin = isSurvey && marker.Id == _spec.Floor[0].Id;
        bool isOnAxis = isOrigin || (isSurvey && marker.Id == _spec.Floor[1].Id);
        Prior Within(int unknown, double limit, bool isPinned) => isPinned
            ? new(unknown, 0, Positive(0), IsDeclared: true)
            : new(unknown, 0, Positive(limit), IsDeclared: true, isSurvey ? SurveyLimit : PriorLimit);
        return
        [
            Within(slip, marker.PlacingErrorM, isOrigin),
            Within(slip + 1, marker.PlacingErrorM, isOnAxis),
            Within(slip + 2, marker.HeadingErrorRad, isPinned: false),
        ];
    }

    /// <summary>A lens that bends much at second order does so at fourth order too.</summary>
    private Prior RimPrior(double spread)
    {
        double limit = Math.Max(RimLimit, _spec.Camera.LargestK2 * Math.Pow(spread, 4)) + (_bulge * _bulge);
        return new((int)CameraTerm.RimBulge, 0, limit, IsDeclared: false);
    }

    /// <summary>A limit of zero would be a weight without end.</summary>
    private static double Positive(double limit) => Math.Max(limit, 1e-4);

    /// <summary>
    /// How each corner moves when all four edges move out by a pixel, as bright paper or a dull lens makes them.
    /// </summary>
    private static Vec[] Outward(Vec[] quad)
    {
        Vec Normal(int side)
        {
            Vec along = quad[(side + 1) % 4] - quad[side];
            return new Vec(along.Y, -along.X) / along.Length;
        }

        static Vec Mitre(Vec one, Vec other) => (one + other) / (1 + one.Dot(other));
        return [.. Enumerable.Range(0, 4).Select(corner => Mitre(Normal(corner), Normal((corner + 3) % 4)))];
    }
}
