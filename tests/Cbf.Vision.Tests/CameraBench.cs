using Cbf.Core;
using Cbf.Core.Setup;
using Cbf.Robots;
using Cbf.Simulation;

namespace Cbf.Vision.Tests;

/// <summary>
/// From pixels to wheels in simulated time: the control loop on its plant, filmed by the virtual camera, with no fixes but the
/// tracker's. The frames carry no useful times, so the tracker sees all of the delay's jitter.
/// </summary>
internal sealed class CameraBench : IRunObserver
{
    /// <summary>From a sample to its telemetry reaching the host, and from sending a fix to the board having it.</summary>
    public const double TelemetryS = 0.02, UplinkS = 0.005;

    private readonly DirectBench _bench;
    private readonly Trajectory _truth = new(keptS: 10);
    private readonly Renderer _renderer;
    private readonly FloorTracker _tracker;
    private readonly Random _random;
    private (WheelSample Sample, double ArrivalS)? _telemetry;
    private (double TakenS, double ArrivalS) _frame = (0.1, 0.3);
    private Picture _picture;
    private int _steps;

    /// <param name="rig">Null for four markers in the scenario's corners.</param>
    public CameraBench(Scenario scenario, Configuration configuration, Rig rig = null)
    {
        TrackerSpec spec = rig?.Spec ?? TrackerSpec.Around(scenario);
        _random = new Random(scenario.Seed);
        _renderer = new Renderer(rig?.Studio ?? Studio.Of(spec, scenario), _random);
        _tracker = new FloorTracker(spec);
        Maker = new FixMaker(configuration.Odometry, spec.Camera);
        _bench = new DirectBench(scenario with { PoseFixes = null }, configuration, this) { BeforeStep = Exchange };
    }

    /// <summary>The camera's delay for the picture of each moment, counted from power-on.</summary>
    public Func<double, double> DelayS { get; init; } = _ => 0.08;

    public double JitterS { get; init; } = 0.005;

    public double FrameS { get; init; } = VirtualCamera.FrameS;

    /// <summary>From this time on, the pictures show the robot where it then was.</summary>
    public double FreezesAtS { get; init; } = double.PositiveInfinity;

    public FixMaker Maker { get; }

    /// <summary>
    /// Each fix that reached the board, when it did, and the larger share that it used of its two bounds.
    /// </summary>
    public List<(double TimeS, CameraFix Fix, double Use)> Fixes { get; } = [];

    public HashSet<TroubleKind> Troubles { get; } = [];

    private double NowS => _bench.World.NowMicros / 1e6;

    public RunResult Run() => _bench.Run();

    public void OnMotion(double timeS, Pose pose, double clearanceM) => _truth.OnMotion(NowS, pose, clearanceM);

    public void OnPeriod(double timeS, in PeriodRecord period)
    {
    }

    private void Exchange(Inputs inputs)
    {
        if (_truth.EndS < NowS)
        {
            _truth.OnMotion(NowS, _bench.World.Plant.Pose, 0);
        }

        for (; _frame.ArrivalS <= NowS - UplinkS; _frame = After(_frame))
        {
            DeliverTelemetry(_frame.ArrivalS);
            _picture = _renderer.Draw(s => _truth.At(Math.Min(_frame.TakenS + s, FreezesAtS)), _picture);
            Maker.Add(_tracker.See(_picture, _frame.ArrivalS), _frame.ArrivalS, _frame.ArrivalS);
        }

        DeliverTelemetry(NowS);
        _telemetry = (new WheelSample(++_steps, inputs.TimeMicros, inputs.LeftCount, inputs.RightCount), NowS + TelemetryS);
        Troubles.UnionWith(Maker.Trouble is { } trouble ? [trouble.Kind] : []);
        if (Maker.TakeFix() is { } fix)
        {
            Give(fix, inputs);
        }
    }

    private (double, double) After((double TakenS, double ArrivalS) frame)
    {
        double takenS = frame.TakenS + FrameS;
        return (takenS, Math.Max(frame.ArrivalS + 0.001, takenS + DelayS(takenS) + (JitterS * ((2 * _random.NextDouble()) - 1))));
    }

    private void DeliverTelemetry(double untilS)
    {
        if (_telemetry is { } telemetry && telemetry.ArrivalS <= untilS)
        {
            Maker.Add(telemetry.Sample, telemetry.ArrivalS);
            _telemetry = null;
        }
    }

    private void Give(CameraFix fix, Inputs inputs)
    {
        (inputs.HasFix, inputs.FixTimeMicros) = (true, fix.BoardMicros);
        (inputs.FixX, inputs.FixY, inputs.FixHeading) =
            ((float)fix.Pose.XM, (float)fix.Pose.YM, (float)fix.Pose.HeadingRad);
        (inputs.FixError, inputs.FixHeadingError) = ((float)fix.ErrorM, (float)fix.ErrorRad);

        Pose truth = _truth.At(NowS + ((fix.BoardMicros - inputs.TimeMicros) / 1e6));
        double missM = double.Hypot(truth.XM - fix.Pose.XM, truth.YM - fix.Pose.YM);
        double missRad = Math.Abs(Math.IEEERemainder(truth.HeadingRad - fix.Pose.HeadingRad, Math.Tau));
        Fixes.Add((NowS, fix, Math.Max(missM / fix.ErrorM, missRad / fix.ErrorRad)));
    }
}
