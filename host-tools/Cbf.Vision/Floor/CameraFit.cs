using Cbf.Fitting;
using MathNet.Numerics.LinearAlgebra;

namespace Cbf.Vision;

/// <summary>A camera and its lens, fitted to the floor markers of one picture, and how each doubt carries into the fit.</summary>
internal sealed class CameraFit
{
    /// <summary>Past this the markers are not where the file says, or not flat.</summary>
    private const double LargestResidualPx = 1, LargestSlip = 2;

    /// <summary>With less tilt than this, perspective tells little about the focal length.</summary>
    private const double SlightTiltRad = 0.25;

    /// <summary>Residuals are in standard deviations, so a step that saves this moves the fit by about 0.03 of one.</summary>
    private const double NegligibleCost = 1e-3;

    /// <summary>At first the corners count as this many times rougher, which keeps the search out of narrow valleys.</summary>
    private const double FirstRoughness = 10;

    /// <summary>How often the corners' roughness and the lens's limits are judged from the fit so far.</summary>
    private const int Reweighings = 2;

    /// <summary>Rival lenses are tried this far apart in spread. Closer would find a slightly wider one, in more fits.</summary>
    private const double RivalSpacing = 0.08;

    /// <summary>
    /// The true lens may cost this much more than the best: three deviations of noise, and the eight coordinates of four
    /// markers all at their limits.
    /// </summary>
    private const double PlausibleExtraCost = (3 * 3) + (8 * FitProblem.PriorLimit * FitProblem.PriorLimit);

    private const int Spread = (int)CameraTerm.Spread;

    private readonly double[] _unknowns;
    private readonly Lazy<Matrix<double>> _gain;
    private readonly Lazy<CameraFit?> _rival;

    private CameraFit(FitProblem problem, double[] unknowns)
    {
        _unknowns = unknowns;
        Problem = problem;
        Camera = problem.Camera(unknowns);
        double[] residuals = problem.Residuals(unknowns);
        IEnumerable<double[]> rowsByMarker = residuals.Take(problem.CornerRows).Chunk(8);
        double[] missesPx = [.. rowsByMarker.Select((rows, marker) => Rms(rows) * problem.DeviationPx(marker))];
        double[] slips = [.. missesPx.Select((_, marker) => problem.Slip(unknowns, marker))];
        double stretch = problem.Tapes.Select(tape => Math.Abs(problem.Stretch(unknowns, tape))).DefaultIfEmpty().Max();
        Strain = Math.Max(1, Math.Max(slips.Max(), stretch));
        Cost = LeastSquares.Cost(residuals);
        ResidualPx = Rms(missesPx);
        bool isUpright = Camera.InverseHeight > 0 && Camera[CameraTerm.Spread] > 0;
        IsGood = isUpright && ResidualPx <= LargestResidualPx && Strain <= LargestSlip;

        double[] badness = [.. missesPx.Zip(slips, (miss, slip) => Math.Max(miss / LargestResidualPx, slip / LargestSlip))];
        WorstId = problem.Landmarks[Array.IndexOf(badness, badness.Max())].Spec.Id;
        _gain = new(() => LeastSquares.Gain(problem.Residuals, unknowns));
        _rival = new(() => LooksStraightDown ? FindRival(problem, unknowns) : null);
    }

    public FitProblem Problem { get; }

    public CameraModel Camera { get; }

    /// <summary>Whether the picture agrees with the tracker file. If not, only <see cref="WorstId"/> is of use.</summary>
    public bool IsGood { get; }

    public int WorstId { get; }

    public bool LooksStraightDown => Camera.TiltRad < SlightTiltRad;

    public double ResidualPx { get; }

    /// <summary>The sum of the squared residuals, in standard deviations.</summary>
    public double Cost { get; }

    /// <summary>1, or more if a marker or a tape seems further off than the file allows. The allowances grow by this.</summary>
    public double Strain { get; }

    /// <summary>The change of each unknown for one standard deviation in each row of the problem.</summary>
    public Matrix<double> Gain => _gain.Value;

    /// <summary>The widest lens that explains the picture nearly as well, where first order cannot be trusted to cover it.</summary>
    public CameraFit? Rival => _rival.Value;

    /// <summary>The search starts from a usual lens, and if that ends badly, from a narrow one.</summary>
    public static CameraFit To(IReadOnlyList<Landmark> landmarks, TrackerSpec spec, Vec sizePx)
    {
        CameraFit usual = From(FitProblem.UsualSpread, landmarks, spec, sizePx);
        if (usual.IsGood)
        {
            return usual;
        }

        CameraFit narrow = From(FitProblem.UsualSpread / 2, landmarks, spec, sizePx);
        return narrow.IsGood ? narrow : usual;
    }

    /// <summary>The same picture, weighed in the same way, held to other tape lengths.</summary>
    public CameraFit WithTapes(IReadOnlyList<Tape> tapes)
    {
        FitProblem taped = Problem.WithTapes(tapes);
        return new CameraFit(taped, LeastSquares.Minimise(taped.Residuals, _unknowns, NegligibleCost));
    }

    public double LengthM(Tape tape) => Problem.LengthM(_unknowns, tape);

    /// <summary>Where the fit puts a marker, with bounds on that.</summary>
    public FloorMarkerSpec Surveyed(int landmark)
    {
        double BoundOf(int part) => Bound(row => Gain[FitProblem.SlipOf(landmark) + part, row]);
        return Problem.Landmarks[landmark].Spec with
        {
            CenterM = Problem.Center(_unknowns, landmark),
            HeadingRad = Angles.Wrap(Problem.Heading(_unknowns, landmark)),
            PlacingErrorM = Math.Max(BoundOf(0), BoundOf(1)),
            HeadingErrorRad = BoundOf(2),
        };
    }

    /// <summary>How far a row of the problem may be off, in standard deviations.</summary>
    public double Allowance(int row) => Problem.Limit(row) * (row < Problem.CornerRows ? 1 : Strain);

    /// <summary>The most that a quantity may be off, given its change for one standard deviation in each row.</summary>
    public double Bound(Func<int, double> change)
    {
        ILookup<bool, double> reaches =
            Enumerable.Range(0, Gain.ColumnCount).ToLookup(Problem.IsDeclared, row => change(row) * Allowance(row));
        return reaches[true].Sum(Math.Abs) + Math.Sqrt(reaches[false].Sum(reach => reach * reach));
    }

    private static CameraFit From(double spread, IReadOnlyList<Landmark> landmarks, TrackerSpec spec, Vec sizePx)
    {
        FitProblem problem = new(landmarks, spec, sizePx, lens: null, FirstRoughness);

        // The terms before the spread say where the camera is. They are found first, with the lens held.
        double[] placed = LeastSquares.Minimise(problem.Residuals, problem.Start(spread), NegligibleCost, free: Spread);
        double[] unknowns = LeastSquares.Minimise(problem.Residuals, placed, NegligibleCost);
        for (int round = 0; round < Reweighings; round++)
        {
            problem = new FitProblem(landmarks, spec, sizePx, problem.Camera(unknowns), Roughness(problem, unknowns));
            unknowns = LeastSquares.Minimise(problem.Residuals, unknowns, NegligibleCost);
        }

        return new CameraFit(problem, unknowns);
    }

    /// <summary>
    /// Seen from nearly straight above, a floor laid a little too short passes for more tilt and a longer lens. So the
    /// lens is widened step by step, for as long as the rest of the fit can make up for it.
    /// </summary>
    private static CameraFit? FindRival(FitProblem problem, double[] best)
    {
        double mostCost = LeastSquares.Cost(problem.Residuals(best)) + PlausibleExtraCost;
        double firstSpread = Math.Max(0, best[Spread]) + RivalSpacing;
        (FitProblem Problem, double[] Unknowns)? widest = null;
        for (double spread = firstSpread; spread <= FitProblem.WidestSpread; spread += RivalSpacing)
        {
            FitProblem pinned = problem.WithSpread(spread);
            double[] start = [.. widest?.Unknowns ?? best];
            start[Spread] = spread;
            double[] unknowns = LeastSquares.Minimise(pinned.Residuals, start, NegligibleCost);
            bool isPlausible = LeastSquares.Cost(pinned.Residuals(unknowns)) <= mostCost;
            if (!isPlausible)
            {
                break;
            }

            widest = (pinned, unknowns);
        }

        CameraFit? rival = widest is { } found ? new CameraFit(found.Problem, found.Unknowns) : null;
        return rival is { IsGood: true } ? rival : null;
    }

    /// <summary>Corners that fit worse than their edges suggest are believed that much less, and never more.</summary>
    private static double Roughness(FitProblem problem, double[] unknowns)
    {
        // Each marker's slip takes three of its eight numbers, and the lens and the swell about three in all.
        int spareRows = (5 * problem.Landmarks.Count) - 3;
        double cornerCost = LeastSquares.Cost(problem.Residuals(unknowns)[..problem.CornerRows]);
        return Math.Max(1, problem.Roughness * Math.Sqrt(cornerCost / spareRows));
    }

    private static double Rms(double[] values) => Math.Sqrt(LeastSquares.Cost(values) / values.Length);
}
